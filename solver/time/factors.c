/* Factorisation on demand (Aissa et al.): old factors serve until a solve with them takes too many iterations.
 *
 * Factors are always those of a level that is kept, made in one way. So a snapshot needs only that level and a few
 * numbers, and the factors that it leads to have the same bits as the ones that the run had. */
#include "time/stepper_private.h"

#include <math.h>

static bool are_due(const fr_stepper *stepper, const fr_solve *solve)
{
    const fr_solver_settings *settings = &stepper->numerics.solver;
    const fr_factor_record *kept = &stepper->clock.factors;
    const double cfl = solve->stage.local ? solve->pace.t : solve->pace.t * fr_stepper_rate(stepper);
    const double base = isnan(settings->refactor_base) ? 3 + 1.5 * kept->first : settings->refactor_base;
    return kept->t == 0 || kept->last > base + settings->refactor_slope * cfl;
}

static fr_status make(fr_stepper *stepper, fr_attempt *attempt, fr_error *err)
{
    fr_space *space = stepper->space;
    fr_solve *solve = &attempt->solve;
    fr_stage_args stage = solve->stage;
    solve->has_fluxes &= attempt->renewed && !fr_has_slopes(space);
    if (fr_has_slopes(space)) /* the matrix is that of finite volumes, and needs their gradients */
        stage.space.limiter_mode = FR_LIMITER_ZERO;
    if (!solve->has_fluxes) {
        fr_reductions unused;
        FR_TRY(fr_space_set_time(space, attempt->factors.time, err));
        FR_TRY(fr_space_reduce(space, stepper->time_level[attempt->renewed ? 0 : FR_FACTORED_STATE], &unused, err));
        fr_space_fluxes(space, &stage.space);
    }
    fr_jacobian_assemble(&stepper->newton->assembled.jacobian, &stage, attempt->factors.t);
    fr_jacobian_factor(&stepper->newton->assembled.jacobian);
    stepper->has_factors = !attempt->renewed;
    return FR_OK;
}

static void apply(void *jacobian, float *vector)
{
    fr_jacobian_apply(jacobian, false, vector, vector);
}

fr_status fr_attempt_precondition(fr_stepper *stepper, fr_attempt *attempt, bool renew, fr_error *err)
{
    const fr_solver_settings *settings = &stepper->numerics.solver;
    const bool keeps = settings->refactor == FR_ON_DEMAND && settings->preconditioner == FR_ILU;
    fr_solve *solve = &attempt->solve;
    solve->has_factors =
        fr_multiplies_matrix(settings) ? keeps && settings->method != FR_METHOD_PETSC : !fr_has_own_pc(stepper->space);
    if (!solve->has_factors) {
        attempt->factors.t = 0;
        return FR_OK;
    }

    static const fr_pc_ops of_factors = {.apply = apply};
    solve->pc = (fr_pc){.ops = &of_factors, .self = &stepper->newton->assembled.jacobian};
    attempt->renewed = renew || !keeps || are_due(stepper, solve);
    if (attempt->renewed)
        attempt->factors =
            (fr_factor_record){.t = solve->pace.t, .time = stepper->clock.time, .made = attempt->factors.made + 1};
    return attempt->renewed || !stepper->has_factors ? make(stepper, attempt, err) : FR_OK;
}

bool fr_attempt_is_stale(const fr_attempt *attempt)
{
    return attempt->solve.has_factors && !attempt->renewed;
}

void fr_attempt_keep_factors(fr_stepper *stepper, const fr_attempt *attempt)
{
    fr_factor_record *kept = &stepper->clock.factors;
    *kept = attempt->factors;
    kept->made += attempt->solve.factorisations;
    kept->last = attempt->solve.hardest;
    if (!attempt->renewed)
        return;

    kept->first = kept->last;
    const fr_stage_args *stage = &attempt->solve.stage;
    if (stage->space.limiter_mode == FR_LIMITER_ZERO && !stage->local)
        kept->t = 0; /* the factors of the last resort are of other equations */
    fr_backend_copy(stepper->space->backend, stepper->time_level[FR_FACTORED_STATE], stepper->time_level[0],
                    stepper->space->size * sizeof(double));
    stepper->has_factors = true;
}
