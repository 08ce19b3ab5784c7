/* What the marches do with an attempt at a step: make it explicitly, accept it, or explain its failure. */
#include "time/stepper_private.h"

#include "time/explicit.h"

#include <assert.h>

enum { STEPS_WITH_FALLBACK = 8 };

fr_status fr_stepper_explicit(fr_stepper *stepper, fr_attempt *attempt, fr_error *err)
{
    return fr_explicit_step(stepper->space, &attempt->solve, stepper->numerics.time.scheme == FR_RK2 ? 2 : 3,
                            stepper->clock.time, stepper->change, &attempt->reductions, err);
}

void fr_stepper_accept(fr_stepper *stepper, const fr_step_report *report, const fr_attempt *attempt)
{
    fr_clock *clock = &stepper->clock;
    fr_attempt_keep_factors(stepper, attempt);
    double *oldest = stepper->time_level[FR_TIME_LEVELS - 1];
    for (int age = FR_TIME_LEVELS - 1; age > 0; age--)
        stepper->time_level[age] = stepper->time_level[age - 1];
    stepper->time_level[0] = stepper->iterate;
    stepper->iterate = oldest;

    const double end = stepper->numerics.time.end;
    clock->step++;
    if (report->stalled)
        clock->fallback_until = clock->step + STEPS_WITH_FALLBACK;
    clock->rejected += report->rejections;
    clock->time = report->dt == end - clock->time ? end : clock->time + report->dt;
    stepper->reductions = attempt->reductions;
}

const char *fr_verdict_text(fr_verdict verdict)
{
    static const char *const causes[FR_ABANDONED + 1] = {[FR_CONVERGED] = "the estimated error is above time.tolerance",
                                                         [FR_STALLED] = "the iteration does not converge",
                                                         [FR_NOT_FINITE] = "the solution is no longer finite",
                                                         [FR_NOT_POSITIVE] =
                                                             "density or temperature does not stay positive"};
    assert(causes[verdict]);
    return causes[verdict];
}

fr_status fr_stepper_explain(const fr_stepper *stepper, fr_verdict verdict, const char *how_small,
                             fr_step_report *report, fr_error *err)
{
    const fr_space *space = stepper->space;
    if (report->fault.cell < 0) { /* the cell that the iteration has moved furthest is the best guess */
        fr_difference moved;
        FR_TRY(fr_space_difference(space, stepper->time_level[0], space, stepper->iterate, &moved, err));
        report->fault = (fr_fault){moved.cell, fr_model_group_of(space->model, moved.variable)};
    }
    double centre[3];
    fr_part_centre(space->layout.part, report->fault.cell, centre);
    return FR_FAIL(err, FR_ERR_DIVERGED,
                   "step %ld fails at t = %.6g: %s for %s in cell %lld at %s, even with %s. The last "
                   "good state is kept. "
                   "Try a rewind, a lower time.cfl, space.limiter=barth, space.flux=rusanov or a finer mesh",
                   stepper->clock.step + 1, stepper->clock.time, fr_verdict_text(verdict),
                   stepper->space->model->group_names[report->fault.group], (long long)report->fault.cell,
                   fr_mesh_point_name(space->layout.mesh, centre).text, how_small);
}
