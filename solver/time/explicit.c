#include "time/explicit.h"

#include "time/hooks.h"

#include <assert.h>
#include <math.h>

fr_defect_args fr_explicit_change(const fr_stage_args *whole, double *state, double *change)
{
    /* A state's defect as its own old level is the step times its rate of change. */
    fr_defect_args defect = {
        .stage = {.space = whole->space, .time_level = {state, state}, .local = whole->local, .is_explicit = true}};
    defect.stage.iterate = state;
    defect.base = change;
    return defect;
}

fr_status fr_explicit_step(fr_space *space, fr_solve *solve, int stages, double time, double *change,
                           fr_reductions *reductions, fr_error *err)
{
    FR_PHASE(space->backend, "Runge-Kutta stages");
    /* For each stage, the share of its own answer in the next iterate, and the share of the step that this reaches. */
    static const double all_shares[][3] = {{1, 0.5}, {1, 0.25, 2.0 / 3}}, all_reached[][3] = {{1, 1}, {1, 0.5, 1}};
    assert(stages == 2 || stages == 3);
    const double *shares = all_shares[stages - 2], *reached = all_reached[stages - 2];
    const fr_stage_args *whole = &solve->stage;
    fr_pace pace = solve->pace;
    pace.lag = 0;
    fr_space_set_pace(space, pace);

    solve->verdict = FR_CONVERGED;
    for (int i = 0; i < stages && solve->verdict == FR_CONVERGED; i++, solve->iterations++) {
        double *from = i ? whole->iterate : (double *)whole->time_level[0];
        const fr_defect_args defect = fr_explicit_change(whole, from, change);
        if (i || !solve->has_fluxes)
            fr_space_defect(space, &defect);
        else
            fr_launch_defect(space->backend, space->slots, &defect);

        const fr_explicit_args update = {.share = shares[i],
                                         .old = whole->time_level[0],
                                         .from = from,
                                         .change = change,
                                         .to = whole->iterate,
                                         .vars = whole->space.vars};
        fr_launch_explicit_stage(space->backend, space->slots, &update);
        FR_TRY(fr_space_set_time(space, time + (whole->local ? 1 : reached[i] * solve->pace.t), err));
        FR_TRY(fr_solve_reduce(solve, space, reductions, err));
    }
    return FR_OK;
}

fr_status fr_explicit_limit(fr_space *space, double *room, double *dt, fr_error *err)
{
    const double stable_phase = 1.4; /* in a step. Three stages are stable up to the root of 3 for an oscillation */
    const fr_step_hooks *hooks = space->model->ops->step;
    double fastest = 0;
    fr_launch_stiffness(space->backend, space->args.grid.cells, &space->args, room);
    FR_TRY(fr_backend_read(space->backend, &fastest, room, sizeof fastest, err));

    const double decay = hooks->fastest_decay ? hooks->fastest_decay(space->model) : 0;
    *dt = 1 / fmax(fastest / stable_phase, decay);
    return FR_OK;
}
