/* Shared by the marches in time and towards a steady state. */
#ifndef FR_TIME_STEPPER_PRIVATE_H
#define FR_TIME_STEPPER_PRIVATE_H

#include "time/hooks.h"

/* An attempt at a step. Nothing of it lasts unless it is accepted. */
typedef struct {
    fr_solve solve;
    fr_reductions reductions; /* of the iterate */
    fr_factor_record factors;
    bool renewed; /* the factors are of level 0 */
} fr_attempt;

static inline const fr_step_hooks *fr_step_hooks_of(const fr_stepper *stepper)
{
    return stepper->space->model->ops->step;
}

/* In present.c, as is the next. Makes the boundaries, the primitive variables and the reductions those of the present
 * state. */
FR_MUST_CHECK fr_status fr_stepper_refresh(fr_stepper *stepper, fr_error *err);
FR_MUST_CHECK fr_status fr_stepper_find_explicit_limit(fr_stepper *stepper, fr_error *err);

/* In present.c too. The polynomial of at most this degree through the levels that are known, a step ahead. */
fr_predict_args fr_stepper_extrapolation(const fr_stepper *stepper, double dt, int degree);

/* In attempt.c, as are the next two. A step of the explicit scheme, which ends at the iterate. */
FR_MUST_CHECK fr_status fr_stepper_explicit(fr_stepper *stepper, fr_attempt *attempt, fr_error *err);
/* Makes the iterate the newest level, and counts the step. */
void fr_stepper_accept(fr_stepper *stepper, const fr_step_report *report, const fr_attempt *attempt);
/* Why no attempt has succeeded; `how_small` says how far they went. */
FR_MUST_CHECK fr_status fr_stepper_explain(const fr_stepper *stepper, fr_verdict verdict, const char *how_small,
                                           fr_step_report *report, fr_error *err);

static inline void fr_note_rejection(fr_step_report *report, const fr_solve *solve)
{
    report->cause = solve->verdict;
    report->cause_at = solve->fault;
}

/* In provide.c. Whether a step with these settings uses the model's own preconditioner. */
bool fr_stepper_uses_own_pc(const fr_stepper *stepper, const fr_numerics *numerics);
void fr_stepper_drop_own_pc(fr_stepper *stepper);
/* Makes stepper->newton suit the settings. With that preconditioner, `auto` asks only when its first choice has failed.
 */
FR_MUST_CHECK fr_status fr_stepper_provide_newton(fr_stepper *stepper, const fr_solver_settings *settings,
                                                  fr_error *err);

/* In factors.c. Gives the solve its preconditioner, whose factors are new ones if `renew` or if they are due. It may
 * spoil the primitive variables and move the boundaries' time, and then clears solve.has_fluxes. */
FR_MUST_CHECK fr_status fr_attempt_precondition(fr_stepper *stepper, fr_attempt *attempt, bool renew, fr_error *err);
/* Whether the attempt has used factors of an earlier step. */
bool fr_attempt_is_stale(const fr_attempt *attempt);
void fr_attempt_keep_factors(fr_stepper *stepper, const fr_attempt *attempt);

FR_MUST_CHECK fr_status fr_unsteady_step(fr_stepper *stepper, fr_step_report *report, fr_error *err);
FR_MUST_CHECK fr_status fr_steady_step(fr_stepper *stepper, fr_step_report *report, fr_error *err);
/* Points the space at the limiter's factors: the frozen ones, or room to record them. */
void fr_steady_place_limiter(fr_stepper *stepper);

#endif
