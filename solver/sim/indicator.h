/* How well each cell resolves the present state. */
#ifndef FR_SIM_INDICATOR_H
#define FR_SIM_INDICATOR_H

#include "sim/domain.h"

/* Collective. Gives each of the rank's own cells what a linear function in it misses at its faces: an eighth of
 * the second derivative times the square of its width. That is taken over the variable's typical size, for the variable
 * and the face that make it largest. */
FR_MUST_CHECK fr_status fr_estimate_cell_errors(const fr_domain *domain, double *errors, fr_error *err);

#endif
