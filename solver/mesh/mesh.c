#include "mesh/mesh.h"

#include "base/text.h"

#include <assert.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

fr_status fr_mesh_allocate(int dim, int nodes, int cells, int corners, fr_mesh **out, fr_error *err)
{
    assert(dim >= 1 && dim <= 3); /* 1 for the boundary of a 2D mesh */
    fr_mesh *mesh = calloc(1, sizeof *mesh);
    *out = mesh;
    if (!mesh)
        return FR_NO_MEMORY(err);

    mesh->dim = dim;
    mesh->node_count = nodes;
    mesh->cell_count = cells;
    mesh->global_cells = mesh->root_cells = cells;
    mesh->holders = 1;

    mesh->nodes = fr_pool_alloc(&mesh->pool, (size_t)nodes, sizeof *mesh->nodes);
    mesh->node_twin = FR_NEW(&mesh->pool, int, nodes);
    mesh->node_rotations = FR_NEW(&mesh->pool, int8_t, nodes);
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

fr_status fr_mesh_make_room(fr_mesh *mesh, const fr_mesh_room *room, fr_error *err)
{
    fr_pool *pool = &mesh->pool;
    mesh->faces = FR_NEW(pool, fr_face, room->faces);
    mesh->sides = FR_NEW(pool, int, room->sides);
    mesh->edge_offsets = FR_NEW(pool, fr_edge_offset, room->edge_offsets);
    if (room->has_ids) {
        mesh->cell_id = FR_NEW(pool, fr_global, mesh->cell_count);
        mesh->face_id = FR_NEW(pool, fr_global, room->faces);
        mesh->node_id = FR_NEW(pool, fr_global, mesh->node_count);
    }
    if (room->has_levels) {
        mesh->levels = FR_NEW(pool, uint8_t, mesh->cell_count);
        mesh->hanging_start = FR_NEW(pool, int, mesh->cell_count + 1);
        mesh->hanging_nodes = FR_NEW(pool, int, room->hanging);
    }
    if (room->has_tags)
        mesh->cell_tags = FR_NEW(pool, int64_t, mesh->cell_count);
    return fr_pool_check(pool, err);
}

void fr_mesh_warn(fr_mesh_warnings *warnings, const char *format, ...)
{
    assert(warnings->count < FR_MAX_MESH_WARNINGS);
    fr_error *warning = &warnings->items[warnings->count++];

    va_list values;
    va_start(values, format);
    vsnprintf(warning->message, sizeof warning->message, format, values);
    va_end(values);
    fr_text_mend(warning->message);
}

void fr_mesh_copy_outline(fr_mesh *to, const fr_mesh *from)
{
    to->global_cells = from->global_cells;
    to->root_cells = from->root_cells;
    to->tree_dim = from->tree_dim;
    to->patch_count = from->patch_count;
    memcpy(to->patches, from->patches, (size_t)from->patch_count * sizeof *from->patches);
    memcpy(to->min, from->min, sizeof to->min);
    memcpy(to->max, from->max, sizeof to->max);
    to->volume = from->volume;
    memcpy(to->period, from->period, sizeof to->period);
    to->rotates = from->rotates;
    memcpy(to->rotation, from->rotation, sizeof to->rotation);
    to->is_curved = from->is_curved;
    to->warnings = from->warnings;
}

fr_mesh *fr_mesh_retain(const fr_mesh *mesh)
{
    fr_mesh *held = (fr_mesh *)mesh;
    held->holders++;
    return held;
}

void fr_mesh_destroy(fr_mesh **mesh)
{
    if (*mesh && --(*mesh)->holders == 0) {
        fr_pool_free(&(*mesh)->pool);
        free(*mesh);
    }
    *mesh = NULL;
}

int fr_id_order(const void *a, const void *b)
{
    const fr_global one = *(const fr_global *)a, other = *(const fr_global *)b;
    return (one > other) - (one < other);
}

int fr_find_id(const fr_global *ids, int count, fr_global id)
{
    if (!ids)
        return id < count ? (int)id : -1;
    const fr_global *found = bsearch(&id, ids, (size_t)count, sizeof id, fr_id_order);
    return found ? (int)(found - ids) : -1;
}

int fr_mesh_find_cell(const fr_mesh *mesh, fr_global id)
{
    return fr_find_id(mesh->cell_id, mesh->cell_count, id);
}

int fr_mesh_find_face(const fr_mesh *mesh, fr_global id)
{
    return fr_find_id(mesh->face_id, mesh->face_count, id);
}

double fr_mesh_extent(const fr_mesh *mesh)
{
    return fmax(fmax(mesh->max[0] - mesh->min[0], mesh->max[1] - mesh->min[1]), mesh->max[2] - mesh->min[2]);
}

bool fr_mesh_side_hangs(const fr_mesh *mesh, int side)
{
    const int own = fr_mesh_neighbour(mesh, side ^ 1), other = fr_mesh_neighbour(mesh, side);
    return mesh->tree_dim > 1 && own >= 0 && other >= 0 && fr_mesh_level(mesh, other) > fr_mesh_level(mesh, own);
}

bool fr_mesh_face_nodes(const fr_mesh *mesh, int cell, int which, int nodes[FR_MAX_FACE_NODES])
{
    assert(which < fr_shapes[mesh->shapes[cell]].faces);
    const int *corners = fr_shapes[mesh->shapes[cell]].face[which];
    int count = 0;
    for (int k = 0; k < FR_MAX_FACE_NODES; k++)
        nodes[k] = -1;
    for (int k = 0; k < fr_corner_count(corners); k++) {
        const int node = mesh->cell_nodes[mesh->cell_start[cell] + corners[k]];
        if (node != nodes[0] && node != nodes[1] && node != nodes[2])
            nodes[count++] = node;
    }
    return count >= mesh->dim;
}

void fr_mesh_mean_of_nodes(const fr_mesh *mesh, const int *nodes, int count, double mean[3])
{
    for (int d = 0; d < 3; d++) {
        mean[d] = 0;
        for (int k = 0; k < count; k++)
            mean[d] += mesh->nodes[nodes[k]][d];
        mean[d] /= count;
    }
}

bool fr_same_nodes(const int a[FR_MAX_FACE_NODES], const int b[FR_MAX_FACE_NODES])
{
    bool same = fr_corner_count(a) == fr_corner_count(b);
    for (int k = 0; k < FR_MAX_FACE_NODES; k++)
        same &= a[k] == b[0] || a[k] == b[1] || a[k] == b[2] || a[k] == b[3];
    return same;
}

void fr_mesh_rotate(const fr_mesh *mesh, int rotations, double vector[3])
{
    const double old[3] = {vector[0], vector[1], vector[2]};
    const double(*r)[3] = mesh->rotation;
    for (int d = 0; rotations && d < 3; d++)
        vector[d] = rotations > 0 ? fr_dot3(r[d], old) : r[0][d] * old[0] + r[1][d] * old[1] + r[2][d] * old[2];
}

fr_point_name fr_mesh_point_name(const fr_mesh *mesh, const double point[3])
{
    fr_point_name name;
    fr_format(name.text, sizeof name.text, mesh->dim == 3 ? "(%g, %g, %g)" : "(%g, %g)", point[0], point[1], point[2]);
    return name;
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
        double offset[3], middle[3];
        fr_mesh_side_offset(mesh, side, offset);
        fr_mesh_mean_of_nodes(mesh, face->nodes, fr_corner_count(face->nodes), middle);

        for (int d = 0; d < 3; d++) {
            gap[d] += outward * face->normal[d];
            offset[d] += middle[d] - face->centre[d]; /* which lies in each triangle of a warped face */
        }
        surface += face->area;
        volume += outward * fr_dot3(offset, face->normal) / mesh->dim;
    }

    const bool is_closed = sqrt(fr_dot3(gap, gap)) < 1e-9 * surface;
    return volume > 0 && is_closed && fabs(volume - mesh->volumes[cell]) < 1e-9 * volume;
}

bool fr_mesh_is_valid(const fr_mesh *mesh)
{
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const bool is_on_rim = mesh->cell_id && mesh->cell_start[cell] == mesh->cell_start[cell + 1];
        if (!is_on_rim && !cell_is_valid(mesh, cell))
            return false;
    }
    return true;
}
