/* A gas's walls: the distance to them, and the loads on them. */
#include "space/space.h"

#include "mesh/distance.h"

#include <math.h>
#include <string.h>

static fr_status find_nearness(fr_space *space, fr_pool *scratch, fr_error *err)
{
    const fr_part *part = space->layout.part;
    const double beyond_reach = 1e6 * pow(part->mesh->volume, 1.0 / part->mesh->dim);
    bool sticky[FR_MAX_PATCHES];
    for (int p = 0; p < FR_MAX_PATCHES; p++)
        sticky[p] = space->boundaries.kinds[p] == FR_NO_SLIP;
    double *values = FR_NEW(scratch, double, part->count),
           *nearness = FR_BUFFER(&space->buffers, double, space->args.grid.cells);
    FR_TRY(fr_pool_check(scratch, err));
    FR_TRY(fr_buffers_check(&space->buffers, err));
    FR_TRY(fr_part_distances(part, sticky, values, err));
    for (int i = 0; i < part->count; i++)
        values[i] = pow(fmin(values[i], beyond_reach), -2);
    space->args.nearness = nearness;
    return fr_layout_write(&space->layout, nearness, values, 1, err);
}

static fr_status prepare(fr_space *space, fr_pool *scratch, fr_error *err)
{
    const fr_grid *grid = &space->args.grid;
    double *counted = FR_NEW(scratch, double, grid->boundary_ghosts);
    FR_TRY(fr_pool_check(scratch, err));
    for (int ghost = 0; ghost < grid->boundary_ghosts; ghost++) {
        const fr_face *face = fr_layout_ghost_face(&space->layout, ghost);
        counted[ghost] = face && space->boundaries.loaded[face->patch];
    }
    space->counted = FR_UPLOAD(&space->buffers, counted, grid->boundary_ghosts);
    space->args.unit_step = FR_BUFFER(&space->buffers, double, grid->cells);
    space->args.wall_flux = FR_BUFFER(&space->buffers, double, grid->boundary_ghosts * space->args.vars);
    return space->model->turbulent ? find_nearness(space, scratch, err) : FR_OK;
}

fr_status fr_space_prepare_walls(fr_space *space, fr_error *err)
{
    fr_pool scratch = {0};
    const fr_status status = prepare(space, &scratch, err);
    fr_pool_free(&scratch);
    return status;
}

fr_status fr_space_measure_loads(fr_space *space, bool imbalances, fr_reductions *reductions, fr_error *err)
{
    const fr_model *model = space->model;
    const fr_free_stream *stream = &model->stream;
    if (!model->has_stream)
        return FR_OK;
    fr_space_fluxes(space, &space->args);
    fr_loads_args loads = {space->args, space->counted, stream->primitive[FR_P]};
    memcpy(loads.axes, stream->axes, sizeof loads.axes);
    memcpy(loads.pivot, stream->pivot, sizeof loads.pivot);
    memcpy(loads.pitch, stream->pitch, sizeof loads.pitch);
    if (!space->args.grid.boundary_ghosts) /* nothing is launched, but the other ranks still add theirs */
        fr_backend_copy(space->backend, space->reductions->loads, space->zero, sizeof reductions->loads);
    fr_launch_loads(space->backend, space->args.grid.boundary_ghosts, &loads, space->reductions->loads);
    if (imbalances) {
        fr_imbalance_args args = {space->args};
        for (int v = 0; v < model->vars; v++)
            args.weight[v] = space->weight[v] / (model->units.speed * model->units.speed);
        fr_launch_imbalance(space->backend, space->args.grid.cells, &args, space->reductions->imbalances);
    }
    return fr_backend_read(space->backend, reductions, space->reductions, offsetof(fr_reductions, gauge_rate), err);
}
