/* Finds the faces of a mesh from its cells' nodes. */
#include "mesh/geometry.h"
#include "mesh/mesh.h"
#include "mesh/periodic.h"

/* Faces are chained by their lowest node, so a look-up walks a handful of them. */
typedef struct {
    int *first; /* per node: a face plus 1, or 0 */
    int *next;  /* per face, likewise */
} face_index;

static int lowest_node(const int nodes[FR_MAX_FACE_NODES])
{
    return nodes[0] < nodes[1] ? nodes[0] : nodes[1];
}

static fr_face *find_face(const fr_mesh *mesh, const face_index *index, const int nodes[FR_MAX_FACE_NODES])
{
    for (int link = index->first[lowest_node(nodes)]; link; link = index->next[link - 1]) {
        fr_face *face = &mesh->faces[link - 1];
        if (face->nodes[0] + face->nodes[1] == nodes[0] + nodes[1])
            return face;
    }
    return NULL;
}

static fr_status add_side(fr_mesh *mesh, face_index *index, int cell, const int nodes[FR_MAX_FACE_NODES], fr_error *err)
{
    fr_face *face = find_face(mesh, index, nodes);
    if (face && face->right >= 0)
        return FR_FAIL(err, FR_ERR_INPUT, "three cells share the face at (%g, %g)", face->centre[0], face->centre[1]);
    if (face) {
        face->right = cell;
        return FR_OK;
    }
    face = &mesh->faces[mesh->face_count];
    *face = (fr_face){.left = cell, .right = -1, .patch = -1, .nodes = {nodes[0], nodes[1]}};
    fr_mesh_measure_face(mesh, face);
    index->next[mesh->face_count++] = index->first[lowest_node(nodes)];
    index->first[lowest_node(nodes)] = mesh->face_count;
    return FR_OK;
}

static fr_status find_faces(fr_mesh *mesh, const fr_mesh_boundary *boundary, fr_pool *scratch, fr_error *err)
{
    const int sides = mesh->cell_start[mesh->cell_count];
    face_index index = {FR_NEW(scratch, int, mesh->node_count), FR_NEW(scratch, int, sides)};
    mesh->faces = FR_NEW(&mesh->pool, fr_face, sides); /* the unused half is never touched, so it costs no memory */
    mesh->sides = FR_NEW(&mesh->pool, int, sides);
    FR_TRY(fr_pool_check(scratch, err));
    FR_TRY(fr_pool_check(&mesh->pool, err));
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const int first = mesh->cell_start[cell], end = mesh->cell_start[cell + 1];
        for (int k = first; k < end; k++) {
            const int nodes[] = {mesh->cell_nodes[k], mesh->cell_nodes[k + 1 < end ? k + 1 : first]};
            FR_TRY(add_side(mesh, &index, cell, nodes, err));
        }
    }
    for (int m = 0; m < boundary->marked_count; m++) {
        fr_face *face = find_face(mesh, &index, boundary->marked[m].nodes);
        if (face && face->right < 0 && face->patch < 0) {
            face->patch = boundary->marked[m].patch;
            mesh->patches[face->patch].faces++;
        }
    }
    return FR_OK;
}

static fr_status drop_partners(fr_mesh *mesh, fr_error *err)
{
    int kept = 0;
    for (int f = 0; f < mesh->face_count; f++) {
        const fr_face *face = &mesh->faces[f];
        if (face->left >= 0 && face->right < 0 && face->patch < 0)
            return FR_FAIL(err, FR_ERR_INPUT, "the outer face at (%g, %g) belongs to no boundary", face->centre[0],
                           face->centre[1]);
        if (face->left >= 0)
            mesh->faces[kept++] = *face;
    }
    mesh->face_count = kept;
    return FR_OK;
}

static void list_sides(fr_mesh *mesh)
{
    for (int side = 0; side < 2 * mesh->face_count; side++)
        if (fr_mesh_neighbour(mesh, side ^ 1) >= 0)
            mesh->side_start[fr_mesh_neighbour(mesh, side ^ 1)]++;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        mesh->side_start[cell + 1] += mesh->side_start[cell];
    for (int side = 2 * mesh->face_count - 1; side >= 0; side--)
        if (fr_mesh_neighbour(mesh, side ^ 1) >= 0)
            mesh->sides[--mesh->side_start[fr_mesh_neighbour(mesh, side ^ 1)]] = side;
}

fr_status fr_mesh_connect(fr_mesh *mesh, const fr_mesh_boundary *boundary, fr_error *err)
{
    FR_TRY(fr_mesh_measure_cells(mesh, err));
    for (int node = 0; node < mesh->node_count; node++)
        mesh->node_twin[node] = node;
    fr_pool scratch = {0};
    const fr_status status = find_faces(mesh, boundary, &scratch, err);
    fr_pool_free(&scratch);
    FR_TRY(status);
    for (int p = 0; p < boundary->pair_count; p++)
        FR_TRY(fr_mesh_join_periodic(mesh, &boundary->pairs[p], err));
    FR_TRY(drop_partners(mesh, err));
    list_sides(mesh);
    return FR_OK;
}
