/* Puts a simulation on another mesh in mid-run. The new domain is built beside the old one, which is untouched until
 * all ranks have theirs. */
#include "sim/sim_private.h"

#include "sim/transfer.h"

#include <math.h>

static fr_status refine(fr_domain *from, fr_domain *to, fr_step_state *state, fr_error *err)
{
    FR_TRY(fr_transfer_to_children(from, to, err));
    return fr_sim_carry_clock(from, to, state, err);
}

static fr_status remesh(fr_sim *sim, fr_remesh_kind kind, fr_error *err)
{
    fr_step_state state = fr_sim_step_state(sim);
    if (kind == FR_REFINE && state.mesh.forest)
        return FR_FAIL(err, FR_ERR_INPUT, FR_ADAPTED_ALREADY);
    if (kind == FR_REPARTITION)
        state.mesh.partition = state.mesh.partition % INT16_MAX + 1;
    if (kind == FR_REFINE)
        state.mesh.refinements++;
    const double growth = kind == FR_REFINE ? pow(2, sim->params.box.dim) : 1;
    FR_TRY(fr_sim_check_memory(sim->domain, growth, err));

    fr_domain *domain = NULL;
    FR_TRY(fr_sim_begin_anew(sim, state.mesh, &domain, err));
    const fr_status status =
        kind == FR_REFINE ? refine(sim->domain, domain, &state, err) : fr_transfer_same_cells(sim->domain, domain, err);
    return fr_sim_conclude(sim, domain, &state, status, err);
}

fr_status fr_sim_remesh(fr_sim *sim, json_t *params, fr_error *err)
{
    fr_remesh_kind kind = FR_REBUILD;
    FR_TRY(fr_remesh_parse(params, sim->problem, &kind, err));
    const fr_status status = remesh(sim, kind, err);
    if (status != FR_OK)
        fr_error_prefix(err, "the run keeps its mesh: ");
    return status;
}
