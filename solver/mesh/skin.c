#include "mesh/skin.h"

#include "mesh/geometry.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* Whether a finer neighbour's face lies in the cell's face with these nodes. */
static bool lies_in(const fr_mesh *mesh, int side, const int nodes[FR_MAX_FACE_NODES])
{
    const double least_cosine = 0.95;
    fr_face whole = {.left = -1};
    memcpy(whole.nodes, nodes, sizeof whole.nodes);
    fr_mesh_measure_face(mesh, &whole);
    return (side % 2 ? -1 : 1) * fr_dot3(whole.normal, mesh->faces[side / 2].normal) > least_cosine;
}

static bool is_covered(const fr_mesh *mesh, int cell, const int nodes[FR_MAX_FACE_NODES])
{
    for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++) {
        const int side = mesh->sides[s];
        const fr_face *face = &mesh->faces[side / 2];
        if (face->right < 0 || fr_dot3(face->shift, face->shift) > 0)
            continue;
        if (fr_mesh_side_hangs(mesh, side) ? lies_in(mesh, side, nodes) : fr_same_nodes(face->nodes, nodes))
            return true;
    }
    return false;
}

int fr_mesh_skin(const fr_mesh *mesh, int (*rows)[FR_SKIN_COLUMNS])
{
    int count = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int which = 0; which < fr_shapes[mesh->shapes[cell]].faces; which++) {
            int row[FR_SKIN_COLUMNS] = {cell};
            if (!fr_mesh_face_nodes(mesh, cell, which, row + 1) || is_covered(mesh, cell, row + 1))
                continue;
            if (rows)
                memcpy(rows[count], row, sizeof row);
            count++;
        }
    return count;
}

/* The edge whose middle is nearest to a hanging node, as the corner at which it starts. */
static int edge_under(const fr_mesh *mesh, const fr_cell_nodes *on_cell, int corners, int node)
{
    int nearest = 0;
    double least = INFINITY;
    for (int k = 0; k < corners; k++) {
        double middle[3], gap[3];
        fr_mesh_mean_of_nodes(mesh, (const int[]){on_cell->nodes[k], on_cell->nodes[(k + 1) % corners]}, 2, middle);
        fr_subtract3(mesh->nodes[node], middle, gap);
        if (fr_dot3(gap, gap) < least) {
            least = fr_dot3(gap, gap);
            nearest = k;
        }
    }
    return nearest;
}

void fr_mesh_outlines(const fr_mesh *mesh, int *start, int *nodes)
{
    assert(mesh->dim == 2 && mesh->levels);
    int used = start[0] = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const fr_cell_nodes on_cell = fr_mesh_nodes_on(mesh, cell);
        const int corners = fr_shapes[mesh->shapes[cell]].corners;
        for (int k = 0; k < corners; k++) {
            nodes[used++] = on_cell.nodes[k];
            for (int i = corners; i < on_cell.count; i++)
                if (edge_under(mesh, &on_cell, corners, on_cell.nodes[i]) == k)
                    nodes[used++] = on_cell.nodes[i];
        }
        start[cell + 1] = used;
    }
}
