#include "step/space.h"

#include <math.h>
#include <string.h>

fr_status fr_space_init(fr_space *space, const fr_mesh *mesh, const fr_model *model, const fr_boundaries *boundaries,
                        fr_backend *backend, fr_error *err)
{
    *space = (fr_space){.backend = backend,
                        .model = model,
                        .boundaries = *boundaries,
                        .given_time = NAN,
                        .buffers = {.backend = backend}};
    FR_TRY(fr_layout_init(&space->layout, mesh, boundaries->kinds, backend, err));
    const fr_grid *grid = &space->layout.grid;
    const size_t vars = (size_t)model->vars;
    space->size = vars * grid->cells;
    space->survey = FR_BUFFER(&space->buffers, fr_survey, 1);
    space->given = FR_BUFFER(&space->buffers, double, 2 * vars * grid->ghosts);
    space->args = (fr_space_args){
        .grid = *grid,
        .vars = model->vars,
        .primitive = FR_BUFFER(&space->buffers, double, vars *(grid->cells + grid->ghosts)),
        .slope = FR_BUFFER(&space->buffers, double, space->size * mesh->dim),
        .phi = FR_BUFFER(&space->buffers, double, space->size),
        .face_flux = FR_BUFFER(&space->buffers, double, vars *(grid->faces + grid->ghosts + backend->block)),
        .given = space->given};
    return fr_buffers_check(&space->buffers, err);
}

void fr_space_free(fr_space *space)
{
    fr_buffers_free(&space->buffers);
    fr_layout_free(&space->layout);
}

void fr_space_configure(fr_space *space, const fr_space_settings *settings)
{
    const fr_model *model = space->model;
    space->args.model = model->constants;
    space->args.flux = settings->flux;
    space->args.limiter = settings->limiter;
    double scale[FR_MAX_VARS];
    fr_model_conserved_scale(model, scale);
    for (int v = 0; v < model->vars; v++) {
        space->args.threshold2[v] = pow(model->scale[v], 2) * pow(settings->limiter_k / settings->limiter_length, 3);
        space->weight[v] = 1 / (scale[v] * scale[v] * model->vars * space->layout.mesh->cell_count);
    }
}

static fr_status evaluate_given(const fr_space *space, double time, double *given, fr_error *err)
{
    const fr_layout *layout = &space->layout;
    const int vars = space->model->vars;
    for (int ghost = 0; ghost < layout->grid.ghosts; ghost++) {
        const fr_face *face = &layout->mesh->faces[layout->face_at[layout->grid.faces + ghost] / 2];
        double centre[3], values[2 * FR_MAX_VARS] = {0};
        fr_mesh_ghost_centre(layout->mesh, face, centre);
        /* An inflow's ghost takes the values at its own centre; a wall's is a reflection in the value on the wall. */
        const double *ghost_at = space->boundaries.kinds[face->patch] == FR_INFLOW ? centre : face->centre;
        FR_TRY(space->boundaries.values(space->boundaries.context, face->patch, ghost_at, time, values, err));
        FR_TRY(
            space->boundaries.values(space->boundaries.context, face->patch, face->centre, time, values + vars, err));
        for (int row = 0; row < 2 * vars; row++)
            given[fr_layout_at(layout, ghost, 2 * vars, row)] = values[row];
    }
    return FR_OK;
}

fr_status fr_space_set_time(fr_space *space, double time, fr_error *err)
{
    const bool known = space->boundaries.unsteady ? time == space->given_time : !isnan(space->given_time);
    if (!space->boundaries.values || known)
        return FR_OK;
    const size_t count = 2 * (size_t)space->model->vars * space->layout.grid.ghosts;
    fr_pool scratch = {0};
    double *given = FR_NEW(&scratch, double, count);
    const fr_status status = given ? evaluate_given(space, time, given, err) : fr_pool_check(&scratch, err);
    if (status == FR_OK) {
        fr_backend_write(space->backend, space->given, given, count * sizeof *given);
        space->given_time = time;
    }
    fr_pool_free(&scratch);
    return status;
}

void fr_space_fluxes(fr_space *space, const fr_space_args *args)
{
    fr_launch_ghosts(space->backend, args->grid.ghosts, args);
    fr_launch_slopes(space->backend, args->grid.cells, args);
    fr_launch_fluxes(space->backend, args->grid.faces + args->grid.ghosts, args);
    space->residual_evaluations++;
}

fr_status fr_space_survey(fr_space *space, const double *state, fr_survey *survey, fr_error *err)
{
    const fr_model *model = space->model;
    fr_survey_args args = {.space = space->args, .state = state};
    for (args.group = 0; args.group < model->groups; args.group++)
        fr_launch_survey(space->backend, space->args.grid.cells, &args, space->survey->groups[args.group]);
    fr_launch_ghosts(space->backend, space->args.grid.ghosts, &space->args);
    fr_backend_copy(space->backend, &space->survey->gauge_rate,
                    state + fr_layout_at(&space->layout, 0, model->vars, model->gauge_variable), sizeof(double));
    const size_t used = offsetof(fr_survey, groups) + (size_t)model->groups * sizeof survey->groups[0];
    return fr_backend_read(space->backend, survey, space->survey, used, err);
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
        fr_launch_dots(space->backend, args.grid.cells, &args, results + first);
    }
}

fr_fault fr_fault_from_code(double code)
{
    return (fr_fault){.cell = (int)((long)code / FR_MAX_GROUPS) - 1, .group = (int)((long)code % FR_MAX_GROUPS)};
}
