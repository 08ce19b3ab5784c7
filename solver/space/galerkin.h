/* The part of a space that only the Galerkin methods have. All calls are collective. */
#ifndef FR_SPACE_GALERKIN_H
#define FR_SPACE_GALERKIN_H

#include "space/space.h"

FR_MUST_CHECK fr_status fr_galerkin_init(fr_space *space, bool reconstructs, fr_error *err);
/* Makes the polynomials of a state, and fills face_flux and the slopes' rates from them. */
void fr_galerkin_fluxes(fr_space *space, const fr_space_args *args, const double *state);
/* What follows a stage: bounds on the slopes, then WENO if it is on, or their removal if the stage was of first order.
 */
void fr_galerkin_limit(fr_space *space, const fr_space_args *args, double *state);

/* To look inside the cells: begin with a state; make the primitive variables those at one offset from each cell's
 * centre, by cell in local order, any number of times; then call fr_space_reduce again. */
FR_MUST_CHECK fr_status fr_galerkin_begin_sampling(fr_space *space, const double *state, fr_error *err);
FR_MUST_CHECK fr_status fr_galerkin_sample(fr_space *space, const double *offsets, fr_error *err);

#endif
