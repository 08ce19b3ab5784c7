#include "mesh/geometry.h"

#include <math.h>
#include <string.h>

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

/* The triangles of a face in 3D, as twice their vector areas, and their centres from an origin. Returns their count. */
static int triangles_of(const fr_mesh *mesh, const int nodes[FR_MAX_FACE_NODES], const double origin[3],
                        double areas[4][3], double centres[4][3])
{
    const int corners = fr_corner_count(nodes);
    const int count = corners == 3 ? 1 : corners;
    double apex[3], b[3], c[3];
    fr_mesh_mean_of_nodes(mesh, corners == 3 ? nodes + 2 : nodes, count, apex);

    for (int k = 0; k < count; k++) {
        fr_subtract3(mesh->nodes[nodes[k]], apex, b);
        fr_subtract3(mesh->nodes[nodes[(k + 1) % corners]], apex, c);
        fr_cross3(b, c, areas[k]);
        for (int d = 0; d < 3; d++)
            centres[k][d] = (apex[d] - origin[d]) + (b[d] + c[d]) / 3;
    }
    return count;
}

static void measure_polyhedron(fr_mesh *mesh, int cell)
{
    const double *apex = mesh->nodes[mesh->cell_nodes[mesh->cell_start[cell]]];
    double volume = 0, moment[3] = {0};
    for (int which = 0; which < fr_shapes[mesh->shapes[cell]].faces; which++) {
        int nodes[FR_MAX_FACE_NODES];
        if (!fr_mesh_face_nodes(mesh, cell, which, nodes))
            continue;

        double areas[4][3], centres[4][3];
        const int count = triangles_of(mesh, nodes, apex, areas, centres);
        for (int k = 0; k < count; k++) {
            const double part = fr_dot3(areas[k], centres[k]) / 6;
            volume += part;
            for (int d = 0; d < 3; d++)
                moment[d] += part * 0.75 * centres[k][d];
        }
    }

    mesh->volumes[cell] = volume;
    for (int d = 0; d < 3; d++)
        mesh->centres[cell][d] = apex[d] + moment[d] / volume;
}

static void turn_inside_out(fr_mesh *mesh, int cell)
{
    const fr_shape_facts *shape = &fr_shapes[mesh->shapes[cell]];
    int *nodes = &mesh->cell_nodes[mesh->cell_start[cell]];
    int old[FR_MAX_CORNERS];
    memcpy(old, nodes, (size_t)shape->corners * sizeof *old);
    for (int k = 0; k < shape->corners; k++)
        nodes[k] = old[shape->mirrored[k]];
    mesh->volumes[cell] *= -1;
    mesh->mirrored_cells++;
}

/* A quad whose edges cross turns the wrong way at two corners. */
static bool is_twisted(const fr_mesh *mesh, int cell)
{
    const int *nodes = &mesh->cell_nodes[mesh->cell_start[cell]];
    int wrong = 0;
    for (int k = 0; mesh->shapes[cell] == FR_QUAD && k < 4; k++) {
        const double *a = mesh->nodes[nodes[k]];
        const double *b = mesh->nodes[nodes[(k + 1) % 4]];
        const double *c = mesh->nodes[nodes[(k + 2) % 4]];
        wrong += (b[0] - a[0]) * (c[1] - b[1]) < (b[1] - a[1]) * (c[0] - b[0]);
    }
    return wrong > 1;
}

/* Whether the volume is no more than rounding leaves of a cell whose corners lie in a line or a plane. */
static bool is_flat(const fr_mesh *mesh, int cell)
{
    const int *nodes = &mesh->cell_nodes[mesh->cell_start[cell]];
    double reach2 = 0, edge[3];
    for (int k = 1; k < fr_shapes[mesh->shapes[cell]].corners; k++) {
        fr_subtract3(mesh->nodes[nodes[k]], mesh->nodes[nodes[0]], edge);
        reach2 = fmax(reach2, fr_dot3(edge, edge));
    }

    const double least = 1e-15 * reach2 * (mesh->dim == 3 ? sqrt(reach2) : 1);
    return !(mesh->volumes[cell] > least) || !isfinite(mesh->volumes[cell]);
}

static fr_status refuse_cell(const fr_mesh *mesh, int cell, const char *fault, fr_error *err)
{
    const long long number = mesh->cell_tags ? mesh->cell_tags[cell] : fr_mesh_cell_id(mesh, cell);
    const double *corner = mesh->nodes[mesh->cell_nodes[mesh->cell_start[cell]]];
    const char *advice = mesh->cell_tags ? "check its nodes and their order" : "check the mesh's extent";
    return FR_FAIL(err, FR_ERR_INPUT, "cell %lld at %s %s; %s", number, fr_mesh_point_name(mesh, corner).text, fault,
                   advice);
}

fr_status fr_mesh_measure_cells(fr_mesh *mesh, fr_error *err)
{
    mesh->volume = 0;
    for (int d = 0; d < 3; d++) {
        mesh->min[d] = mesh->max[d] = mesh->nodes[0][d];
        for (int node = 1; node < mesh->node_count; node++) {
            mesh->min[d] = fmin(mesh->min[d], mesh->nodes[node][d]);
            mesh->max[d] = fmax(mesh->max[d], mesh->nodes[node][d]);
        }
    }

    for (int cell = 0; cell < mesh->cell_count; cell++) {
        if (mesh->dim == 3)
            measure_polyhedron(mesh, cell);
        else
            measure_polygon(mesh, cell);
        if (mesh->volumes[cell] < 0)
            turn_inside_out(mesh, cell);

        if (is_flat(mesh, cell))
            return refuse_cell(mesh, cell, "has no size", err);
        if (is_twisted(mesh, cell))
            return refuse_cell(mesh, cell, "has edges that cross", err);
        mesh->volume += mesh->volumes[cell];
    }
    return FR_OK;
}

static void measure_facet(const fr_mesh *mesh, fr_face *face)
{
    const double *origin = mesh->nodes[face->nodes[0]];
    double areas[4][3], centres[4][3], whole[3] = {0}, moment[3] = {0};
    const int count = triangles_of(mesh, face->nodes, origin, areas, centres);
    for (int k = 0; k < count; k++)
        for (int d = 0; d < 3; d++)
            whole[d] += areas[k][d];

    const double size2 = fr_dot3(whole, whole);
    for (int k = 0; k < count; k++)
        for (int d = 0; d < 3; d++)
            moment[d] += fr_dot3(areas[k], whole) * centres[k][d];

    face->area = sqrt(size2) / 2;
    for (int d = 0; d < 3; d++) {
        face->normal[d] = whole[d] / (2 * face->area);
        face->centre[d] = origin[d] + moment[d] / size2;
    }
}

double fr_face_size(const fr_mesh *mesh, const fr_face *face)
{
    return mesh->dim == 3 ? sqrt(face->area) : face->area;
}

void fr_mesh_measure_face(const fr_mesh *mesh, fr_face *face)
{
    if (mesh->dim == 3) {
        measure_facet(mesh, face);
        return;
    }

    const double *a = mesh->nodes[face->nodes[0]], *b = mesh->nodes[face->nodes[1]];
    face->area = hypot(b[0] - a[0], b[1] - a[1]);
    face->normal[0] = (b[1] - a[1]) / face->area;
    face->normal[1] = (a[0] - b[0]) / face->area;
    for (int d = 0; d < 3; d++)
        face->centre[d] = (a[d] + b[d]) / 2;
}
