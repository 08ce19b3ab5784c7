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
