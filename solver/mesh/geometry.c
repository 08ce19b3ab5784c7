#include "mesh/geometry.h"

#include <math.h>

static void measure_polygon(fr_mesh *mesh, int cell)
{
    const int *nodes = &mesh->cell_nodes[mesh->cell_start[cell]];
    const int corners = mesh->cell_start[cell + 1] - mesh->cell_start[cell];
    const double *apex = mesh->nodes[nodes[0]];
    double area = 0, moment[2] = {0};
    for (int k = 1; k + 1 < corners; k++) {
        const double *b = mesh->nodes[nodes[k]], *c = mesh->nodes[nodes[k + 1]];
        const double part = ((b[0] - apex[0]) * (c[1] - apex[1]) - (b[1] - apex[1]) * (c[0] - apex[0])) / 2;
        area += part;
        for (int d = 0; d < 2; d++)
            moment[d] += part * ((b[d] - apex[d]) + (c[d] - apex[d])) / 3;
    }
    mesh->volumes[cell] = area;
    for (int d = 0; d < 2; d++)
        mesh->centres[cell][d] = apex[d] + moment[d] / area;
}

fr_status fr_mesh_measure_cells(fr_mesh *mesh, fr_error *err)
{
    for (int d = 0; d < 3; d++) {
        mesh->min[d] = mesh->max[d] = mesh->nodes[0][d];
        for (int node = 1; node < mesh->node_count; node++) {
            mesh->min[d] = fmin(mesh->min[d], mesh->nodes[node][d]);
            mesh->max[d] = fmax(mesh->max[d], mesh->nodes[node][d]);
        }
    }
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        measure_polygon(mesh, cell);
        const double *corner = mesh->nodes[mesh->cell_nodes[mesh->cell_start[cell]]];
        if (!(mesh->volumes[cell] > 0) || !isfinite(mesh->volumes[cell]))
            return FR_FAIL(err, FR_ERR_INPUT, "cell %d at (%g, %g) has the size %g; check the mesh's extent", cell,
                           corner[0], corner[1], mesh->volumes[cell]);
        mesh->volume += mesh->volumes[cell];
    }
    return FR_OK;
}

void fr_mesh_measure_face(const fr_mesh *mesh, fr_face *face)
{
    const double *a = mesh->nodes[face->nodes[0]], *b = mesh->nodes[face->nodes[1]];
    face->area = hypot(b[0] - a[0], b[1] - a[1]);
    face->normal[0] = (b[1] - a[1]) / face->area;
    face->normal[1] = (a[0] - b[0]) / face->area;
    for (int d = 0; d < 3; d++)
        face->centre[d] = (a[d] + b[d]) / 2;
}
