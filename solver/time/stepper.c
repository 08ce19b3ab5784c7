#include "time/stepper_private.h"

#include "base/text.h"
#include "time/explicit.h"

#include <assert.h>
#include <math.h>
#include <string.h>

enum { STEPS_WITH_FALLBACK = 8 };

fr_status fr_stepper_init(fr_stepper *stepper, fr_space *space, fr_error *err)
{
    *stepper = (fr_stepper){.space = space};
    stepper->buffers = stepper->relax_buffers = stepper->anderson_buffers = (fr_buffers){.backend = space->backend};
    for (int age = 0; age < FR_TIME_LEVELS; age++)
        stepper->time_level[age] = FR_BUFFER(&stepper->buffers, double, space->size);
    stepper->iterate = FR_BUFFER(&stepper->buffers, double, space->size);
    stepper->numbers = FR_BUFFER(&stepper->buffers, double, 2);
    stepper->conservative_density =
        FR_BUFFER(&stepper->buffers, double, (size_t)space->args.grid.cells *(size_t)space->model->groups);
    return fr_buffers_check(&stepper->buffers, err);
}

void fr_stepper_free(fr_stepper *stepper)
{
    fr_newton_destroy(&stepper->newton);
    fr_buffers_free(&stepper->anderson_buffers);
    fr_buffers_free(&stepper->relax_buffers);
    fr_buffers_free(&stepper->buffers);
}

static fr_status find_explicit_limit(fr_stepper *stepper, fr_error *err)
{
    return fr_is_explicit(&stepper->numerics.time) && !stepper->numerics.time.steady
               ? fr_explicit_limit(stepper->space, stepper->numbers, &stepper->explicit_limit, err)
               : FR_OK;
}

fr_status fr_stepper_refresh(fr_stepper *stepper, fr_error *err)
{
    FR_TRY(fr_space_set_time(stepper->space, stepper->clock.time, err));
    FR_TRY(fr_space_reduce(stepper->space, stepper->time_level[0], &stepper->reductions, err));
    FR_TRY(fr_space_measure_loads(stepper->space, stepper->numerics.time.steady, &stepper->reductions, err));
    return find_explicit_limit(stepper, err);
}

fr_status fr_stepper_configure(fr_stepper *stepper, const fr_numerics *numerics, fr_error *err)
{
    FR_TRY(fr_stepper_provide(stepper, numerics, stepper->space->model, err));
    stepper->numerics = *numerics;
    fr_space_configure(stepper->space, &numerics->space);
    stepper->has_factors = false; /* so they are the same whether the run has come here or been put here */
    if (numerics->time.steady)
        fr_steady_place_limiter(stepper);
    return fr_stepper_refresh(stepper, err);
}

void fr_stepper_forget(fr_stepper *stepper)
{
    stepper->clock.dt[0] = stepper->clock.dt[1] = stepper->clock.suggested = 0;
    stepper->clock.pseudo_time = (fr_pseudo_time_control){.peak = stepper->clock.pseudo_time.peak,
                                                          .sloped = stepper->clock.pseudo_time.sloped,
                                                          .calm_since = (double)stepper->clock.step};
}

int fr_clock_time_levels(const fr_clock *clock)
{
    return clock->pseudo_time.frozen > 0 ? FR_FROZEN_LIMITER + 1
           : clock->factors.t > 0        ? FR_FACTORED_STATE + 1
                                         : FR_TIME_LEVELS;
}

bool fr_stepper_finished(const fr_stepper *stepper)
{
    return stepper->clock.time >= stepper->numerics.time.end || fr_stepper_converged(stepper);
}

double fr_stepper_rate(const fr_stepper *stepper)
{
    double rate = 0;
    for (int group = 0; group < stepper->space->model->groups; group++)
        rate = fmax(rate, stepper->reductions.groups[group][FR_FASTEST_RATE]);
    return rate;
}

double fr_stepper_cfl(const fr_stepper *stepper, const fr_step_report *last)
{
    return stepper->numerics.time.steady ? last->cfl : last->dt * fr_stepper_rate(stepper);
}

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
    clock->gauge -= report->dt * (stepper->reductions.gauge_rate + attempt->reductions.gauge_rate) / 2;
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

fr_status fr_stepper_step(fr_stepper *stepper, fr_step_report *report, fr_error *err)
{
    *report = (fr_step_report){.fault = {.cell = -1}};
    fr_status status = (stepper->numerics.time.steady ? fr_steady_step : fr_unsteady_step)(stepper, report, err);
    if (status == FR_OK) {
        status = find_explicit_limit(stepper, err);
    } else {
        fr_error second;
        if (status == FR_ERR_DEVICE || fr_stepper_refresh(stepper, &second) != FR_OK)
            FR_TRY(fr_backend_check(stepper->space->backend, err));
    }
    return status;
}
