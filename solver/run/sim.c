#include "run/sim.h"

#include "base/clock.h"
#include "base/text.h"
#include "run/flux_across.h"

#include <stdlib.h>
#include <string.h>

static fr_status measure(fr_sim *sim, fr_error *err)
{
    const fr_stepper *stepper = &sim->stepper;
    const fr_case *c = sim->c;
    sim->row[FR_STEP_COLUMN] = (double)stepper->clock.step;
    sim->row[FR_TIME_COLUMN] = stepper->clock.time;
    sim->row[FR_DT_COLUMN] = sim->last_step.dt;
    sim->row[FR_ITERATIONS_COLUMN] = sim->last_step.iterations;
    fr_model_totals(&c->model, stepper->survey.groups, sim->row + FR_TOTALS_COLUMN);
    if (!c->diagnostic_count)
        return FR_OK;
    for (int i = 0; i < c->diagnostic_count; i++) {
        fr_launch_sample(sim->backend, sim->samplers[i].count, &sim->samplers[i]);
        fr_launch_sample_range(sim->backend, 1, &sim->samplers[i]);
    }
    return fr_backend_read(sim->backend, sim->row + FR_TOTALS_COLUMN + c->model.total_count, sim->sampled,
                           (size_t)c->diagnostic_count * sizeof(double), err);
}

static fr_status prepare_columns(fr_sim *sim, fr_error *err)
{
    static const char *const standard[FR_TOTALS_COLUMN] = {"step", "time", "dt", "iterations"};
    const fr_case *c = sim->c;
    for (int i = 0; i < FR_TOTALS_COLUMN; i++)
        sim->column_names[sim->columns++] = standard[i];
    for (int i = 0; i < c->model.total_count; i++)
        sim->column_names[sim->columns++] = c->model.total_names[i];
    sim->sampled = FR_BUFFER(&sim->buffers, double, c->diagnostic_count);
    FR_TRY(fr_buffers_check(&sim->buffers, err));
    for (int i = 0; i < c->diagnostic_count; i++) {
        const fr_diagnostic *diagnostic = &c->diagnostics[i];
        sim->column_names[sim->columns++] = diagnostic->node->key;
        const fr_status status =
            fr_flux_across_init(&sim->samplers[i], &sim->space, diagnostic->ends, sim->sampled + i, &sim->buffers, err);
        FR_TRY(fr_node_blame(diagnostic->node, status, err));
    }
    return FR_OK;
}

/* So that a faulty `exact` is found before the run, not after it. */
static fr_status try_exact(const fr_case *c, fr_error *err)
{
    const double *values = NULL;
    for (int cell = 0; c->exact && cell < c->mesh->cell_count; cell++)
        FR_TRY(fr_recipe_values(c->exact, c->mesh->centres[cell], c->params.numerics.time.end, &values, err));
    return FR_OK;
}

static fr_status set_up(fr_sim *sim, const fr_case_desc *desc, fr_error *err)
{
    FR_TRY(fr_case_load(desc, &sim->c, err));
    fr_case *c = sim->c;
    sim->params = c->params;
    FR_TRY(try_exact(c, err));
    FR_TRY(fr_space_init(&sim->space, c->mesh, &c->model, &c->boundaries, sim->backend, err));
    FR_TRY(fr_stepper_init(&sim->stepper, &sim->space, err));
    sim->stepper.petsc_options = (fr_petsc_options){desc->petsc_options, desc->petsc_option_count};
    FR_TRY(prepare_columns(sim, err));
    FR_TRY(fr_sim_field_buffer(sim, 3, &sim->scratch, err));
    double *state = NULL;
    FR_TRY(fr_case_initial_state(c, &state, err));
    const fr_status status = fr_stepper_start(&sim->stepper, state, &sim->params.numerics, err);
    free(state);
    FR_TRY(status);
    return measure(sim, err);
}

fr_status fr_sim_create(const fr_case_desc *desc, fr_backend *backend, fr_sim **out, fr_error *err)
{
    fr_sim *sim = *out = calloc(1, sizeof *sim);
    if (!sim)
        return FR_NO_MEMORY(err);
    sim->backend = sim->buffers.backend = backend;
    const fr_status status = set_up(sim, desc, err);
    if (status != FR_OK)
        fr_sim_destroy(out);
    return status;
}

void fr_sim_destroy(fr_sim **sim)
{
    if (!*sim)
        return;
    fr_potential_free(&(*sim)->potential);
    fr_buffers_free(&(*sim)->buffers);
    fr_pool_free(&(*sim)->pool);
    fr_stepper_free(&(*sim)->stepper);
    fr_space_free(&(*sim)->space);
    fr_case_destroy(&(*sim)->c);
    free(*sim);
    *sim = NULL;
}

fr_status fr_sim_step(fr_sim *sim, fr_error *err)
{
    const double start = fr_now();
    fr_step_report report;
    const fr_status status = fr_stepper_step(&sim->stepper, &report, err);
    sim->step_seconds += fr_now() - start;
    FR_TRY(status);
    sim->last_step = report;
    sim->linear_iterations += report.linear_iterations;
    return measure(sim, err);
}

fr_status fr_sim_finish(fr_sim *sim, fr_error *err)
{
    while (!fr_stepper_finished(&sim->stepper))
        FR_TRY(fr_sim_step(sim, err));
    return FR_OK;
}

static fr_status change_one(fr_sim *sim, fr_params *params, const char *name, const json_t *value, bool *abrupt,
                            fr_error *err)
{
    const fr_param *param = NULL;
    FR_TRY(fr_param_lookup(name, &param, err));
    if (!param->live)
        return FR_FAIL(err, FR_ERR_INPUT, "'%s' is fixed once a run starts; set it in the case file", name);
    if (!json_is_number(value) && !json_is_string(value))
        return FR_FAIL(err, FR_ERR_INPUT, "%s takes a number or text", name);
    const fr_digits digits = fr_exact_digits(json_number_value(value));
    char before[FR_NAME_SIZE], after[FR_NAME_SIZE];
    fr_param_text(param, params, before, sizeof before);
    FR_TRY(fr_param_set(param, params, json_is_string(value) ? json_string_value(value) : digits.text,
                        &sim->c->constants, err));
    fr_param_text(param, params, after, sizeof after);
    *abrupt |= param->abrupt && strcmp(before, after) != 0;
    return FR_OK;
}

fr_status fr_sim_set(fr_sim *sim, json_t *changes, fr_error *err)
{
    fr_params params = sim->params;
    bool abrupt = false;
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(changes, name, value)
        FR_TRY(change_one(sim, &params, name, value, &abrupt, err));
    FR_TRY(fr_stepper_provide(&sim->stepper, &params.numerics.solver, err));
    sim->params = params;
    fr_model_configure(&sim->c->model, &params.model);
    if (abrupt)
        fr_stepper_forget(&sim->stepper);
    return fr_stepper_configure(&sim->stepper, &params.numerics, err);
}
