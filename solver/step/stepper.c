#include "step/stepper.h"

#include "base/text.h"
#include "step/explicit.h"

#include <math.h>
#include <string.h>

enum { HALVINGS = 6, STEPS_WITH_NEWTON = 8 };
static const double most_growth = 2;  /* BDF2 is zero-stable up to 1 + sqrt 2 */
static const double recovery = 1.2;   /* of the ceiling, each step */
static const double safety = 0.9;     /* of the step that an estimate of the error allows */
static const double end_slack = 1e-6; /* a step is stretched by this share rather than leave a sliver */

fr_status fr_stepper_init(fr_stepper *stepper, fr_space *space, fr_error *err)
{
    *stepper = (fr_stepper){.space = space, .buffers = {.backend = space->backend}};
    for (int age = 0; age < FR_LEVELS; age++)
        stepper->level[age] = FR_BUFFER(&stepper->buffers, double, space->size);
    stepper->iterate = FR_BUFFER(&stepper->buffers, double, space->size);
    stepper->mass_gap = FR_BUFFER(&stepper->buffers, double, 2);
    stepper->change = FR_BUFFER(&stepper->buffers, double, space->size);
    fr_relax_init(&stepper->relax, space, &stepper->buffers);
    fr_anderson_init(&stepper->anderson, &stepper->relax, &stepper->buffers);
    return fr_buffers_check(&stepper->buffers, err);
}

void fr_stepper_free(fr_stepper *stepper)
{
    fr_newton_destroy(&stepper->newton);
    fr_buffers_free(&stepper->buffers);
}

static fr_status find_explicit_limit(fr_stepper *stepper, fr_error *err)
{
    return stepper->numerics.time.scheme == FR_RK3
               ? fr_explicit_limit(stepper->space, stepper->mass_gap, &stepper->explicit_limit, err)
               : FR_OK;
}

static bool controls_error(const fr_stepper *stepper)
{
    return stepper->numerics.time.tolerance > 0 && stepper->numerics.time.scheme != FR_RK3;
}

/* Makes the boundaries, the primitive variables and the survey those of the present state. */
static fr_status settle(fr_stepper *stepper, fr_error *err)
{
    FR_TRY(fr_space_set_time(stepper->space, stepper->clock.time, err));
    FR_TRY(fr_space_survey(stepper->space, stepper->level[0], &stepper->survey, err));
    return find_explicit_limit(stepper, err);
}

fr_status fr_stepper_provide(fr_stepper *stepper, const fr_solver_settings *settings, fr_error *err)
{
    if (stepper->newton && fr_newton_suits(stepper->newton, settings))
        return FR_OK;
    fr_newton *newton = NULL;
    const fr_status created = fr_newton_create(&stepper->relax, settings, &stepper->petsc_options, &newton, err);
    const fr_status status = fr_ranks_agree(&stepper->space->backend->ranks, created, err);
    if (status != FR_OK) {
        fr_newton_destroy(&newton);
        return status;
    }
    fr_newton_destroy(&stepper->newton);
    stepper->newton = newton;
    return FR_OK;
}

fr_status fr_stepper_configure(fr_stepper *stepper, const fr_numerics *numerics, fr_error *err)
{
    FR_TRY(fr_stepper_provide(stepper, &numerics->solver, err));
    stepper->numerics = *numerics;
    fr_space_configure(stepper->space, &numerics->space);
    return settle(stepper, err);
}

void fr_stepper_forget(fr_stepper *stepper)
{
    stepper->clock.dt[0] = stepper->clock.dt[1] = stepper->clock.suggested = 0;
}

bool fr_stepper_finished(const fr_stepper *stepper)
{
    return stepper->clock.time >= stepper->numerics.time.end;
}

double fr_stepper_rate(const fr_stepper *stepper)
{
    double rate = 0;
    for (int group = 0; group < stepper->space->model->groups; group++)
        rate = fmax(rate, stepper->survey.groups[group][FR_FASTEST_RATE]);
    return rate;
}

double fr_stepper_wanted_dt(const fr_stepper *stepper)
{
    const fr_time_settings *time = &stepper->numerics.time;
    const double rate = fr_stepper_rate(stepper), asked = isnan(time->dt) ? time->cfl / rate : time->dt;
    if (controls_error(stepper)) /* the first step has no estimate, so it is short */
        return stepper->clock.suggested > 0 ? stepper->clock.suggested : asked / 64;
    return time->scheme == FR_RK3 && isnan(time->dt) ? fmin(fmin(asked, 1 / rate), stepper->explicit_limit) : asked;
}

static double next_dt(const fr_stepper *stepper)
{
    const fr_clock *clock = &stepper->clock;
    double dt = fr_stepper_wanted_dt(stepper);
    if (clock->ceiling > 0)
        dt = fmin(dt, clock->ceiling);
    if (clock->dt[0] > 0)
        dt = fmin(dt, most_growth * clock->dt[0]);
    const double left = stepper->numerics.time.end - clock->time;
    return left < dt * (1 + end_slack) ? left : dt;
}

/* The first guess: the polynomial through the levels that are known. */
static fr_predict_args extrapolation(const fr_stepper *stepper, double dt, int degree)
{
    const double last = stepper->clock.dt[0], before = stepper->clock.dt[1];
    fr_predict_args args = {.space = stepper->space->args,
                            .level = {stepper->level[0], stepper->level[1], stepper->level[2]},
                            .iterate = stepper->iterate};
    if (degree > 0 && last > 0)
        args.weight[0] = dt / last;
    if (degree > 1 && last > 0 && before > 0) {
        const double bend = dt * (dt + last) / (last + before);
        args.weight[0] += bend / last;
        args.weight[1] = -bend / before;
    }
    return args;
}

static fr_stage_args stage_for(const fr_stepper *stepper, double dt, bool first_order)
{
    /* A ratio of 0 gives backward Euler. */
    const bool two_step = stepper->numerics.time.scheme == FR_BDF2 && stepper->clock.dt[0] > 0 && !first_order;
    const double ratio = two_step ? dt / stepper->clock.dt[0] : 0;
    fr_stage_args stage = {.space = stepper->space->args,
                           .t = dt * (1 + ratio) / (1 + 2 * ratio),
                           .lag = ratio * ratio / (1 + 2 * ratio),
                           .level = {stepper->level[0], stepper->level[1]},
                           .iterate = stepper->iterate};
    if (first_order) {
        stage.space.flux = FR_FLUX_RUSANOV;
        stage.space.phi_mode = FR_PHI_ZERO;
    }
    return stage;
}

static fr_status solve_stage(fr_stepper *stepper, fr_step_report *report, fr_solve *solve, fr_error *err)
{
    const bool fixed_point = stepper->numerics.solver.method == FR_METHOD_AUTO && !report->stalled &&
                             stepper->clock.step >= stepper->clock.newton_until;
    *solve = (fr_solve){.stage = stage_for(stepper, report->dt, report->first_order),
                        .settings = &stepper->numerics.solver,
                        .ranks = &stepper->space->backend->ranks,
                        .fault = {.cell = -1}};
    const fr_predict_args guess = extrapolation(stepper, report->dt, report->rejections || report->stalled ? 0 : 2);
    fr_launch_predict(stepper->space->backend, guess.space.grid.cells, &guess);
    fr_relax_prepare(&stepper->relax, &solve->stage, report->dt, &stepper->survey, solve->settings->sweeps);
    FR_TRY(fixed_point ? fr_anderson_solve(&stepper->anderson, solve, err)
                       : fr_newton_solve(stepper->newton, solve, err));
    report->iterations += solve->iterations;
    report->linear_iterations += solve->linear_iterations;
    if (!fixed_point || solve->verdict == FR_CONVERGED || solve->verdict == FR_ABANDONED)
        return FR_OK;
    report->stalled = true;
    return solve_stage(stepper, report, solve, err);
}

/* Leaves the new state in the iterate, and its survey in *survey, if solve->verdict is FR_CONVERGED. */
static fr_status attempt(fr_stepper *stepper, fr_step_report *report, fr_solve *solve, fr_survey *survey, fr_error *err)
{
    fr_space *space = stepper->space;
    if (stepper->numerics.time.scheme == FR_RK3) {
        *solve = (fr_solve){.stage = stage_for(stepper, report->dt, report->first_order), .fault = {.cell = -1}};
        if (report->rejections)
            FR_TRY(settle(stepper, err));
        FR_TRY(fr_explicit_step(space, solve, stepper->clock.time, stepper->change, stepper->anderson.vectors.data,
                                survey, err));
        report->iterations += solve->iterations;
        return FR_OK;
    }
    FR_TRY(fr_space_set_time(space, stepper->clock.time + report->dt, err));
    FR_TRY(solve_stage(stepper, report, solve, err));
    if (solve->verdict != FR_CONVERGED)
        return FR_OK;
    for (fr_conserve_args args = {solve->stage, 0, stepper->mass_gap}; args.species + 1 < space->model->groups;
         args.species++) {
        fr_launch_mass_gap(space->backend, space->args.grid.cells, &args, args.gap);
        fr_launch_conserve(space->backend, space->args.grid.cells, &args);
    }
    return fr_solve_survey(solve, space, survey, err);
}

/* Milne's device: the error is a known share of the distance between the answer and the extrapolation. Gives the step
 * that would just meet the tolerance, or 0 if there is no estimate. */
static fr_status find_fitting_dt(fr_stepper *stepper, const fr_stage_args *stage, double dt, double *fitting,
                                 fr_error *err)
{
    const double last = stepper->clock.dt[0], before = stage->lag > 0 ? stepper->clock.dt[1] : 0;
    *fitting = controls_error(stepper) ? dt : 0;
    if (!controls_error(stepper) || last == 0)
        return FR_OK;
    fr_surprise_args args = {.guess = extrapolation(stepper, dt, before > 0 ? 2 : 1)};
    memcpy(args.weight, stepper->space->weight, sizeof args.weight);
    double square = 0;
    fr_launch_surprise(stepper->space->backend, stage->space.grid.cells, &args, stepper->mass_gap);
    FR_TRY(fr_backend_read(stepper->space->backend, &square, stepper->mass_gap, sizeof square, err));
    const double error = sqrt(square) * stage->t / (stage->t + dt + last + before);
    *fitting =
        dt * fmin(most_growth / safety, pow(stepper->numerics.time.tolerance / error, before > 0 ? 1.0 / 3 : 0.5));
    return FR_OK;
}

static void accept(fr_stepper *stepper, const fr_step_report *report, const fr_survey *survey)
{
    fr_clock *clock = &stepper->clock;
    double *oldest = stepper->level[FR_LEVELS - 1];
    for (int age = FR_LEVELS - 1; age > 0; age--)
        stepper->level[age] = stepper->level[age - 1];
    stepper->level[0] = stepper->iterate;
    stepper->iterate = oldest;

    const double end = stepper->numerics.time.end;
    clock->step++;
    if (report->stalled)
        clock->newton_until = clock->step + STEPS_WITH_NEWTON;
    clock->rejected += report->rejections;
    clock->time = report->dt == end - clock->time ? end : clock->time + report->dt;
    clock->dt[1] = clock->dt[0];
    clock->dt[0] = report->dt;
    clock->gauge -= report->dt * (stepper->survey.gauge_rate + survey->gauge_rate) / 2;
    stepper->survey = *survey;
    clock->ceiling = recovery * (report->rejections ? report->dt : clock->ceiling);
    if (clock->ceiling >= fr_stepper_wanted_dt(stepper))
        clock->ceiling = 0;
}

static fr_status explain_failure(const fr_stepper *stepper, fr_verdict verdict, fr_step_report *report, fr_error *err)
{
    static const char *const causes[] = {[FR_STALLED] = "the iteration does not converge",
                                         [FR_NOT_FINITE] = "the solution is no longer finite",
                                         [FR_NOT_POSITIVE] = "density or temperature does not stay positive"};
    const fr_space *space = stepper->space;
    if (report->fault.cell < 0) { /* the cell that the iteration has moved furthest is the best guess */
        fr_difference moved;
        FR_TRY(fr_space_difference(space, stepper->level[0], space, stepper->iterate, &moved, err));
        report->fault = (fr_fault){moved.cell, fr_model_group_of(space->model, moved.variable)};
    }
    const fr_mesh *mesh = space->layout.mesh;
    return FR_FAIL(err, FR_ERR_DIVERGED,
                   "step %ld fails at t = %.6g: %s for %s in cell %d at %s, even with dt = %.3g. The last "
                   "good state is kept. "
                   "Try a rewind, a lower time.cfl, space.limiter=barth, space.flux=rusanov or a finer mesh",
                   stepper->clock.step + 1, stepper->clock.time, causes[verdict],
                   stepper->space->model->group_names[report->fault.group], report->fault.cell,
                   fr_mesh_place(mesh, mesh->centres[report->fault.cell]).text, report->dt);
}

static fr_status try_step(fr_stepper *stepper, fr_step_report *report, fr_error *err)
{
    /* Steps that shrink without end would otherwise never fail, and never arrive. */
    const double smallest = 1e-4 * fmin(fr_stepper_wanted_dt(stepper), 1 / fr_stepper_rate(stepper));
    for (;; report->rejections++) {
        fr_solve solve;
        fr_survey survey;
        FR_TRY(attempt(stepper, report, &solve, &survey, err));
        report->fault = solve.fault;
        if (solve.verdict == FR_CONVERGED) {
            double fitting = 0;
            FR_TRY(find_fitting_dt(stepper, &solve.stage, report->dt, &fitting, err));
            if (fitting > 0 && fitting < 0.7 * report->dt && report->rejections < HALVINGS - 1) {
                report->dt = safety * fitting;
                continue;
            }
            stepper->clock.suggested = safety * fitting;
            accept(stepper, report, &survey);
            return find_explicit_limit(stepper, err);
        }
        if (solve.verdict == FR_ABANDONED)
            return FR_FAIL(err, FR_ERR_INTERRUPTED, "the step was abandoned");
        if (report->first_order || report->dt < smallest)
            return explain_failure(stepper, solve.verdict, report, err);
        report->first_order = report->rejections == HALVINGS;
        if (!report->first_order)
            report->dt /= 2;
    }
}

fr_status fr_stepper_step(fr_stepper *stepper, fr_step_report *report, fr_error *err)
{
    *report = (fr_step_report){.dt = next_dt(stepper), .fault = {.cell = -1}};
    const fr_status status = try_step(stepper, report, err);
    if (status != FR_OK) {
        fr_error second;
        if (status == FR_ERR_DEVICE || settle(stepper, &second) != FR_OK)
            FR_TRY(fr_backend_check(stepper->space->backend, err));
    }
    return status;
}
