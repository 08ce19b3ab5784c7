/* The one way in which a simulation takes another state, on its present mesh or on another. */
#include "sim/sim_private.h"

#include "base/memory.h"
#include "mesh/piece.h"
#include "sim/history_row.h"

#include <assert.h>

fr_step_state fr_sim_step_state(const fr_sim *sim)
{
    return (fr_step_state){.clock = sim->domain->stepper.clock,
                           .params = sim->params,
                           .last_step = sim->last_step,
                           .mesh = sim->domain->record};
}

/* A mesh that the run has is never made again: its file may have changed since. */
static fr_status find_whole_mesh(const fr_sim *sim, fr_mesh_record record, fr_mesh **whole, fr_error *err)
{
    const fr_ranks *ranks = &sim->backend->ranks;
    if (record.refinements == sim->domain->record.refinements)
        return fr_mesh_broadcast(sim->domain->part.whole, ranks, whole, err);
    return fr_ranks_agree(ranks, fr_problem_build_mesh(sim->problem, record.refinements, whole, err), err);
}

fr_status fr_sim_begin_anew(fr_sim *sim, fr_mesh_record record, fr_domain **domain, fr_error *err)
{
    *domain = NULL;
    fr_mesh *whole = NULL;
    fr_status status = find_whole_mesh(sim, record, &whole, err);
    const fr_domain_desc desc = {
        .c = sim->c, .whole = whole, .record = record, .backend = sim->backend, .petsc_options = sim->petsc_options};
    if (status == FR_OK)
        status = fr_domain_create(&desc, domain, err);
    fr_mesh_destroy(&whole);
    return status;
}

fr_status fr_sim_begin_on(fr_sim *sim, fr_mesh_record record, fr_domain **domain, fr_error *err)
{
    const fr_mesh_record present = sim->domain->record;
    if (record.refinements != present.refinements || record.partition != present.partition)
        return fr_sim_begin_anew(sim, record, domain, err);
    *domain = sim->domain;
    return FR_OK;
}

static void replace_domain(fr_sim *sim, fr_domain *domain)
{
    sim->effort.residual_evaluations += sim->domain->space.residual_evaluations;
    fr_domain_destroy(&sim->domain);
    sim->domain = domain;
    fr_memory_trim();
}

static fr_status take_state(fr_domain *domain, const fr_step_state *state, fr_history_row *row, fr_error *err)
{
    fr_status status = fr_domain_configure(domain, &state->clock, &state->params, err);
    if (status == FR_OK)
        status = fr_history_row_measure(domain, &state->last_step, row, err);
    return fr_ranks_agree(&domain->backend->ranks, status, err);
}

fr_status fr_sim_conclude(fr_sim *sim, fr_domain *domain, const fr_step_state *state, fr_status status, fr_error *err)
{
    assert(domain);
    const fr_step_state before = fr_sim_step_state(sim);
    fr_history_row row = sim->row;
    status = fr_ranks_agree(&sim->backend->ranks, status, err);
    const bool was_tried = status == FR_OK;
    if (was_tried)
        status = take_state(domain, state, &row, err);

    if (status == FR_OK) {
        if (domain != sim->domain)
            replace_domain(sim, domain);
        sim->params = state->params;
        sim->last_step = state->last_step;
        sim->row = row;
        return FR_OK;
    }

    fr_error second;
    if (domain != sim->domain) {
        fr_domain_destroy(&domain);
        fr_model_configure(&sim->c->model, &sim->params.model);
    } else if (was_tried && take_state(domain, &before, &row, &second) != FR_OK) {
        *err = second; /* the old settings fail too, so the fault is not the new ones' */
    }
    return status;
}
