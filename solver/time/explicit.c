#include "time/explicit.h"

#include <math.h>

fr_defect_args fr_explicit_change(const fr_stage_args *whole, double *state, double *change)
{
    /* A state's defect as its own old level is the step times its rate of change. */
    fr_defect_args defect = {.stage = {whole->space, {state, state}, .local = whole->local, .is_explicit = true}};
    defect.stage.iterate = state;
    defect.base = change;
    return defect;
}

fr_status fr_explicit_step(fr_space *space, fr_solve *solve, int stages, double time, double *change,
                           fr_reductions *reductions, fr_error *err)
{
    static const double all_shares[][3] = {{1, 0.5}, {1, 0.25, 2.0 / 3}}, all_reached[][3] = {{1, 1}, {1, 0.5, 1}};
    const double *shares = all_shares[stages - 2], *reached = all_reached[stages - 2];
    const fr_stage_args *whole = &solve->stage;
    fr_space_set_pace(space, (fr_pace){.t = solve->pace.t, .mean_gauss_error = solve->pace.mean_gauss_error});
    solve->verdict = FR_CONVERGED;
    for (int i = 0; i < stages && solve->verdict == FR_CONVERGED; i++, solve->iterations++) {
        double *from = i ? whole->iterate : (double *)whole->time_level[0];
        const fr_defect_args defect = fr_explicit_change(whole, from, change);
        if (i || !solve->has_fluxes)
            fr_space_defect(space, &defect);
        else
            fr_launch_defect(space->backend, space->slots, &defect);
        fr_launch_explicit_stage(
            space->backend, space->slots,
            &(fr_explicit_args){shares[i], whole->time_level[0], from, change, whole->iterate, whole->space.vars});
        FR_TRY(fr_space_set_time(space, time + (whole->local ? 1 : reached[i] * solve->pace.t), err));
        FR_TRY(fr_solve_reduce(solve, space, reductions, err));
    }
    return FR_OK;
}

fr_status fr_explicit_limit(fr_space *space, double *room, double *dt, fr_error *err)
{
    const fr_maxwell *maxwell = &space->args.model.maxwell;
    double fastest = 0;
    fr_launch_stiffness(space->backend, space->args.grid.cells, &space->args, room);
    FR_TRY(fr_backend_read(space->backend, &fastest, room, sizeof fastest, err));
    *dt = 1 / fmax(fastest / 1.4, fmax(maxwell->phi_damping, maxwell->psi_damping));
    return FR_OK;
}
