/* The strong-stability-preserving Runge-Kutta schemes of Shu and Osher (1988), of two stages and of three. */
#ifndef FR_TIME_EXPLICIT_H
#define FR_TIME_EXPLICIT_H

#include "algebra/solve.h"

/* The launch that leaves in `change` the pace's t times the rate at which the current state changes. */
fr_defect_args fr_explicit_change(const fr_stage_args *whole, double *state, double *change);
/* From stage.time_level[0] to stage.iterate, over pace.t. It stops at the first stage whose reductions have a fault.
 * `change` is room for a state. */
FR_MUST_CHECK fr_status fr_explicit_step(fr_space *space, fr_solve *solve, int stages, double time, double *change,
                                         fr_reductions *reductions, fr_error *err);
/* The longest stable step that the sources and diffusion allow the present primitive variables. `room` holds a number.
 */
FR_MUST_CHECK fr_status fr_explicit_limit(fr_space *space, double *room, double *dt, fr_error *err);

/* The CFL number up to which the explicit schemes are stable. */
static inline double fr_explicit_cfl(const fr_space *space)
{
    return fr_has_slopes(space) ? 0.35 : 1;
}

#endif
