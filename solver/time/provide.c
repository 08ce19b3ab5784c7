/* A stepper's memory, which is that of the methods that it has been asked for. */
#include "time/stepper_private.h"

static bool is_implicit_in_time(const fr_numerics *numerics)
{
    return !numerics->time.steady && !fr_is_explicit(&numerics->time);
}

bool fr_stepper_uses_own_pc(const fr_stepper *stepper, const fr_numerics *numerics)
{
    return fr_has_own_pc(stepper->space) && is_implicit_in_time(numerics) && !fr_multiplies_matrix(&numerics->solver);
}

fr_status fr_stepper_provide_time_level(fr_stepper *stepper, int age, fr_error *err)
{
    return fr_buffers_provide(&stepper->buffers, &stepper->time_level[age], stepper->space->size, err);
}

fr_status fr_stepper_provide_newton(fr_stepper *stepper, const fr_solver_settings *settings, fr_error *err)
{
    if (stepper->newton && fr_newton_suits(stepper->newton, settings))
        return FR_OK;

    fr_newton *newton = NULL;
    const fr_status created = fr_newton_create(stepper->space, settings, &stepper->petsc_options, &newton, err);
    const fr_status status = fr_ranks_agree(&stepper->space->backend->ranks, created, err);
    if (status != FR_OK) {
        fr_newton_destroy(&newton);
        return status;
    }

    fr_newton_destroy(&stepper->newton);
    stepper->newton = newton;
    stepper->has_factors = false;
    return FR_OK;
}

/* Buffers that are not all there are given back, so that a later call tries again. */
static fr_status keep_if_whole(fr_buffers *buffers, fr_error *err)
{
    const fr_status status = fr_buffers_check(buffers, err);
    if (status != FR_OK)
        fr_buffers_free(buffers);
    return status;
}

void fr_stepper_drop_own_pc(fr_stepper *stepper)
{
    if (stepper->own_pc.self)
        stepper->own_pc.ops->destroy(stepper->own_pc.self);
    stepper->own_pc = (fr_pc){0};
}

static fr_status create_own_pc(fr_stepper *stepper, fr_error *err)
{
    fr_pc *pc = &stepper->own_pc;
    pc->ops = stepper->space->model->ops->preconditioner;
    const fr_status status = pc->ops->create(stepper->space, &pc->self, err);
    if (status != FR_OK)
        fr_stepper_drop_own_pc(stepper);
    return status;
}

static fr_status provide_arrays(fr_stepper *stepper, const fr_numerics *numerics, bool has_matrix, fr_error *err)
{
    fr_space *space = stepper->space;
    if (fr_is_explicit(&numerics->time))
        FR_TRY(fr_buffers_provide(&stepper->buffers, &stepper->change, space->size, err));
    if (has_matrix || numerics->time.steady)
        FR_TRY(fr_stepper_provide_time_level(stepper, FR_FACTORED_STATE, err));
    if (numerics->time.steady)
        FR_TRY(fr_stepper_provide_time_level(stepper, FR_FROZEN_LIMITER, err));

    if (fr_stepper_uses_own_pc(stepper, numerics) && !stepper->own_pc.self)
        FR_TRY(create_own_pc(stepper, err));

    const bool mixes = is_implicit_in_time(numerics) && numerics->solver.method == FR_METHOD_AUTO;
    if (mixes && !stepper->anderson_buffers.newest) {
        fr_anderson_init(&stepper->anderson, space, &stepper->anderson_buffers);
        FR_TRY(keep_if_whole(&stepper->anderson_buffers, err));
    }
    return FR_OK;
}

fr_status fr_stepper_provide(fr_stepper *stepper, const fr_numerics *numerics, const fr_model *model, fr_error *err)
{
    const fr_solver_settings *settings = &numerics->solver;
    const bool is_implicit = !fr_is_explicit(&numerics->time);
    const bool has_matrix = is_implicit && !fr_stepper_uses_own_pc(stepper, numerics);

    fr_status status = fr_space_provide(stepper->space, model, err);
    if (status == FR_OK)
        status = provide_arrays(stepper, numerics, has_matrix, err);
    FR_TRY(fr_ranks_agree(&stepper->space->backend->ranks, status, err));

    if (has_matrix || (is_implicit && settings->method != FR_METHOD_AUTO))
        return fr_stepper_provide_newton(stepper, settings, err);
    if (stepper->newton && !fr_newton_suits(stepper->newton, settings))
        fr_newton_destroy(&stepper->newton);
    return FR_OK;
}
