#include "space/space.h"

#include "models/plasma/sponge.h"
#include "space/galerkin.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

fr_status fr_space_init(fr_space *space, const fr_part *part, const fr_model *model, const fr_boundaries *boundaries,
                        const fr_space_settings *settings, fr_backend *backend, fr_error *err)
{
    *space = (fr_space){.backend = backend,
                        .model = model,
                        .boundaries = *boundaries,
                        .given_time = NAN,
                        .buffers = {.backend = backend}};
    const fr_layout_desc desc = {model->settings.type, settings->gradient,
                                 settings->method == FR_FINITE_VOLUMES ? 1 : 1 + part->mesh->dim, boundaries->kinds,
                                 model->has_stream};
    FR_TRY(fr_layout_init(&space->layout, part, &desc, backend, err));
    const fr_grid *grid = &space->layout.grid;
    const size_t vars = (size_t)model->vars;
    space->slots = grid->coefficients * grid->cells;
    space->size = vars * space->slots;
    const size_t slots = (size_t)grid->cells + (size_t)grid->boundary_ghosts + (size_t)grid->halo;
    space->zero = FR_BUFFER(&space->buffers, double, FR_LOADS);
    space->reductions = FR_BUFFER(&space->buffers, fr_reductions, 1);
    space->given = FR_BUFFER(&space->buffers, double, 2 * vars * grid->boundary_ghosts);
    space->pace = FR_BUFFER(&space->buffers, fr_pace, 1);
    space->args = (fr_space_args){
        .grid = *grid,
        .vars = model->vars,
        .primitive = FR_BUFFER(&space->buffers, double, vars *slots),
        .slope = FR_BUFFER(&space->buffers, double, vars *slots * grid->dim),
        .limiter_factor = FR_BUFFER(&space->buffers, double, space->size),
        .shock = model->has_stream ? FR_BUFFER(&space->buffers, double, slots) : NULL,
        .face_flux = FR_BUFFER(&space->buffers, double, vars *(grid->faces + grid->boundary_ghosts + backend->block)),
        .given = space->given,
        .gauss_gain = model->relaxes ? FR_BUFFER(&space->buffers, double, grid->cells) : NULL,
        .background_divergence = boundaries->has_background ? FR_BUFFER(&space->buffers, double, grid->cells) : NULL,
        .pace = space->pace};
    FR_TRY(fr_sponge_init(space, err));
    if (fr_has_slopes(space))
        FR_TRY(fr_galerkin_init(space, settings->method == FR_RDG, err));
    if (model->has_stream || fr_has_slopes(space))
        FR_TRY(fr_space_prepare_outflows(space, err));
    if (model->has_stream) /* its loads need the fluxes again */
        FR_TRY(fr_space_prepare_walls(space, err));
    else if (!fr_has_slopes(space))
        FR_TRY(fr_tiling_init(&space->tiling, grid, &space->buffers, err));
    return fr_buffers_check(&space->buffers, err);
}

void fr_space_free(fr_space *space)
{
    fr_buffers_free(&space->buffers);
    fr_tiling_free(&space->tiling);
    fr_layout_free(&space->layout);
}

static bool has_sources(const fr_space *space, const fr_model *model)
{
    return model->collisional || model->forced || space->boundaries.has_antenna;
}

fr_status fr_space_provide(fr_space *space, const fr_model *model, fr_error *err)
{
    const fr_grid *grid = &space->args.grid;
    const size_t slots = (size_t)grid->cells + (size_t)grid->boundary_ghosts + (size_t)grid->halo;
    if (model->diffusive)
        FR_TRY(fr_buffers_provide(&space->buffers, &space->gradient, slots * model->diffused * grid->dim, err));
    if (has_sources(space, model))
        FR_TRY(fr_buffers_provide(&space->buffers, &space->source, space->size, err));
    return FR_OK;
}

void fr_space_configure(fr_space *space, const fr_space_settings *settings)
{
    const fr_model *model = space->model;
    space->args.model = model->constants;
    space->args.gas = model->gas;
    space->args.gradient = model->diffusive ? space->gradient : NULL;
    space->args.source = has_sources(space, model) ? space->source : NULL;
    space->given_time = NAN;
    space->args.flux = settings->flux;
    space->args.limiter = fr_has_slopes(space) ? FR_LIMITER_NONE : settings->limiter;
    space->limits_slopes =
        settings->weno == FR_WENO_AUTO ? settings->limiter == FR_LIMITER_BARTH : settings->weno == FR_WENO_ON;
    double scale[FR_MAX_VARS];
    fr_model_conserved_scale(model, scale);
    for (int v = 0; v < model->vars; v++) {
        space->args.threshold2[v] =
            fr_has_slopes(space) ? scale[v] * scale[v]
                                 : pow(model->scale[v], 2) *
                                       pow(settings->limiter_k / (settings->limiter_length * model->units.length), 3);
        space->weight[v] = 1 / (scale[v] * scale[v] * model->vars * (double)space->layout.mesh->global_cells);
    }
}

void fr_space_set_pace(fr_space *space, fr_pace pace)
{
    const fr_pace *old = &space->pace_on_host;
    if (pace.t != old->t || pace.lag != old->lag || pace.upwind_phi != old->upwind_phi ||
        pace.mean_gauss_error != old->mean_gauss_error)
        fr_backend_write(space->backend, space->pace, &pace, sizeof pace);
    space->pace_on_host = pace;
}

fr_status fr_space_write(const fr_space *space, double *state, const double *values, fr_error *err)
{
    const size_t stride = (size_t)space->layout.part->count * (size_t)space->args.vars;
    for (int k = 0; k < space->args.grid.coefficients; k++)
        FR_TRY(fr_layout_write(&space->layout, fr_space_slice(space, state, k), values + k * stride, space->args.vars,
                               err));
    return FR_OK;
}

/* On a GPU the kernels that set the primitive variables have done it. */
static void set_ghosts(fr_space *space)
{
    if (!space->backend->is_gpu)
        fr_launch_boundary_ghosts(space->backend, space->args.grid.boundary_ghosts, &space->args);
}

void fr_space_predict(fr_space *space, const fr_predict_args *args)
{
    fr_launch_predict(space->backend, args->space.grid.cells, args);
    fr_launch_predict_slopes(space->backend, space->slots - args->space.grid.cells, args);
    set_ghosts(space);
    space->current = args->iterate;
}

void fr_space_advance(fr_space *space, const fr_advance_args *args, double *held)
{
    fr_launch_advance_slopes(space->backend, space->slots - args->space.grid.cells, args);
    fr_launch_advance(space->backend, args->space.grid.cells, args, held);
    set_ghosts(space);
    space->current = args->iterate;
}

/* Where an array's value at the reference cell is, or a zero on the ranks that do not have that cell. */
static const double *at_reference(const fr_space *space, const double *array, int width, int row)
{
    const fr_layout *layout = &space->layout;
    const int own = fr_part_find_own(layout->part, 0);
    if (own < 0)
        return space->zero;
    return array + fr_layout_at(layout, layout->blocks.slot_of[layout->part->cells[own]], width, row);
}

void fr_space_reference(fr_space *space, const double *array, int width, int row, double *value)
{
    fr_backend_copy(space->backend, value, at_reference(space, array, width, row), sizeof(double));
    fr_backend_allreduce(space->backend, value, 1, 0);
}

fr_status fr_space_difference(const fr_space *space, const double *state, const fr_space *other_space,
                              const double *other, fr_difference *difference, fr_error *err)
{
    const fr_part *part = space->layout.part;
    const size_t vars = (size_t)space->model->vars, count = vars * (size_t)part->count;
    double *states = calloc(2 * count, sizeof *states), scale[FR_MAX_VARS], found[2] = {0, -1}, where = 0;
    fr_status status = states ? fr_layout_read(&space->layout, states, state, (int)vars, err) : FR_NO_MEMORY(err);
    if (status == FR_OK)
        status = fr_layout_read(&other_space->layout, states + count, other, (int)vars, err);
    fr_model_conserved_scale(space->model, scale);
    for (size_t i = 0; status == FR_OK && i < count; i++) {
        const double gap = fabs(states[i] - states[count + i]) / scale[i % vars], size = isnan(gap) ? INFINITY : gap;
        found[0] += gap * gap;
        if (size > found[1])
            where = (double)(vars * (size_t)fr_mesh_cell_id(part->mesh, part->cells[i / vars]) + i % vars);
        found[1] = fmax(found[1], size);
    }
    free(states);
    FR_TRY(fr_ranks_agree(part->ranks, status, err));
    const double own_largest = found[1];
    fr_ranks_allreduce(part->ranks, found, 1, 1);
    where = own_largest == found[1] ? where : 0;
    fr_ranks_allreduce(part->ranks, &where, 0, 1);
    *difference = (fr_difference){found[1], sqrt(found[0] / (double)vars / (double)part->mesh->global_cells),
                                  (fr_global)((size_t)where / vars), (int)((size_t)where % vars)};
    return FR_OK;
}

int fr_space_add_sampler(fr_space *space, fr_sample_args *sampler)
{
    assert(space->sampler_count < FR_MAX_SAMPLERS);
    sampler->range = &space->reductions->ranges[space->sampler_count];
    space->samplers[space->sampler_count] = sampler;
    return space->sampler_count++;
}

static void take_samples(fr_space *space)
{
    for (int i = 0; i < space->sampler_count; i++) {
        const fr_sample_args *sampler = space->samplers[i];
        fr_launch_sample(space->backend, sampler->count, sampler);
        fr_backend_allreduce(space->backend, sampler->samples, sampler->count, 0);
        fr_launch_sample_range(space->backend, 1, sampler);
    }
}

fr_status fr_space_reduce(fr_space *space, const double *state, fr_reductions *reductions, fr_error *err)
{
    const fr_model *model = space->model;
    fr_reduce_state_args args = {.space = space->args,
                                 .state = state,
                                 .reference = at_reference(space, state, model->vars, model->gauge_variable),
                                 .reference_copy = &space->reductions->gauge_rate};
    space->current = state;
    for (args.group = 0; args.group < model->groups; args.group++)
        fr_launch_reduce_state(space->backend, space->args.grid.cells, &args, space->reductions->groups[args.group]);
    fr_backend_allreduce(space->backend, args.reference_copy, 1, 0);

    set_ghosts(space);
    fr_space_complete_stencils(space);
    take_samples(space);

    const size_t first = offsetof(fr_reductions, gauge_rate);
    const size_t end = offsetof(fr_reductions, ranges) + (size_t)space->sampler_count * sizeof(double);
    return fr_backend_read(space->backend, (char *)reductions + first, &space->reductions->gauge_rate, end - first,
                           err);
}

fr_dots_args fr_space_dots_args(const fr_space *space)
{
    fr_dots_args args = {.grid = space->args.grid, .vars = space->args.vars};
    memcpy(args.weight, space->weight, sizeof args.weight);
    return args;
}

void fr_space_dots(fr_space *space, const float *vector, fr_vectors others, int count, double *results)
{
    fr_dots_args args = fr_space_dots_args(space);
    args.vector = vector;
    for (int first = 0; first < count; first += FR_DOTS) {
        args.count = count - first < FR_DOTS ? count - first : FR_DOTS;
        args.others = (fr_vectors){fr_vector(others, first), others.stride};
        fr_launch_dots(space->backend, space->slots, &args, results + first);
    }
}

fr_fault fr_fault_from_code(double code)
{
    return (fr_fault){.cell = (fr_global)code / FR_MAX_GROUPS - 1, .group = (int)((long)code % FR_MAX_GROUPS)};
}
