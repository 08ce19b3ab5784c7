#include "sim/sim.h"

#include "base/clock.h"
#include "base/memory.h"
#include "sim/crew.h"
#include "sim/history_row.h"

#include <stdlib.h>
#include <string.h>

/* So that a faulty `exact` is found before the run, not after it. */
static fr_status try_exact(const fr_case *c, const fr_part *part, fr_error *err)
{
    const double *values = NULL;
    for (int i = 0; c->exact && i < part->count; i++)
        FR_TRY(fr_field_formulas_values(c->exact, part->mesh->centres[part->cells[i]], c->params.numerics.time.end,
                                        &values, err));
    return FR_OK;
}

static fr_status set_up(fr_sim *sim, const fr_case_desc *desc, fr_error *err)
{
    FR_TRY(fr_case_load(desc, &sim->c, err));
    fr_case *c = sim->c;
    FR_TRY(fr_part_init(&sim->part, c->mesh, 0, &sim->backend->ranks, err));
    FR_TRY(try_exact(c, &sim->part, err));
    FR_TRY(fr_space_init(&sim->space, &sim->part, &c->model, &c->boundaries, &c->params.numerics.space, sim->backend,
                         err));
    FR_TRY(fr_stepper_init(&sim->stepper, &sim->space, err));
    sim->stepper.petsc_options = (fr_petsc_options){desc->petsc_options, desc->petsc_option_count};
    FR_TRY(fr_history_row_prepare(sim, err));
    FR_TRY(fr_sim_field_buffer(sim, 3, true, &sim->scratch, err));
    FR_TRY(fr_sim_field_buffer(sim, c->vocabulary.fields_seen > 0, true, &sim->operand, err));
    FR_TRY(fr_sim_restart(sim, err));
    fr_memory_trim();
    return FR_OK;
}

/* The order holds the source, the text or nothing, and the assignments, each with a mark before it and a zero after. */
static fr_status set_up_as_told(fr_sim *sim, const void *order, void *own, fr_error *err)
{
    if (own)
        return set_up(sim, own, err);
    size_t count = 0;
    for (const char *word = order; *word; word += strlen(word) + 1)
        count++;
    const char **assignments = FR_NEW(&sim->pool, const char *, count);
    FR_TRY(fr_pool_check(&sim->pool, err));
    fr_case_desc desc = {.assignments = assignments};
    for (const char *word = order; *word; word += strlen(word) + 1)
        *(*word == 's' ? &desc.source : *word == 't' ? &desc.text : &assignments[desc.assignment_count++]) = word + 1;
    return set_up(sim, &desc, err);
}

static fr_status order_set_up(fr_sim *sim, const fr_case_desc *desc, fr_error *err)
{
    char *order = NULL;
    size_t size = 0;
    FILE *words = open_memstream(&order, &size);
    if (!words)
        return FR_NO_MEMORY(err);
    fprintf(words, "s%s%c", desc->source, 0);
    if (desc->text)
        fprintf(words, "t%s%c", desc->text, 0);
    for (int i = 0; i < desc->assignment_count; i++)
        fprintf(words, "a%s%c", desc->assignments[i], 0);
    const fr_status status =
        fclose(words) ? FR_NO_MEMORY(err) : fr_crew_do(sim, set_up_as_told, order, size + 1, (void *)desc, err);
    free(order);
    return status;
}

fr_sim *fr_sim_allocate(fr_backend *backend, int number)
{
    fr_sim *sim = calloc(1, sizeof *sim);
    if (sim) {
        sim->backend = sim->buffers.backend = backend;
        sim->number = number;
    }
    return sim;
}

fr_status fr_sim_create(const fr_case_desc *desc, fr_backend *backend, fr_sim **out, fr_error *err)
{
    *out = fr_sim_allocate(backend, ++backend->ranks.sims);
    const fr_status status = *out ? order_set_up(*out, desc, err) : FR_NO_MEMORY(err);
    if (status != FR_OK)
        fr_sim_destroy(out);
    return status;
}

void fr_sim_destroy(fr_sim **sim)
{
    if (!*sim)
        return;
    fr_crew_forget(*sim);
    for (int slot = 0; slot < FR_MAX_KEPT; slot++)
        fr_buffers_free(&(*sim)->kept[slot].buffers);
    fr_potential_free(&(*sim)->potential);
    fr_buffers_free(&(*sim)->buffers);
    fr_pool_free(&(*sim)->pool);
    fr_stepper_free(&(*sim)->stepper);
    fr_space_free(&(*sim)->space);
    fr_part_free(&(*sim)->part);
    fr_case_destroy(&(*sim)->c);
    free(*sim);
    *sim = NULL;
}

static fr_status step(fr_sim *sim, const void *order, void *own, fr_error *err)
{
    (void)order, (void)own;
    const double start = fr_now();
    fr_step_report report;
    const fr_status status = fr_stepper_step(&sim->stepper, &report, err);
    sim->step_seconds += fr_now() - start;
    sim->fault = report.fault;
    FR_TRY(status);
    sim->last_step = report;
    sim->linear_iterations += report.linear_iterations;
    return fr_history_row_measure(sim, err);
}

fr_status fr_sim_step(fr_sim *sim, fr_error *err)
{
    return fr_crew_do(sim, step, NULL, 0, NULL, err);
}

fr_status fr_sim_finish(fr_sim *sim, fr_error *err)
{
    while (!fr_stepper_finished(&sim->stepper))
        FR_TRY(fr_sim_step(sim, err));
    return FR_OK;
}

fr_step_state fr_sim_step_state(const fr_sim *sim)
{
    return (fr_step_state){sim->stepper.clock, sim->params, sim->last_step};
}

static fr_status adopt(fr_sim *sim, const void *order, void *own, fr_error *err)
{
    (void)own;
    const fr_step_state *step_state = order;
    FR_TRY(fr_ranks_agree(&sim->backend->ranks, FR_OK, err));
    sim->stepper.clock = step_state->clock;
    sim->params = step_state->params;
    sim->last_step = step_state->last_step;
    fr_model_configure(&sim->c->model, &sim->params.model);
    FR_TRY(fr_stepper_configure(&sim->stepper, &sim->params.numerics, err));
    return fr_history_row_measure(sim, err);
}

fr_status fr_sim_adopt(fr_sim *sim, const fr_step_state *step_state, fr_error *err)
{
    return fr_crew_do(sim, adopt, step_state, sizeof *step_state, NULL, err);
}

static fr_status restart(fr_sim *sim, const void *order, void *own, fr_error *err)
{
    (void)order, (void)own;
    double *state = NULL;
    fr_status status = fr_case_initial_state(sim->c, &sim->part, &state, err);
    for (int age = 0; status == FR_OK && age < FR_TIME_LEVELS; age++)
        status = fr_space_write(&sim->space, sim->stepper.time_level[age], state, err);
    free(state);
    FR_TRY(status);
    return fr_sim_adopt(sim, &(fr_step_state){.params = sim->c->params}, err);
}

fr_status fr_sim_restart(fr_sim *sim, fr_error *err)
{
    return fr_crew_do(sim, restart, NULL, 0, NULL, err);
}
