#include "mesh/skin.h"

#include <string.h>

static bool is_covered(const fr_mesh *mesh, int cell, const int nodes[FR_MAX_FACE_NODES])
{
    for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++) {
        const fr_face *face = &mesh->faces[mesh->sides[s] / 2];
        if (face->right >= 0 && fr_dot3(face->shift, face->shift) == 0 && fr_same_nodes(face->nodes, nodes))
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
