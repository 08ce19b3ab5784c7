/* The fields inside the cells of a Galerkin method. None of it influences a later step. */
#ifndef FR_SIM_DG_SAMPLE_H
#define FR_SIM_DG_SAMPLE_H

#include "sim/domain.h"

/* Whether the polynomials give a field at any point. Those that take derivatives are of the means alone. */
bool fr_dg_can_sample(const fr_domain *domain, const fr_field *field);

/* Collective. Adds the rank's integrals of the squares of an `exact` formula's error, and of its value. */
FR_MUST_CHECK fr_status fr_dg_error_squares(fr_domain *domain, int formula, double squares[2], fr_error *err);

/* Collective. Puts a field's values at each cell's corners and at the middles of its edges in the first rank's
 * `at_nodes`. */
FR_MUST_CHECK fr_status fr_dg_sample_nodes(fr_domain *domain, const fr_field *field, fr_error *err);

#endif
