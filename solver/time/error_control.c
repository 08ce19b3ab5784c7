#include "time/error_control.h"

#include "time/stepper_private.h"

#include <math.h>

double fr_controlled_dt(const fr_stepper *stepper, double asked)
{
    const double min_dt = stepper->numerics.time.min_dt;
    if (stepper->clock.suggested > 0)
        return fmax(stepper->clock.suggested, min_dt);
    if (stepper->clock.dt[0] > 0) /* it takes over from time.cfl or time.dt */
        return fmax(stepper->clock.dt[0], min_dt);
    return min_dt > 0 ? min_dt : asked / 64; /* the first step has no estimate, so it is short */
}

/* Root mean squares over typical sizes. */
typedef struct {
    double error, change;
} step_sizes;

/* Milne's device: the error is a known share of the distance between the answer and the extrapolation. */
static fr_status measure(fr_stepper *stepper, const fr_pace *pace, double dt, int order, step_sizes *sizes,
                         fr_error *err)
{
    const fr_space *space = stepper->space;
    fr_error_estimate_args args = {.guess = fr_stepper_extrapolation(stepper, dt, order)};
    for (int v = 0; v < space->model->vars; v++)
        args.weight[v] = space->model->slaved >> v & 1U ? 0 : space->weight[v];

    double squares[2] = {0};
    fr_launch_error_estimate(space->backend, space->slots, &args, stepper->numbers);
    FR_TRY(fr_backend_read(space->backend, squares, stepper->numbers, sizeof squares, err));

    const double span = dt + stepper->clock.dt[0] + (order > 1 ? stepper->clock.dt[1] : 0);
    *sizes = (step_sizes){.error = sqrt(squares[0]) * pace->t / (pace->t + span), .change = sqrt(squares[1])};
    return FR_OK;
}

/* The error over the change is the step over the time scale, to the power of the order. */
static double amplitude_of(step_sizes sizes, int order)
{
    const double amplitude = sizes.error > 0 ? sizes.change * pow(sizes.change / sizes.error, 1.0 / order) : 0;
    return fmin(amplitude, 1);
}

fr_status fr_estimate_error(fr_stepper *stepper, const fr_pace *pace, double dt, fr_error_estimate *estimate,
                            fr_error *err)
{
    const double safety = 0.9;    /* of the step that would just meet the tolerance */
    const double least_fit = 0.7; /* a step is taken again if the estimate allows less than this share of it */
    const fr_time_settings *time = &stepper->numerics.time;
    const fr_clock *clock = &stepper->clock;
    *estimate = (fr_error_estimate){0};
    if (!fr_controls_error(time))
        return FR_OK;
    estimate->next_dt = dt;
    if (clock->dt[0] == 0)
        return FR_OK;

    const int order = pace->lag > 0 && clock->dt[1] > 0 ? 2 : 1;
    step_sizes sizes;
    FR_TRY(measure(stepper, pace, dt, order, &sizes, err));
    estimate->amplitude = fmax(clock->amplitude, amplitude_of(sizes, order));

    const double rounding = 1e-14; /* which no shorter step would lessen */
    const double allowed = fmax(time->tolerance * estimate->amplitude, rounding);
    const double fit = pow(allowed / sizes.error, 1.0 / (order + 1));
    estimate->next_dt = fmax(dt * fmin(FR_MAX_STEP_GROWTH, safety * fit), time->min_dt);
    estimate->rejects = fit < least_fit && dt > time->min_dt;
    estimate->is_held = fit < 0.5 && dt <= time->min_dt;
    return FR_OK;
}

void fr_error_estimate_keep(fr_stepper *stepper, const fr_error_estimate *estimate)
{
    fr_clock *clock = &stepper->clock;
    clock->suggested = estimate->next_dt;
    clock->amplitude = fmax(clock->amplitude, estimate->amplitude);
    clock->held_steps = estimate->is_held ? clock->held_steps + 1 : 0;
}
