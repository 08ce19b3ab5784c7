/* Carries the time levels from one domain to another. Both calls are collective, and leave the old one as it is. */
#ifndef FR_SIM_TRANSFER_H
#define FR_SIM_TRANSFER_H

#include "sim/domain.h"

/* To the same cells, on whichever ranks own them now. Every bit is kept, of the factored state and of a frozen limiter
 * too. */
FR_MUST_CHECK fr_status fr_transfer_same_cells(const fr_domain *from, fr_domain *to, fr_error *err);

/* To a box with one more refinement. A child takes its share of a linear function in its parent, so the integral of
 * each conserved variable is kept. Only the first FR_TIME_LEVELS are carried. */
FR_MUST_CHECK fr_status fr_transfer_to_children(const fr_domain *from, fr_domain *to, fr_error *err);

#endif
