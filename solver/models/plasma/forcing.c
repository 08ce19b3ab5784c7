/* What a case prescribes by formula as time goes on: antenna currents and a background field, and the rest. */
#include "space/given.h"

#include "mesh/cell_basis.h"
#include "models/plasma/sponge.h"

#include <math.h>

typedef struct {
    const fr_space *space;
    int where;
    double time;
} prescribed;

/* An antenna's current comes in the rows of E. With the background go fluids at rest, whose fluxes nothing uses. */
static fr_status prescribed_at(void *context, const double at[3], double *values, fr_error *err)
{
    const prescribed *what = context;
    const fr_model *model = what->space->model;
    const fr_boundaries *boundaries = &what->space->boundaries;
    FR_TRY(boundaries->values(boundaries->context, what->where, at, what->time, values, err));
    for (int d = 0; d < 3; d++)
        values[FR_E + d] *= -pow(model->constants.maxwell.c, 2);
    for (int v = FR_FIELD_VARS; v < model->vars && what->where == FR_BACKGROUND; v++)
        values[v] = fr_model_must_be_positive(model, v);
    return FR_OK;
}

static fr_status write_cells(fr_space *space, int where, double time, double *to, fr_pool *scratch, fr_error *err)
{
    const fr_part *part = space->layout.part;
    const size_t vars = (size_t)space->model->vars, stride = (size_t)part->count * vars;
    double *values = FR_NEW(scratch, double, stride * space->args.grid.coefficients), room[2 * FR_MAX_VARS];
    prescribed what = {space, where, time};
    const fr_integrand function = {prescribed_at, &what, (int)vars, room};
    FR_TRY(fr_pool_check(scratch, err));
    for (int i = 0; i < part->count; i++)
        FR_TRY(fr_has_slopes(space)
                   ? fr_cell_project(part->mesh, part->cells[i], &function, values + i * vars, stride, err)
                   : prescribed_at(&what, part->mesh->centres[part->cells[i]], values + i * vars, err));
    return fr_space_write(space, to, values, err);
}

/* Adds to the sources what keeps the background field as it is. */
static fr_status balance_background(fr_space *space, double time, fr_pool *scratch, fr_error *err)
{
    double *fields = fr_has_slopes(space) ? space->background : space->args.primitive;
    FR_TRY(fr_ranks_agree(&space->backend->ranks, write_cells(space, FR_BACKGROUND, time, fields, scratch, err), err));
    if (fr_has_slopes(space))
        fr_backend_copy(space->backend, space->args.primitive, fields,
                        (size_t)space->args.grid.cells * space->args.vars * sizeof *fields);
    space->current = fields;

    FR_TRY(fr_write_given(space, time, true, scratch, err));
    fr_launch_boundary_ghosts(space->backend, space->args.grid.boundary_ghosts, &space->args);
    fr_space_complete_stencils(space);
    fr_space_fluxes(space, &space->args);
    fr_launch_balance(space->backend, space->slots, &space->args);
    return FR_OK;
}

static fr_status write_forcing(fr_space *space, double time, fr_pool *scratch, fr_error *err)
{
    const fr_ranks *ranks = &space->backend->ranks;
    const fr_boundaries *boundaries = &space->boundaries;
    const bool forcing_is_due = boundaries->forcing_unsteady || isnan(space->given_time);
    if (boundaries->has_antenna && forcing_is_due)
        FR_TRY(fr_ranks_agree(ranks, write_cells(space, FR_ANTENNA, time, space->source, scratch, err), err));
    if (boundaries->has_background && forcing_is_due)
        FR_TRY(balance_background(space, time, scratch, err));
    if (boundaries->has_sponge && (boundaries->sponge_unsteady || isnan(space->given_time)))
        FR_TRY(fr_sponge_set_time(space, time, scratch, err));
    return fr_write_given(space, time, false, scratch, err);
}

fr_status fr_space_set_time(fr_space *space, double time, fr_error *err)
{
    const bool unsteady = space->boundaries.unsteady || space->boundaries.forcing_unsteady;
    if (!space->boundaries.values || (unsteady ? time == space->given_time : !isnan(space->given_time)))
        return FR_OK;
    fr_pool scratch = {0};
    const fr_status status = write_forcing(space, time, &scratch, err);
    space->given_time = status == FR_OK ? time : NAN;
    fr_pool_free(&scratch);
    return status;
}
