#include "space/outflow.h"

#include <math.h>

/* An outflow adds no damping of its own, and Roe's flux has none for shear in a gas at rest. Such flow grows in the
 * cells there that are not extrusions of their faces, unless they are damped as at a shock. */
static fr_status mark_cells(fr_space *space, fr_pool *scratch, fr_error *err)
{
    const fr_part *part = space->layout.part;
    const fr_mesh *mesh = part->mesh;
    double *values = FR_NEW(scratch, double, part->count);
    double *skewed = FR_BUFFER(&space->buffers, double, space->args.grid.cells);
    FR_TRY(fr_pool_check(scratch, err));
    FR_TRY(fr_buffers_check(&space->buffers, err));

    for (int ghost = 0; ghost < space->args.grid.boundary_ghosts; ghost++) {
        const fr_face *face = fr_layout_ghost_face(&space->layout, ghost);
        const int kind = face ? space->boundaries.kinds[face->patch] : FR_WALL;
        if (kind != FR_OUTFLOW && kind != FR_OPEN)
            continue;
        double depth = 0;
        for (int d = 0; d < mesh->dim; d++)
            depth += face->normal[d] * (face->centre[d] - mesh->centres[face->left][d]);
        if (fabs(2 * depth * face->area / mesh->volumes[face->left] - 1) > 1e-6)
            values[part->local[face->left]] = 1;
    }

    space->args.skewed = skewed;
    return fr_layout_write(&space->layout, skewed, values, 1, err);
}

fr_status fr_find_skewed_cells(fr_space *space, fr_error *err)
{
    fr_pool scratch = {0};
    const fr_status status = mark_cells(space, &scratch, err);
    fr_pool_free(&scratch);
    return status;
}
