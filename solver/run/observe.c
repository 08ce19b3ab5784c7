/* What observers ask of a simulation: fields, errors and the state's hash. None of it influences a later step. */
#include "run/sim.h"

#include "base/hash.h"
#include "base/text.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

fr_status fr_sim_field_buffer(fr_sim *sim, int components, bool on_host, fr_field_buffer *buffer, fr_error *err)
{
    const size_t count = (size_t)sim->c->mesh->cell_count * components;
    buffer->in_backend = FR_BUFFER(&sim->buffers, double, count);
    buffer->on_host = sim->backend->shares_host_memory ? buffer->in_backend
                      : on_host                        ? FR_NEW(&sim->pool, double, count)
                                                       : NULL;
    FR_TRY(fr_buffers_check(&sim->buffers, err));
    return fr_pool_check(&sim->pool, err);
}

fr_status fr_sim_derive(fr_sim *sim, const fr_field *field, const fr_field_buffer *buffer, fr_error *err)
{
    fr_space *space = &sim->space;
    if (field->quantity == FR_SHOW_LIMITER) {
        fr_space_args recording = space->args;
        recording.phi_mode = FR_PHI_RECORD;
        fr_launch_slopes(sim->backend, recording.grid.cells, &recording);
    }
    if (field->quantity == FR_SHOW_POTENTIAL)
        FR_TRY(fr_potential_solve(&sim->potential, space, field->which, sim->stepper.clock.gauge, buffer->in_backend,
                                  err));
    for (int d = 0; field->quantity != FR_SHOW_POTENTIAL && d < field->components; d++) {
        const fr_derive_args args = {space->args, field->quantity, field->which + d, buffer->in_backend + d,
                                     field->components};
        fr_launch_derive(sim->backend, space->args.grid.cells, &args);
    }
    if (sim->backend->shares_host_memory || !buffer->on_host) {
        fr_backend_wait(sim->backend);
        return fr_backend_check(sim->backend, err);
    }
    const size_t bytes = (size_t)sim->c->mesh->cell_count * field->components * sizeof(double);
    return fr_backend_read(sim->backend, buffer->on_host, buffer->in_backend, bytes, err);
}

fr_status fr_sim_field(fr_sim *sim, const char *name, const double **values, fr_error *err)
{
    const fr_field *field = NULL;
    FR_TRY(fr_model_find_field(&sim->c->model, name, &field, err));
    *values = sim->scratch.on_host;
    return fr_sim_derive(sim, field, &sim->scratch, err);
}

fr_status fr_sim_evaluate_exact(fr_sim *sim, fr_error *err)
{
    fr_recipe *recipe = sim->c->exact;
    const fr_mesh *mesh = sim->c->mesh;
    if (!recipe || (sim->exact && sim->exact_time == sim->stepper.clock.time))
        return FR_OK;
    if (!sim->exact)
        sim->exact = FR_NEW(&sim->pool, double, (size_t)mesh->cell_count * recipe->count);
    FR_TRY(fr_pool_check(&sim->pool, err));
    sim->exact_time = NAN;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const double *values = NULL;
        FR_TRY(fr_recipe_values(recipe, mesh->centres[cell], sim->stepper.clock.time, &values, err));
        for (int i = 0; i < recipe->count; i++)
            fr_sim_exact_values(sim, i)[cell] = values[i];
    }
    sim->exact_time = sim->stepper.clock.time;
    return FR_OK;
}

fr_status fr_sim_exact(fr_sim *sim, const char *name, const double **values, fr_error *err)
{
    fr_recipe *recipe = sim->c->exact;
    int which = 0;
    while (recipe && which < recipe->count && strcmp(recipe->fields[which]->name, name) != 0)
        which++;
    if (!recipe || which == recipe->count)
        return FR_FAIL(err, FR_ERR_INPUT, "the case has no exact '%s'", name);
    FR_TRY(fr_sim_evaluate_exact(sim, err));
    *values = fr_sim_exact_values(sim, which);
    return FR_OK;
}

fr_status fr_sim_hash(fr_sim *sim, fr_state_hash *hash, fr_error *err)
{
    const int vars = sim->c->model.vars;
    const size_t count = (size_t)sim->c->mesh->cell_count * vars;
    double *state = malloc(count * sizeof *state);
    if (!state)
        return FR_NO_MEMORY(err);
    const fr_status status = fr_layout_read(&sim->space.layout, state, sim->stepper.level[0], vars, err);
    if (status == FR_OK)
        fr_format(hash->text, sizeof hash->text, "%016" PRIx64, fr_hash_doubles(0, state, count));
    free(state);
    return status;
}

fr_status fr_sim_difference(fr_sim *a, fr_sim *b, fr_difference *difference, fr_error *err)
{
    const int vars = a->c->model.vars;
    const size_t count = (size_t)a->c->mesh->cell_count * vars;
    double *states = calloc(2 * count, sizeof *states), scale[FR_MAX_VARS], sum2 = 0;
    if (!states)
        return FR_NO_MEMORY(err);
    fr_status status = fr_layout_read(&a->space.layout, states, a->stepper.level[0], vars, err);
    if (status == FR_OK)
        status = fr_layout_read(&b->space.layout, states + count, b->stepper.level[0], vars, err);
    fr_model_conserved_scale(&a->c->model, scale);
    difference->largest = 0;
    for (size_t i = 0; i < count; i++) {
        const double gap = fabs(states[i] - states[count + i]) / scale[i % (size_t)vars];
        difference->largest = fmax(difference->largest, gap);
        sum2 += gap * gap;
    }
    difference->rms = sqrt(sum2 / (double)count);
    free(states);
    return status;
}

fr_status fr_sim_errors(fr_sim *sim, json_t **errors, fr_error *err)
{
    const fr_recipe *recipe = sim->c->exact;
    const fr_mesh *mesh = sim->c->mesh;
    *errors = json_object();
    FR_TRY(fr_sim_evaluate_exact(sim, err));
    for (int i = 0; recipe && i < recipe->count; i++) {
        const double *values = NULL, *exact = fr_sim_exact_values(sim, i);
        FR_TRY(fr_sim_field(sim, recipe->fields[i]->name, &values, err));
        double error2 = 0, size2 = 0;
        for (int cell = 0; cell < mesh->cell_count; cell++) {
            error2 += mesh->volumes[cell] * pow(values[cell] - exact[cell], 2);
            size2 += mesh->volumes[cell] * pow(exact[cell], 2);
        }
        json_object_set_new(*errors, recipe->fields[i]->name,
                            json_real(sqrt(error2 / (size2 > 0 ? size2 : mesh->volume))));
    }
    return FR_OK;
}
