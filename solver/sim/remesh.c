/* Puts a simulation on another mesh in mid-run. The new domain is built beside the old one, which is untouched until
 * all ranks have theirs. */
#include "sim/sim_private.h"

#include "base/memory.h"
#include "sim/hooks.h"
#include "sim/transfer.h"

#include <math.h>

/* The system may promise memory that it does not have, and kill the process for using it. So the need is judged
 * beforehand, from what the present domain has taken. */
static fr_status check_memory(const fr_sim *sim, double growth, fr_error *err)
{
    const double host_bytes_a_cell = 600; /* of a mesh and its tables */
    const fr_backend *backend = sim->backend;
    double present = host_bytes_a_cell * (double)sim->domain->part.mesh->global_cells;
    if (backend->shares_host_memory)
        present += (double)sim->domain->bytes;

    const double needed = backend->ranks.ranks_on_host * (fr_memory_resident() + growth * present);
    const double available = fr_memory_available();
    if (needed <= available)
        return FR_OK;
    return FR_FAIL(err, FR_ERR_MEMORY,
                   "the new mesh and the old need about %.3g GB together, and this run may have %.3g GB", needed / 1e9,
                   available / 1e9);
}

static fr_status refine(fr_domain *from, fr_domain *to, fr_step_state *state, fr_error *err)
{
    FR_TRY(fr_transfer_to_children(from, to, err));

    /* Factors, a frozen limiter and a steady run's ramp are the old mesh's. A march in time goes on at its order. */
    to->stepper.clock = state->clock;
    to->stepper.clock.factors = (fr_factor_record){.made = state->clock.factors.made};
    if (state->params.numerics.time.steady)
        fr_stepper_forget(&to->stepper);
    state->clock = to->stepper.clock;

    const fr_observer_hooks *hooks = fr_observer_hooks_of(to->c);
    return hooks->carry_over ? hooks->carry_over(from, to, &state->params, &state->clock, err) : FR_OK;
}

static fr_status remesh(fr_sim *sim, fr_remesh_kind kind, fr_error *err)
{
    fr_step_state state = fr_sim_step_state(sim);
    if (kind == FR_REPARTITION)
        state.mesh.partition = state.mesh.partition % INT16_MAX + 1;
    if (kind == FR_REFINE)
        state.mesh.refinements++;
    const double growth = kind == FR_REFINE ? pow(2, sim->params.box.dim) : 1;
    FR_TRY(fr_ranks_agree(&sim->backend->ranks, check_memory(sim, growth, err), err));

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
