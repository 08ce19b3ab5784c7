/* What observers ask of a simulation: fields and errors. None of it influences a later step. */
#include "sim/crew.h"

#include "sim/dg_sample.h"

#include <math.h>
#include <string.h>

fr_status fr_sim_field_buffer(fr_sim *sim, int components, bool on_host, fr_field_buffer *buffer, fr_error *err)
{
    const size_t count = (size_t)sim->part.count * components;
    buffer->in_backend = FR_BUFFER(&sim->buffers, double, count);
    buffer->on_host = sim->backend->shares_host_memory ? buffer->in_backend
                      : on_host                        ? FR_NEW(&sim->pool, double, count)
                                                       : NULL;
    FR_TRY(fr_buffers_check(&sim->buffers, err));
    return fr_pool_check(&sim->pool, err);
}

static fr_status evaluate(fr_sim *sim, fr_formula *formula, double *values, fr_pool *scratch, fr_error *err)
{
    fr_vocabulary *vocabulary = &sim->c->vocabulary;
    const size_t cells = (size_t)sim->part.count;
    double *symbols = vocabulary->symbols.values, *columns[FR_MAX_SYMBOLS];
    int used[FR_MAX_SYMBOLS], count = 0;
    for (int i = 0; i < vocabulary->symbols.count; i++)
        if (vocabulary->field_of[i] && fr_formula_uses(formula, i)) {
            used[count] = i;
            columns[count++] = FR_NEW(scratch, double, cells);
        }
    FR_TRY(fr_pool_check(scratch, err));
    for (int k = 0; k < count; k++) {
        FR_TRY(fr_sim_derive(sim, vocabulary->field_of[used[k]], &sim->operand, err));
        memcpy(columns[k], sim->operand.on_host, cells * sizeof(double));
    }
    symbols[vocabulary->first_coordinate + 3] = sim->stepper.clock.time;
    for (size_t cell = 0; cell < cells; cell++) {
        memcpy(symbols + vocabulary->first_coordinate, sim->part.mesh->centres[sim->part.cells[cell]],
               3 * sizeof(double));
        for (int k = 0; k < count; k++)
            symbols[used[k]] = columns[k][cell];
        const double value = fr_formula_value(formula);
        values[cell] = fabs(value) < 1e150 ? value : 0;
    }
    return FR_OK;
}

fr_status fr_sim_evaluate(fr_sim *sim, fr_formula *formula, double *values, fr_error *err)
{
    fr_pool scratch = {0};
    const fr_status status = evaluate(sim, formula, values, &scratch, err);
    fr_pool_free(&scratch);
    return status;
}

static fr_status derive_formula(fr_sim *sim, const fr_field *field, const fr_field_buffer *buffer, fr_error *err)
{
    double *values = buffer->on_host ? buffer->on_host : sim->operand.on_host;
    FR_TRY(fr_sim_evaluate(sim, sim->c->own_fields[field->which], values, err));
    if (!sim->backend->shares_host_memory) {
        fr_backend_write(sim->backend, buffer->in_backend, values, (size_t)sim->part.count * sizeof *values);
        fr_backend_wait(sim->backend);
    }
    return fr_backend_check(sim->backend, err);
}

/* Rates of change are BDF2's, as far as the old levels are known. */
static fr_derive_args derive_args(const fr_sim *sim, const fr_field *field)
{
    const fr_stepper *stepper = &sim->stepper;
    const fr_free_stream *stream = &sim->c->model.stream;
    const double last = stepper->clock.dt[0], before = stepper->clock.dt[1],
                 curvature = before > 0 ? last / (last + before) : 0;
    const double newer = last > 0 ? (1 + curvature) / last : 0, older = before > 0 ? curvature / before : 0;
    return (fr_derive_args){sim->space.args,
                            field->quantity,
                            .stride = field->components,
                            .unit = fr_model_field_unit(&sim->c->model, field),
                            .ambient = {stream->primitive[FR_RHO], stream->primitive[FR_P], stream->dynamic_pressure},
                            .time_level = {stepper->time_level[0], stepper->time_level[1], stepper->time_level[2]},
                            .per_time = {newer, -newer - older, older}};
}

fr_status fr_sim_derive(fr_sim *sim, const fr_field *field, const fr_field_buffer *buffer, fr_error *err)
{
    fr_space *space = &sim->space;
    if (field->quantity == FR_SHOW_FORMULA)
        return derive_formula(sim, field, buffer, err);
    if (field->quantity == FR_SHOW_LIMITER && (space->args.limiter_mode == FR_LIMITER_FRESH || fr_has_slopes(space))) {
        fr_space_args recording = space->args;
        recording.limiter_mode = FR_LIMITER_RECORD;
        fr_launch_slopes(sim->backend, recording.grid.cells, &recording);
    }
    if (field->quantity == FR_SHOW_POTENTIAL)
        FR_TRY(fr_potential_solve(&sim->potential, space, field->which, sim->stepper.clock.gauge, buffer->in_backend,
                                  err));
    for (int d = 0; field->quantity != FR_SHOW_POTENTIAL && d < field->components; d++) {
        fr_derive_args args = derive_args(sim, field);
        args.which = field->which + d;
        args.out = buffer->in_backend + d;
        (field->quantity >= FR_SHOW_IDEAL ? fr_launch_ohm : fr_launch_derive)(sim->backend, space->args.grid.cells,
                                                                              &args);
    }
    if (sim->backend->shares_host_memory || !buffer->on_host) {
        fr_backend_wait(sim->backend);
        return fr_backend_check(sim->backend, err);
    }
    const size_t bytes = (size_t)sim->part.count * field->components * sizeof(double);
    return fr_backend_read(sim->backend, buffer->on_host, buffer->in_backend, bytes, err);
}

fr_status fr_sim_evaluate_exact(fr_sim *sim, fr_error *err)
{
    fr_field_formulas *formulas = sim->c->exact;
    const fr_mesh *mesh = sim->part.mesh;
    if (!formulas || (sim->exact && sim->exact_time == sim->stepper.clock.time))
        return FR_OK;
    if (!sim->exact)
        sim->exact = FR_NEW(&sim->pool, double, (size_t)sim->part.count * formulas->count);
    FR_TRY(fr_pool_check(&sim->pool, err));
    sim->exact_time = NAN;
    for (int cell = 0; cell < sim->part.count; cell++) {
        const double *values = NULL;
        FR_TRY(fr_field_formulas_values(formulas, mesh->centres[sim->part.cells[cell]], sim->stepper.clock.time,
                                        &values, err));
        for (int i = 0; i < formulas->count; i++)
            fr_sim_exact_values(sim, i)[cell] = values[i];
    }
    sim->exact_time = sim->stepper.clock.time;
    return FR_OK;
}

typedef struct {
    int field, formula; /* one is -1 */
} wanted_values;

typedef struct {
    double *values;
    size_t width;
} whole_field;

static fr_status take_rows(void *context, fr_global first, int count, double *rows, fr_error *err)
{
    (void)err;
    const whole_field *whole = context;
    memcpy(whole->values + (size_t)first * whole->width, rows, (size_t)count * whole->width * sizeof *rows);
    return FR_OK;
}

static fr_status collect(fr_sim *sim, const void *order, void *values, fr_error *err)
{
    const wanted_values *wanted = order;
    const fr_field *field = wanted->field < 0 ? NULL : &sim->c->model.fields[wanted->field];
    FR_TRY(field ? fr_sim_derive(sim, field, &sim->scratch, err) : fr_sim_evaluate_exact(sim, err));
    double *own = field ? sim->scratch.on_host : fr_sim_exact_values(sim, wanted->formula);
    const bool gathers = sim->backend->ranks.ops;
    if (gathers && values && !sim->gathered)
        sim->gathered = FR_NEW(&sim->pool, double, 3 * (size_t)sim->part.mesh->global_cells);
    FR_TRY(fr_pool_check(&sim->pool, err));
    if (values)
        *(const double **)values = gathers ? sim->gathered : own;
    whole_field whole = {sim->gathered, field ? (size_t)field->components : 1};
    return gathers ? fr_part_gather(&sim->part, own, (int)whole.width, &(fr_row_visitor){take_rows, &whole}, err)
                   : FR_OK;
}

fr_status fr_sim_field(fr_sim *sim, const char *name, const double **values, fr_error *err)
{
    const fr_field *field = NULL;
    FR_TRY(fr_model_find_field(&sim->c->model, name, &field, err));
    const wanted_values wanted = {(int)(field - sim->c->model.fields), -1};
    return fr_crew_do(sim, collect, &wanted, sizeof wanted, (void *)values, err);
}

fr_status fr_sim_exact(fr_sim *sim, const char *name, const double **values, fr_error *err)
{
    const fr_field_formulas *formulas = sim->c->exact;
    for (wanted_values wanted = {-1, 0}; formulas && wanted.formula < formulas->count; wanted.formula++)
        if (!strcmp(formulas->fields[wanted.formula]->name, name))
            return fr_crew_do(sim, collect, &wanted, sizeof wanted, (void *)values, err);
    return FR_FAIL(err, FR_ERR_INPUT, "the case has no exact '%s'", name);
}

fr_status fr_sim_difference(fr_sim *a, fr_sim *b, fr_difference *difference, fr_error *err)
{
    return fr_space_difference(&a->space, a->stepper.time_level[0], &b->space, b->stepper.time_level[0], difference,
                               err);
}

static fr_status squares_at_centres(fr_sim *sim, int formula, double squares[2], fr_error *err)
{
    const double *values = sim->scratch.on_host, *exact = fr_sim_exact_values(sim, formula),
                 *volumes = sim->part.mesh->volumes;
    FR_TRY(fr_sim_derive(sim, sim->c->exact->fields[formula], &sim->scratch, err));
    for (int cell = 0; cell < sim->part.count; cell++) {
        squares[0] += volumes[sim->part.cells[cell]] * pow(values[cell] - exact[cell], 2);
        squares[1] += volumes[sim->part.cells[cell]] * pow(exact[cell], 2);
    }
    return FR_OK;
}

static fr_status measure_errors(fr_sim *sim, const void *order, void *errors, fr_error *err)
{
    (void)order;
    const fr_field_formulas *formulas = sim->c->exact;
    const fr_mesh *mesh = sim->part.mesh;
    FR_TRY(fr_ranks_agree(&sim->backend->ranks, fr_sim_evaluate_exact(sim, err), err));
    for (int i = 0; formulas && i < formulas->count; i++) {
        double squares[2] = {0}; /* of the error, and of the exact values */
        FR_TRY((fr_dg_can_sample(sim, formulas->fields[i]) ? fr_dg_error_squares : squares_at_centres)(sim, i, squares,
                                                                                                       err));
        fr_ranks_allreduce(&sim->backend->ranks, squares, 2, 0);
        json_object_set_new(errors, formulas->fields[i]->name,
                            json_real(sqrt(squares[0] / (squares[1] > 0 ? squares[1] : mesh->volume))));
    }
    return FR_OK;
}

fr_status fr_sim_errors(fr_sim *sim, json_t **errors, fr_error *err)
{
    *errors = json_object();
    return fr_crew_do(sim, measure_errors, NULL, 0, *errors, err);
}
