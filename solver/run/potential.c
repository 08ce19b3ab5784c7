#include "run/potential.h"

#include <stdlib.h>

static fr_status prepare(fr_potential *potential, const fr_space *space, fr_error *err)
{
    const fr_mesh *mesh = space->layout.mesh;
    const fr_part *part = space->layout.part;
    const size_t cells = (size_t)space->args.grid.cells;
    fr_buffers *buffers = &potential->buffers;
    buffers->backend = space->backend;
    double *centre = FR_BUFFER(buffers, double, 2 * cells);
    potential->args = (fr_potential_args){
        .volume = mesh->volume,
        .value = FR_BUFFER(buffers, double, cells),
        .residual = FR_BUFFER(buffers, double, cells),
        .direction =
            FR_BUFFER(buffers, double, cells + (size_t)space->args.grid.ghosts + (size_t)space->args.grid.halo),
        .product = FR_BUFFER(buffers, double, cells),
        .scalars = FR_BUFFER(buffers, fr_potential_scalars, 1)};
    FR_TRY(fr_buffers_check(buffers, err));
    double(*offsets)[2] = malloc((size_t)part->count * sizeof *offsets);
    if (!offsets)
        return FR_NO_MEMORY(err);
    for (int cell = 0; cell < part->count; cell++)
        for (int d = 0; d < 2; d++)
            offsets[cell][d] = mesh->centres[part->cells[cell]][d] - mesh->centres[0][d];
    const fr_status status = fr_layout_write(&space->layout, centre, offsets[0], 2, err);
    free(offsets);
    potential->args.centre = centre;
    return status;
}

static void iterate(fr_space *space, const fr_potential_args *args)
{
    fr_backend *backend = space->backend;
    const fr_halo *halo = &space->layout.across_faces;
    fr_halo_update(halo, fr_halo_of(halo, args->direction, 1, 0));
    const fr_grid *grid = &args->space.grid;
    fr_launch_potential_faces(backend, grid->faces + grid->ghosts, args);
    fr_launch_potential_product(backend, grid->cells, args, &args->scalars->curvature);
    fr_backend_copy(backend, &args->scalars->previous2, &args->scalars->residual2, sizeof(double));
    fr_launch_potential_descend(backend, grid->cells, args, &args->scalars->residual2);
    fr_launch_potential_turn(backend, grid->cells, args);
}

fr_status fr_potential_solve(fr_potential *potential, fr_space *space, int variable, double offset, double *out,
                             fr_error *err)
{
    if (!potential->args.centre) {
        const fr_status status = fr_ranks_agree(&space->backend->ranks, prepare(potential, space, err), err);
        if (status != FR_OK) {
            fr_potential_free(potential);
            return status;
        }
    }
    fr_backend *backend = space->backend;
    fr_potential_args args = potential->args;
    args.space = space->args;
    args.variable = variable;
    args.offset = offset;
    args.unit = space->model->units.field;
    args.out = out;
    args.starting = 1;
    if (!space->layout.mesh->rotates) /* a uniform field would not survive the turn */
        fr_launch_potential_mean(backend, args.space.grid.cells, &args, args.scalars->mean);
    iterate(space, &args);
    args.starting = 0;
    double first = 0;
    FR_TRY(fr_backend_read(backend, &first, &args.scalars->residual2, sizeof first, err));
    /* The floor is for a uniform vector, whose residual is rounding noise from the start. */
    const double goal =
        1e-12 * first + 1e-26 * args.volume * space->model->scale[variable] * space->model->scale[variable];
    double residual2 = first;
    for (int done = 0; residual2 > goal && done < 2 * space->layout.mesh->cell_count + 64; done++) {
        iterate(space, &args);
        FR_TRY(fr_backend_read(backend, &residual2, &args.scalars->residual2, sizeof residual2, err));
    }
    fr_space_reference(space, args.value, 1, 0, &args.scalars->reference);
    fr_launch_potential_show(backend, args.space.grid.cells, &args);
    return FR_OK;
}

void fr_potential_free(fr_potential *potential)
{
    fr_buffers_free(&potential->buffers);
    *potential = (fr_potential){0};
}
