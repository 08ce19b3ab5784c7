/* Solves for the potential of an in-plane vector, in the back end: see models/plasma/kernels/potential.h. */
#ifndef FR_MODELS_PLASMA_POTENTIAL_H
#define FR_MODELS_PLASMA_POTENTIAL_H

#include "models/plasma/space.h"

/* Writes the potential to `out`, by cell, with the value `offset` in the reference cell. */
FR_MUST_CHECK fr_status fr_potential_solve(fr_potential *potential, fr_space *space, int variable, double offset,
                                           double *out, fr_error *err);
/* In any dimension: that whose Laplacian is minus a source, with no flux through the boundary. The source has no mean.
 * Both are on the host, in local order. */
FR_MUST_CHECK fr_status fr_potential_of_source(fr_potential *potential, fr_space *space, const double *source,
                                               double *values, fr_error *err);
void fr_potential_free(fr_potential *potential);

#endif
