/* The march to a steady state. Each cell takes a step of its own length, and each step counts as a unit of time. */
#include "time/stepper_private.h"

#include "base/text.h"
#include "time/explicit.h"

#include <assert.h>
#include <math.h>
#include <string.h>

static const double max_change = 0.2; /* of density and temperature in a step */
/* Where the true Jacobian is over twice the first-order one, as it is between the eddy viscosity and the shear, a whole
 * correction overshoots by more than it mends. */
static const double relaxation = 0.7;
static const double newton_range = 1e-3;   /* of the residual, below which `auto` takes the true Jacobian */
static const double stalling_range = 1e-2; /* above which a lack of progress is at first taken for a transient */
enum { STEPS_BEFORE_NEWTON = 20, STEPS_BEFORE_FREEZING = 40, STEPS_OF_A_TRANSIENT = 100 }; /* without progress */
static const double least_cfl = 1e-4; /* the first step heats the gas at a wall by about CFL times Mach squared */

static double residual_of(const fr_reductions *reductions)
{
    double sum = 0;
    for (int i = 0; i < FR_IMBALANCES; i++)
        sum += reductions->imbalances[i];
    return sqrt(sum);
}

void fr_stepper_residuals(const fr_stepper *stepper, double residuals[1 + FR_IMBALANCES])
{
    const double now = residual_of(&stepper->reductions),
                 peak = fmax(fmax(stepper->clock.pseudo_time.peak, now), 1e-300);
    residuals[0] = now / peak;
    for (int i = 0; i < FR_IMBALANCES; i++)
        residuals[1 + i] = sqrt(stepper->reductions.imbalances[i]) / peak;
}

/* The start at first order gets the strong transients over with, at little risk. */
static bool is_sloped(const fr_stepper *stepper)
{
    const fr_time_settings *time = &stepper->numerics.time;
    return stepper->clock.pseudo_time.sloped || time->flat_until == 1 || fr_is_explicit(time);
}

static long steps_without_progress(const fr_stepper *stepper)
{
    return stepper->clock.pseudo_time.best > 0 ? stepper->clock.step - stepper->clock.pseudo_time.best_step : 0;
}

/* The first-order matrix is the safer far from the solution, and the true Jacobian the faster near it. */
static bool uses_matrix(const fr_stepper *stepper)
{
    const fr_solver_settings *settings = &stepper->numerics.solver;
    if (settings->method != FR_METHOD_AUTO || fr_has_slopes(stepper->space))
        return fr_multiplies_matrix(settings);
    const double range = steps_without_progress(stepper) < STEPS_BEFORE_NEWTON ? newton_range : stalling_range;
    return !is_sloped(stepper) || stepper->clock.step < stepper->clock.fallback_until ||
           residual_of(&stepper->reductions) > range * stepper->clock.pseudo_time.peak;
}

static bool meets_stop(const fr_stepper *stepper)
{
    const double rounding = 1e-15;
    const fr_stop_settings *stop = &stepper->numerics.stop;
    const fr_pseudo_time_control *pseudo_time = &stepper->clock.pseudo_time;
    if (!stepper->numerics.time.steady || !stepper->clock.step || !is_sloped(stepper))
        return false;
    return (stop->residual > 0 &&
            residual_of(&stepper->reductions) <= fmax(stop->residual * pseudo_time->peak, rounding)) ||
           (stop->forces > 0 && stepper->clock.step >= pseudo_time->calm_since + stop->window);
}

bool fr_stepper_has_settled(const fr_stepper *stepper)
{
    enum { PATIENCE = 40 };
    const double near = 1e-4;
    if (!is_sloped(stepper))
        return false;
    const bool has_stalled = !fr_is_explicit(&stepper->numerics.time) && steps_without_progress(stepper) >= PATIENCE;
    return has_stalled || residual_of(&stepper->reductions) <= near * stepper->clock.pseudo_time.peak ||
           meets_stop(stepper);
}

bool fr_stepper_converged(const fr_stepper *stepper)
{
    return stepper->clock.adaptation.passes_left == 0 && meets_stop(stepper);
}

void fr_steady_place_limiter(fr_stepper *stepper)
{
    assert(fr_space_measures_fluxes(stepper->space) && fr_step_hooks_of(stepper)->forces);
    fr_space_args *args = &stepper->space->args;
    args->steady = true;
    args->limiter_factor = stepper->time_level[FR_FROZEN_LIMITER];
    if (!is_sloped(stepper))
        args->limiter_mode = FR_LIMITER_ZERO;
    else
        args->limiter_mode = stepper->clock.pseudo_time.frozen ? FR_LIMITER_FROZEN : FR_LIMITER_RECORD;
}

/* How an implicit step is tried, and how it went. */
typedef struct {
    bool renew, with_matrix;
} means;

typedef struct {
    double damped, change; /* as the kernel `damp` gives them */
    double reduction;      /* the worst of a linear solve */
    bool solved;
} outcome;

static fr_verdict verdict_on(const outcome *how)
{
    const double least_progress = 0.9; /* of a linear solve, as the share of its residual that is left */
    if (!isfinite(how->reduction))
        return FR_NOT_FINITE;
    if (how->reduction > least_progress)
        return FR_STALLED;
    return how->change > 10 * max_change ? FR_NOT_POSITIVE : FR_CONVERGED;
}

/* Aissa's two stages share one matrix, and each starts from the old state. */
static fr_status implicit_step(fr_stepper *stepper, fr_attempt *attempt, means by, outcome *how, fr_error *err)
{
    fr_space *space = stepper->space;
    fr_newton *newton = stepper->newton;
    fr_solve *solve = &attempt->solve;
    const fr_solver_settings *settings = solve->settings;
    FR_TRY(fr_attempt_precondition(stepper, attempt, by.renew, err));
    solve->has_matrix = attempt->renewed;
    if (!solve->has_fluxes)
        FR_TRY(fr_stepper_refresh(stepper, err));
    solve->has_fluxes = true;
    fr_space_set_pace(space, solve->pace);

    fr_stage_args whole = solve->stage;
    for (int left = stepper->numerics.time.scheme == FR_IMPLICIT_RK2 ? 2 : 1; left > 0; left--) {
        fr_linear linear = {.tolerance = isnan(settings->linear_tolerance) ? 0.1 : settings->linear_tolerance,
                            .max_iterations = settings->max_iterations,
                            .ranks = solve->ranks};
        double *about = solve->iterations ? whole.iterate : stepper->time_level[0];
        solve->iterations++;
        solve->stage.time_level[0] = solve->stage.time_level[1] = solve->stage.iterate = about;
        FR_TRY(fr_newton_correction(newton, solve, by.with_matrix, &linear, err));
        solve->has_matrix = true;
        how->reduction = linear.reduction <= how->reduction ? how->reduction : linear.reduction;
        how->solved = how->reduction <= linear.tolerance;

        const fr_damp_args damp = {.space = whole.space,
                                   .from = stepper->time_level[0],
                                   .share = (by.with_matrix ? relaxation : 1) / left,
                                   .most = max_change,
                                   .correction = newton->gmres.solution};
        fr_launch_damp(space->backend, space->args.grid.cells, &damp, stepper->numbers);
        fr_newton_advance(newton, &whole, stepper->time_level[0]);
    }
    solve->stage = whole;

    double found[2] = {0};
    FR_TRY(fr_backend_read(space->backend, found, stepper->numbers, sizeof found, err));
    how->damped = found[0];
    how->change = found[1];
    solve->verdict = fr_ranks_interrupted(solve->ranks) ? FR_ABANDONED : verdict_on(how);
    if (solve->verdict != FR_CONVERGED)
        return FR_OK;
    FR_TRY(fr_space_set_time(space, stepper->clock.time + 1, err));
    return fr_solve_reduce(solve, space, &attempt->reductions, err);
}

static fr_status try_cfl(fr_stepper *stepper, fr_step_report *report, means by, fr_attempt *attempt, outcome *how,
                         fr_error *err)
{
    fr_solve *solve = &attempt->solve;
    const double *old = stepper->time_level[0];
    *how = (outcome){.solved = true};
    *attempt = (fr_attempt){.solve = {.stage = {.space = stepper->space->args,
                                                .time_level = {old, old},
                                                .iterate = stepper->iterate,
                                                .local = true},
                                      .pace = {.t = report->cfl},
                                      .settings = &stepper->numerics.solver,
                                      .ranks = &stepper->space->backend->ranks,
                                      .has_fluxes = true,
                                      .fault = {.cell = -1}},
                            .factors = stepper->clock.factors};

    const bool is_explicit = fr_is_explicit(&stepper->numerics.time);
    FR_TRY(is_explicit ? fr_stepper_explicit(stepper, attempt, err) : implicit_step(stepper, attempt, by, how, err));
    report->iterations += is_explicit ? solve->iterations : solve->linear_iterations;
    report->linear_iterations += solve->linear_iterations;
    report->fault = solve->fault;
    if (solve->verdict != FR_CONVERGED)
        return FR_OK;

    FR_TRY(fr_space_measure(stepper->space, true, &attempt->reductions, err));
    const double before = residual_of(&stepper->reductions), after = residual_of(&attempt->reductions);
    if (!isfinite(after))
        solve->verdict = FR_NOT_FINITE;
    else if (!is_explicit && after > 5 * before && report->cfl > 1)
        solve->verdict = FR_STALLED;
    return FR_OK;
}

/* The most that the settings allow. */
static double highest_cfl(const fr_stepper *stepper)
{
    const fr_time_settings *time = &stepper->numerics.time;
    if (!isnan(time->cfl))
        return time->cfl;
    return fr_is_explicit(time) ? fr_explicit_cfl(stepper->space) : time->cfl_max;
}

/* A CFL number that the user gives holds at once, unless a step has just failed. */
static double next_cfl(const fr_stepper *stepper)
{
    const fr_time_settings *time = &stepper->numerics.time;
    const fr_clock *clock = &stepper->clock;
    const double highest = highest_cfl(stepper);
    if (isnan(time->cfl))
        return fmin(highest, clock->pseudo_time.cfl > 0 ? clock->pseudo_time.cfl : time->first_cfl);
    return clock->ceiling > 0 ? fmin(highest, clock->ceiling) : highest;
}

/* `rise` is the factor by which the step has raised the residual. */
static double ramp_factor(const fr_time_settings *time, const outcome *how, double rise)
{
    if (!how->solved)
        return 0.7;
    return how->damped > 0 || rise > 1.2 ? 0.8 : time->cfl_growth;
}

static void adapt_cfl(fr_stepper *stepper, const fr_step_report *report, const outcome *how, double rise)
{
    const fr_time_settings *time = &stepper->numerics.time;
    fr_clock *clock = &stepper->clock;
    clock->pseudo_time.cfl = fmax(ramp_factor(time, how, rise) * report->cfl, fmin(1, time->cfl_growth * report->cfl));

    /* Long steps can keep a cycle going, so the ramp starts again when there has long been no progress. */
    if ((steps_without_progress(stepper) + 1) % (2 * STEPS_OF_A_TRANSIENT) == 0)
        clock->pseudo_time.cfl = time->first_cfl;

    clock->ceiling = report->rejections || clock->ceiling > 0 ? time->cfl_growth * report->cfl : 0;
    if (clock->ceiling >= highest_cfl(stepper))
        clock->ceiling = 0;
}

static void watch_forces(fr_stepper *stepper)
{
    fr_pseudo_time_control *pseudo_time = &stepper->clock.pseudo_time;
    double now[FR_WATCHED_FORCES], drift = 0;
    fr_step_hooks_of(stepper)->forces(stepper->space->model, &stepper->reductions, now);
    for (int i = 0; i < FR_WATCHED_FORCES; i++)
        drift = fmax(drift, fabs(now[i] - pseudo_time->forces[i]));
    if (drift < stepper->numerics.stop.forces)
        return;

    memcpy(pseudo_time->forces, now, sizeof now);
    pseudo_time->calm_since = stepper->clock.step;
}

static void watch_residual(fr_stepper *stepper, double before)
{
    const double now = residual_of(&stepper->reductions);
    fr_pseudo_time_control *pseudo_time = &stepper->clock.pseudo_time;
    pseudo_time->peak = fmax(pseudo_time->peak, fmax(before, now));
    if (pseudo_time->best == 0 || now < 0.7 * pseudo_time->best) {
        pseudo_time->best = now;
        pseudo_time->best_step = stepper->clock.step;
    }
}

/* Ends the start at first order. Later a limiter, which is not differentiable, may keep the iteration in a cycle: the
 * factors that it has just recorded then stay. */
static fr_status adapt_slopes(fr_stepper *stepper, fr_error *err)
{
    const double highest_at_first = 300;
    const fr_numerics *numerics = &stepper->numerics;
    fr_pseudo_time_control *pseudo_time = &stepper->clock.pseudo_time;
    const double residual = residual_of(&stepper->reductions);
    const bool stalls = steps_without_progress(stepper) >= STEPS_BEFORE_FREEZING;
    if (is_sloped(stepper)) {
        pseudo_time->sloped = true;
        const bool cycles = (stalls && residual < stalling_range * pseudo_time->peak) ||
                            steps_without_progress(stepper) >= STEPS_OF_A_TRANSIENT;
        if (cycles && !fr_is_explicit(&numerics->time) && numerics->solver.freeze_limiter == FR_FREEZE_ON_STALL &&
            stepper->space->args.limiter != FR_LIMITER_NONE)
            pseudo_time->frozen = true;
        fr_steady_place_limiter(stepper);
        return FR_OK;
    }
    if (!stalls && residual > numerics->time.flat_until * pseudo_time->peak)
        return FR_OK;
    *pseudo_time = (fr_pseudo_time_control){.cfl = fmin(pseudo_time->cfl, highest_at_first),
                                            .peak = pseudo_time->peak,
                                            .sloped = true,
                                            .calm_since = stepper->clock.step};
    fr_steady_place_limiter(stepper);
    return fr_stepper_refresh(stepper, err);
}

static fr_status accept(fr_stepper *stepper, const fr_step_report *report, const fr_attempt *attempt, outcome how,
                        fr_error *err)
{
    const double before = residual_of(&stepper->reductions);
    fr_stepper_accept(stepper, report, attempt);
    if (!how.solved && fr_attempt_is_stale(attempt)) { /* the factors get the blame first */
        stepper->clock.factors.t = 0;
        how.solved = true;
    }
    adapt_cfl(stepper, report, &how, residual_of(&stepper->reductions) / before);
    watch_residual(stepper, before);
    watch_forces(stepper);
    return adapt_slopes(stepper, err);
}

/* A step that fails is tried with the first-order matrix if `auto` took the true one, with new factors if old ones may
 * be to blame, and otherwise shorter. */
fr_status fr_steady_step(fr_stepper *stepper, fr_step_report *report, fr_error *err)
{
    const bool may_fall_back = stepper->numerics.solver.method == FR_METHOD_AUTO &&
                               !fr_is_explicit(&stepper->numerics.time) && !fr_has_slopes(stepper->space);
    report->dt = 1;
    report->cfl = next_cfl(stepper);
    for (means by = {.with_matrix = uses_matrix(stepper)};;) {
        fr_attempt attempt;
        outcome how;
        FR_TRY(try_cfl(stepper, report, by, &attempt, &how, err));
        const fr_verdict verdict = attempt.solve.verdict;
        if (verdict == FR_ABANDONED)
            return FR_FAIL(err, FR_ERR_INTERRUPTED, "the step was abandoned");
        if (verdict == FR_CONVERGED)
            return accept(stepper, report, &attempt, how, err);
        if (report->cfl < least_cfl) {
            char how_small[48];
            fr_format(how_small, sizeof how_small, "a CFL number of %.2g", report->cfl);
            return fr_stepper_explain(stepper, verdict, how_small, report, err);
        }

        const bool falls_back = may_fall_back && !by.with_matrix;
        if (!falls_back && (how.solved || !fr_attempt_is_stale(&attempt))) {
            report->cfl /= 4;
            report->rejections++;
            fr_note_rejection(report, &attempt.solve);
        }
        report->stalled |= falls_back;
        by = (means){.renew = !falls_back, .with_matrix = by.with_matrix || falls_back};
        FR_TRY(fr_stepper_refresh(stepper, err));
    }
}
