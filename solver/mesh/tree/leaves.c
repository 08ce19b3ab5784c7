#include "mesh/tree/leaves.h"

#include "mesh/geometry.h"
#include "mesh/quadrature.h"
#include "mesh/tree/balance.h"
#include "mesh/tree/growth.h"

#include <assert.h>

static fr_status allocate(const fr_growth *g, fr_mesh **out, fr_error *err)
{
    const fr_mesh *root = g->root;
    const int cells = g->forest->count;
    size_t corners = 0, faces = 0;
    for (int cell = 0; cell < cells; cell++)
        corners += (size_t)fr_shapes[root->shapes[g->leaves.items[cell].root]].corners;
    for (const fr_tree_face *face = g->faces.items; face < g->faces.items + g->faces.count; face++)
        if (!face->children)
            faces += face->root >= 0 && root->faces[face->root].rotations ? 2 : 1;
    FR_TRY(fr_mesh_allocate(root->dim, (int)g->store.nodes.count, cells, (int)corners, out, err));

    fr_mesh *mesh = *out;
    mesh->faces = FR_NEW(&mesh->pool, fr_face, faces);
    mesh->sides = FR_NEW(&mesh->pool, int, 2 * faces);
    mesh->levels = FR_NEW(&mesh->pool, uint8_t, cells);
    mesh->hanging_start = FR_NEW(&mesh->pool, int, cells + 1);
    if (root->cell_tags)
        mesh->cell_tags = FR_NEW(&mesh->pool, int64_t, cells);
    return fr_pool_check(&mesh->pool, err);
}

static void place_nodes(const fr_growth *g, fr_mesh *mesh)
{
    for (int node = 0; node < mesh->node_count; node++) {
        const fr_tree_node *own = &g->store.nodes.items[node];
        memcpy(mesh->nodes[node], own->at, sizeof own->at);
        mesh->node_twin[node] = own->twin;
        mesh->node_rotations[node] = (int8_t)own->rotations;
    }
}

static void place_cells(const fr_growth *g, fr_mesh *mesh)
{
    memcpy(mesh->levels, g->forest->levels, (size_t)mesh->cell_count);
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const fr_tree_cell *leaf = &g->leaves.items[cell];
        mesh->shapes[cell] = g->root->shapes[leaf->root];
        const int corners = fr_shapes[mesh->shapes[cell]].corners;
        memcpy(mesh->cell_nodes + mesh->cell_start[cell], leaf->corners, (size_t)corners * sizeof(int));
        mesh->cell_start[cell + 1] = mesh->cell_start[cell] + corners;
        if (mesh->cell_tags)
            mesh->cell_tags[cell] = g->root->cell_tags[leaf->root];
    }
}

/* Puts a leaf's corners in `nodes`, and then its hanging nodes. Returns how many of those there are. */
static int list_hanging_nodes(const fr_growth *g, int cell, int corners, int nodes[FR_MAX_CELL_NODES])
{
    const fr_tree_cell *leaf = &g->leaves.items[cell];
    int count = corners;
    memcpy(nodes, leaf->corners, (size_t)corners * sizeof *nodes);
    for (const int *side = leaf->sides; side < leaf->sides + leaf->side_count; side++) {
        const fr_tree_face *face = &g->faces.items[*side / 2];
        for (int child = 0; child < face->children; child++) {
            const int *theirs = g->faces.items[face->first_child + child].nodes[*side % 2];
            for (int k = 0; k < fr_corner_count(theirs); k++) {
                bool is_new = true;
                for (int i = 0; i < count; i++)
                    is_new &= nodes[i] != theirs[k];
                assert(!is_new || count < FR_MAX_CELL_NODES);
                if (is_new)
                    nodes[count++] = theirs[k];
            }
        }
    }
    return count - corners;
}

static fr_status hang_nodes(const fr_growth *g, fr_mesh *mesh, fr_error *err)
{
    int nodes[FR_MAX_CELL_NODES], *start = mesh->hanging_start;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        start[cell + 1] = start[cell] + list_hanging_nodes(g, cell, fr_shapes[mesh->shapes[cell]].corners, nodes);
    mesh->hanging_nodes = FR_NEW(&mesh->pool, int, start[mesh->cell_count]);
    FR_TRY(fr_pool_check(&mesh->pool, err));

    for (int cell = 0; cell < mesh->cell_count; cell++) {
        if (start[cell + 1] == start[cell])
            continue;
        const int corners = fr_shapes[mesh->shapes[cell]].corners;
        const int count = list_hanging_nodes(g, cell, corners, nodes);
        memcpy(mesh->hanging_nodes + start[cell], nodes + corners, (size_t)count * sizeof *nodes);
    }
    return FR_OK;
}

static void add_face(const fr_growth *g, const fr_tree_face *from, const int cells[2], fr_mesh *mesh)
{
    fr_face *face = &mesh->faces[mesh->face_count++];
    *face = from->root < 0 ? (fr_face){.patch = -1} : g->root->faces[from->root];
    face->left = cells[0];
    face->right = cells[1];
    memcpy(face->nodes, from->nodes[0], sizeof face->nodes);
    fr_mesh_measure_face(mesh, face);
    if (face->patch >= 0)
        mesh->patches[face->patch].faces++;
    if (!face->rotations)
        return;

    fr_face *copy = &mesh->faces[mesh->face_count++];
    *copy = (fr_face){.left = cells[1], .right = cells[0], .patch = -1, .rotations = -face->rotations};
    const int corners = fr_corner_count(face->nodes);
    for (int k = 0; k < FR_MAX_FACE_NODES; k++)
        copy->nodes[k] = k < corners ? from->nodes[1][corners - 1 - k] : -1;
    fr_mesh_measure_face(mesh, copy);
}

/* `coarse` has the leaves, if any, that have the face's parent whole. */
static fr_status add_faces(const fr_growth *g, int index, const int coarse[2], fr_mesh *mesh, fr_error *err)
{
    const fr_tree_face *face = &g->faces.items[index];
    if (!face->children) {
        const int cells[2] = {coarse[0] >= 0 ? coarse[0] : face->cell[0], coarse[1] >= 0 ? coarse[1] : face->cell[1]};
        add_face(g, face, cells, mesh);
        return FR_OK;
    }

    if (coarse[0] >= 0 || coarse[1] >= 0)
        return FR_MISFIT_FOREST(err);
    for (int child = 0; child < face->children; child++)
        FR_TRY(add_faces(g, face->first_child + child, face->cell, mesh, err));
    return FR_OK;
}

static fr_status place_faces(const fr_growth *g, fr_mesh *mesh, fr_error *err)
{
    for (int patch = 0; patch < mesh->patch_count; patch++)
        mesh->patches[patch].faces = 0;
    for (int index = 0; index < (int)g->faces.count; index++)
        if (!g->faces.items[index].is_child)
            FR_TRY(add_faces(g, index, (const int[]){-1, -1}, mesh, err));
    fr_mesh_finish(mesh);
    return FR_OK;
}

/* The shift of a rotated face depends on its cells. Its two copies follow one another. */
static void shift_rotated_faces(fr_mesh *mesh)
{
    for (fr_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++) {
        if (!face->rotations)
            continue;
        const fr_face *partner = face->rotations < 0 ? face + 1 : face - 1;
        double offset[3];
        fr_subtract3(partner->centre, mesh->centres[face->right], offset);
        fr_mesh_rotate(mesh, face->rotations, offset);
        for (int d = 0; d < 3; d++)
            face->shift[d] = face->centre[d] - offset[d] - mesh->centres[face->right][d];
    }
}

static fr_status measure(const fr_growth *g, bool is_galerkin, fr_mesh *mesh, fr_error *err)
{
    FR_TRY(fr_mesh_measure_cells(mesh, err));
    if (mesh->mirrored_cells)
        return FR_FAIL(err, FR_ERR_INPUT, "a cell is too distorted to be split; keep adapt.where clear of such cells");

    if (is_galerkin) {
        FR_TRY(fr_node_store_give_edges(&g->store, mesh, err));
        return fr_mesh_curve(mesh, err);
    }
    if (g->store.follows_curves) /* a hanging node may then lie off its coarse cell's edge */
        FR_TRY(fr_mesh_measure_by_faces(mesh, err));
    shift_rotated_faces(mesh);
    return FR_OK;
}

static fr_status check_balance(const fr_mesh *mesh, const fr_forest *forest, fr_error *err)
{
    for (int cell = 0; cell < mesh->cell_count; cell++)
        if (mesh->shapes[cell] == FR_TETRAHEDRON || mesh->shapes[cell] == FR_PRISM) /* see balance.h */
            return FR_OK;

    fr_pool scratch = {0};
    fr_balance balance;
    fr_status status = fr_balance_init(&balance, mesh, forest, mesh->tree_dim, &scratch, err);
    if (status == FR_OK && !fr_balance_holds(&balance))
        status = FR_MISFIT_FOREST(err);
    fr_pool_free(&scratch);
    return status;
}

static fr_status build(fr_growth *g, const fr_tree_roots *roots, fr_mesh **out, fr_error *err)
{
    /* In 3D, straight faces would leave a gap beside a node that hangs off a curved edge. */
    const bool follows_curves = roots->is_galerkin || roots->root->dim == 2;
    FR_TRY(fr_node_store_init(&g->store, roots->root, follows_curves, err));
    FR_TRY(fr_growth_complete(g, err));
    FR_TRY(allocate(g, out, err));

    fr_mesh *mesh = *out;
    fr_mesh_copy_outline(mesh, roots->root);
    mesh->global_cells = mesh->cell_count;
    mesh->tree_dim = roots->dim;

    place_nodes(g, mesh);
    place_cells(g, mesh);
    FR_TRY(place_faces(g, mesh, err));
    FR_TRY(hang_nodes(g, mesh, err));
    FR_TRY(check_balance(mesh, g->forest, err));
    return measure(g, roots->is_galerkin, mesh, err);
}

fr_status fr_mesh_of_leaves(const fr_tree_roots *roots, const fr_forest *forest, fr_mesh **out, fr_error *err)
{
    *out = NULL;
    fr_growth growth = {.root = roots->root, .forest = forest, .is_strip = roots->dim == 1};
    const fr_status status = build(&growth, roots, out, err);
    fr_growth_free(&growth);
    if (status != FR_OK)
        fr_mesh_destroy(out);
    return status;
}
