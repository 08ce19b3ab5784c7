#include "mesh/mesh.h"

#include <math.h>
#include <stdlib.h>

fr_status fr_mesh_allocate(int dim, int nodes, int cells, int corners, fr_mesh **out, fr_error *err)
{
    fr_mesh *mesh = *out = calloc(1, sizeof *mesh);
    if (!mesh)
        return FR_NO_MEMORY(err);
    *mesh = (fr_mesh){.dim = dim, .node_count = nodes, .cell_count = cells};
    mesh->nodes = fr_pool_alloc(&mesh->pool, (size_t)nodes, sizeof *mesh->nodes);
    mesh->node_twin = FR_NEW(&mesh->pool, int, nodes);
    mesh->shapes = FR_NEW(&mesh->pool, uint8_t, cells);
    mesh->cell_start = FR_NEW(&mesh->pool, int, cells + 1);
    mesh->cell_nodes = FR_NEW(&mesh->pool, int, corners);
    mesh->side_start = FR_NEW(&mesh->pool, int, cells + 1);
    mesh->centres = fr_pool_alloc(&mesh->pool, (size_t)cells, sizeof *mesh->centres);
    mesh->volumes = FR_NEW(&mesh->pool, double, cells);
    const fr_status status = fr_pool_check(&mesh->pool, err);
    if (status != FR_OK)
        fr_mesh_destroy(out);
    return status;
}

void fr_mesh_destroy(fr_mesh **mesh)
{
    if (*mesh)
        fr_pool_free(&(*mesh)->pool);
    free(*mesh);
    *mesh = NULL;
}

void fr_mesh_side_offset(const fr_mesh *mesh, int side, double offset[3])
{
    const fr_face *face = &mesh->faces[side / 2];
    for (int d = 0; d < 3; d++)
        offset[d] = side % 2 ? face->centre[d] - face->shift[d] - mesh->centres[face->right][d]
                             : face->centre[d] - mesh->centres[face->left][d];
}

void fr_mesh_ghost_centre(const fr_mesh *mesh, const fr_face *face, double centre[3])
{
    const double *own = mesh->centres[face->left];
    const double distance = fr_dot3(face->centre, face->normal) - fr_dot3(own, face->normal);
    for (int d = 0; d < 3; d++)
        centre[d] = own[d] + 2 * distance * face->normal[d];
}

static bool cell_is_valid(const fr_mesh *mesh, int cell)
{
    double gap[3] = {0}, surface = 0, volume = 0;
    for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++) {
        const int side = mesh->sides[s];
        const fr_face *face = &mesh->faces[side / 2];
        if (fr_mesh_neighbour(mesh, side ^ 1) != cell || (face->right < 0) != (face->patch >= 0))
            return false;
        const double outward = side % 2 ? -face->area : face->area;
        double offset[3];
        fr_mesh_side_offset(mesh, side, offset);
        for (int d = 0; d < 3; d++)
            gap[d] += outward * face->normal[d];
        surface += face->area;
        volume += outward * fr_dot3(offset, face->normal) / mesh->dim;
    }
    return volume > 0 && sqrt(fr_dot3(gap, gap)) < 1e-9 * surface && fabs(volume - mesh->volumes[cell]) < 1e-9 * volume;
}

bool fr_mesh_is_valid(const fr_mesh *mesh)
{
    for (int cell = 0; cell < mesh->cell_count; cell++)
        if (!cell_is_valid(mesh, cell))
            return false;
    return true;
}
