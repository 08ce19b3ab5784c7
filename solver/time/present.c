/* What follows from a stepper's present state. */
#include "time/stepper_private.h"

#include "time/explicit.h"

#include <math.h>

fr_status fr_stepper_find_explicit_limit(fr_stepper *stepper, fr_error *err)
{
    const fr_time_settings *time = &stepper->numerics.time;
    if (!fr_is_explicit(time) || time->steady)
        return FR_OK;
    return fr_explicit_limit(stepper->space, stepper->numbers, &stepper->explicit_limit, err);
}

fr_status fr_stepper_refresh(fr_stepper *stepper, fr_error *err)
{
    FR_TRY(fr_space_set_time(stepper->space, stepper->clock.time, err));
    FR_TRY(fr_space_reduce(stepper->space, stepper->time_level[0], &stepper->reductions, err));
    FR_TRY(fr_space_measure(stepper->space, stepper->numerics.time.steady, &stepper->reductions, err));
    return fr_stepper_find_explicit_limit(stepper, err);
}

double fr_stepper_rate(const fr_stepper *stepper)
{
    double rate = 0;
    for (int group = 0; group < stepper->space->model->group_count; group++)
        rate = fmax(rate, stepper->reductions.groups[group][FR_FASTEST_RATE]);
    return rate;
}

double fr_stepper_cfl(const fr_stepper *stepper, const fr_step_report *last)
{
    return stepper->numerics.time.steady ? last->cfl : last->dt * fr_stepper_rate(stepper);
}

fr_predict_args fr_stepper_extrapolation(const fr_stepper *stepper, double dt, int degree)
{
    const double last = stepper->clock.dt[0], before = stepper->clock.dt[1];
    fr_predict_args args = {.space = stepper->space->args,
                            .time_level = {stepper->time_level[0], stepper->time_level[1], stepper->time_level[2]},
                            .iterate = stepper->iterate};
    if (degree > 0 && last > 0)
        args.weight[0] = dt / last;
    if (degree > 1 && last > 0 && before > 0) {
        const double curvature = dt * (dt + last) / (last + before);
        args.weight[0] += curvature / last;
        args.weight[1] = -curvature / before;
    }
    return args;
}
