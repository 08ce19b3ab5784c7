#include "mesh/tree/growth.h"

#include <assert.h>
#include <math.h>

/* Merges the two nodes' rings of periodic images, unless they are one already. */
static void twin_nodes(fr_tree_node *nodes, int a, int b)
{
    for (int node = nodes[a].twin; node != a; node = nodes[node].twin)
        if (node == b)
            return;
    const int after_a = nodes[a].twin;
    nodes[a].twin = nodes[b].twin;
    nodes[b].twin = after_a;
}

static void join_images(fr_growth *g, const fr_tree_face *face)
{
    for (int k = 0; k < fr_corner_count(face->nodes[0]); k++) {
        if (face->nodes[0][k] == face->nodes[1][k])
            continue; /* on the axis of a rotation */
        twin_nodes(g->store.nodes.items, face->nodes[0][k], face->nodes[1][k]);
        if (g->root->faces[face->root].rotations)
            g->store.nodes.items[face->nodes[1][k]].rotations = 1;
    }
}

static fr_status split_face(fr_growth *g, int index, fr_error *err)
{
    const fr_tree_face parent = g->faces.items[index];
    if (parent.children)
        return FR_OK;

    const int corners = fr_corner_count(parent.nodes[0]);
    const bool is_periodic = memcmp(parent.nodes[0], parent.nodes[1], sizeof *parent.nodes) != 0;
    fr_children parts[2];
    for (int side = 0; side <= is_periodic; side++)
        FR_TRY(fr_split_evenly(&g->store, fr_face_shape(corners), parent.nodes[side], &parts[side], err));

    g->faces.items[index].first_child = (int)g->faces.count;
    g->faces.items[index].children = parts[0].count;
    for (int child = 0; child < parts[0].count; child++) {
        fr_tree_face *face = FR_LIST_ADD(g->faces);
        if (!face)
            return FR_NO_MEMORY(err);
        *face = (fr_tree_face){.cell = {-1, -1}, .root = parent.root, .is_child = true};
        for (int k = 0; k < FR_MAX_FACE_NODES; k++) {
            face->nodes[0][k] = k < corners ? parts[0].nodes[child][k] : -1;
            face->nodes[1][k] = k < corners ? parts[is_periodic].nodes[child][k] : -1;
        }
        if (is_periodic)
            join_images(g, face);
    }
    return FR_OK;
}

/* The sides that a cell's children have yet to take. */
typedef struct {
    int count, sides[FR_MAX_CHILDREN * FR_MAX_SHAPE_FACES];
} open_sides;

static void offer_side(open_sides *open, int side)
{
    assert(open->count < FR_COUNT(open->sides));
    open->sides[open->count++] = side;
}

static bool runs_along_x(const fr_growth *g, const int nodes[2])
{
    return g->store.nodes.items[nodes[0]].at[0] != g->store.nodes.items[nodes[1]].at[0];
}

static fr_status split_sides(fr_growth *g, const fr_tree_cell *cell, open_sides *open, fr_error *err)
{
    for (const int *side = cell->sides; side < cell->sides + cell->side_count; side++) {
        if (g->is_strip && !runs_along_x(g, g->faces.items[*side / 2].nodes[0])) {
            offer_side(open, *side);
            continue;
        }

        FR_TRY(split_face(g, *side / 2, err));
        const fr_tree_face *face = &g->faces.items[*side / 2];
        for (int child = 0; child < face->children; child++)
            offer_side(open, 2 * (face->first_child + child) + *side % 2);
    }
    return FR_OK;
}

/* If no open side has these nodes, they make a new face, whose other side is a later sibling's. */
static fr_status take_side(fr_growth *g, open_sides *open, const int nodes[FR_MAX_FACE_NODES], int *side, fr_error *err)
{
    for (int i = 0; i < open->count; i++) {
        *side = open->sides[i];
        if (fr_same_nodes(g->faces.items[*side / 2].nodes[*side % 2], nodes)) {
            open->sides[i] = open->sides[--open->count];
            return FR_OK;
        }
    }

    *side = 2 * (int)g->faces.count;
    fr_tree_face *face = FR_LIST_ADD(g->faces);
    if (!face)
        return FR_NO_MEMORY(err);
    *face = (fr_tree_face){.cell = {-1, -1}, .root = -1};
    memcpy(face->nodes[0], nodes, sizeof *face->nodes);
    memcpy(face->nodes[1], nodes, sizeof *face->nodes);
    offer_side(open, *side + 1);
    return FR_OK;
}

static fr_status find_sides(fr_growth *g, open_sides *open, fr_tree_cell *child, fr_error *err)
{
    const fr_shape_facts *shape = &fr_shapes[g->root->shapes[child->root]];
    child->side_count = shape->faces;
    for (int which = 0; which < shape->faces; which++) {
        int nodes[FR_MAX_FACE_NODES];
        for (int k = 0; k < FR_MAX_FACE_NODES; k++)
            nodes[k] = shape->face[which][k] < 0 ? -1 : child->corners[shape->face[which][k]];
        FR_TRY(take_side(g, open, nodes, &child->sides[which], err));
    }
    return FR_OK;
}

static fr_status add_leaf(fr_growth *g, const fr_tree_cell *cell, fr_error *err)
{
    for (const int *side = cell->sides; side < cell->sides + cell->side_count; side++)
        g->faces.items[*side / 2].cell[*side % 2] = (int)g->leaves.count;

    fr_tree_cell *leaf = FR_LIST_ADD(g->leaves);
    if (!leaf)
        return FR_NO_MEMORY(err);
    *leaf = *cell;
    return FR_OK;
}

static fr_status grow(fr_growth *g, const fr_tree_cell *cell, int level, fr_error *err)
{
    if ((int)g->leaves.count == g->forest->count || g->forest->levels[g->leaves.count] < level)
        return FR_MISFIT_FOREST(err);
    if (g->forest->levels[g->leaves.count] == level)
        return add_leaf(g, cell, err);
    if (level == 0 && !fr_cell_can_split(g->root, cell->root))
        return FR_MISFIT_FOREST(err);

    open_sides open = {.count = 0};
    fr_children children;
    FR_TRY(split_sides(g, cell, &open, err));
    FR_TRY(g->is_strip ? fr_split_along(&g->store, cell->corners, &children, err)
                       : fr_split_evenly(&g->store, g->root->shapes[cell->root], cell->corners, &children, err));

    for (int i = 0; i < children.count; i++) {
        fr_tree_cell child = {.root = cell->root};
        memcpy(child.corners, children.nodes[i], (size_t)fr_shapes[g->root->shapes[cell->root]].corners * sizeof(int));
        FR_TRY(find_sides(g, &open, &child, err));
        FR_TRY(grow(g, &child, level + 1, err));
    }
    assert(open.count == 0);
    return FR_OK;
}

/* The corner of a periodic face's right cell that is the image of one of its nodes. */
static int image_of(const fr_mesh *root, const fr_face *face, int node)
{
    double offset[3];
    for (int d = 0; d < 3; d++)
        offset[d] = root->nodes[node][d] - face->shift[d] - root->centres[face->right][d];
    fr_mesh_rotate(root, -face->rotations, offset);

    int nearest = node;
    double least = INFINITY;
    for (int k = root->cell_start[face->right]; k < root->cell_start[face->right + 1]; k++) {
        double gap[3];
        for (int d = 0; d < 3; d++)
            gap[d] = root->nodes[root->cell_nodes[k]][d] - root->centres[face->right][d] - offset[d];
        if (fr_dot3(gap, gap) < least) {
            least = fr_dot3(gap, gap);
            nearest = root->cell_nodes[k];
        }
    }
    return nearest;
}

static void add_side(fr_tree_cell *cell, int side)
{
    assert(cell->side_count < FR_MAX_SHAPE_FACES);
    cell->sides[cell->side_count++] = side;
}

/* Of the two copies of a rotated face, one stands for both. */
static fr_status plant_faces(fr_growth *g, fr_tree_cell *roots, fr_error *err)
{
    for (int f = 0; f < g->root->face_count; f++) {
        const fr_face *old = &g->root->faces[f];
        if (old->rotations > 0)
            continue;
        add_side(&roots[old->left], 2 * (int)g->faces.count);
        if (old->right >= 0)
            add_side(&roots[old->right], 2 * (int)g->faces.count + 1);

        fr_tree_face *face = FR_LIST_ADD(g->faces);
        if (!face)
            return FR_NO_MEMORY(err);
        *face = (fr_tree_face){.cell = {-1, -1}, .root = f};
        const bool is_periodic = old->rotations || fr_dot3(old->shift, old->shift) > 0;
        for (int k = 0; k < FR_MAX_FACE_NODES; k++) {
            face->nodes[0][k] = old->nodes[k];
            face->nodes[1][k] =
                is_periodic && old->nodes[k] >= 0 ? image_of(g->root, old, old->nodes[k]) : old->nodes[k];
        }
    }
    return FR_OK;
}

static fr_status grow_all(fr_growth *g, fr_tree_cell *roots, fr_error *err)
{
    const fr_mesh *mesh = g->root;
    FR_TRY(plant_faces(g, roots, err));
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const int *corners = mesh->cell_nodes + mesh->cell_start[cell];
        const int count = mesh->cell_start[cell + 1] - mesh->cell_start[cell];
        const int first = g->is_strip && !runs_along_x(g, corners); /* a map may have mirrored it */
        roots[cell].root = cell;
        for (int k = 0; k < count; k++)
            roots[cell].corners[k] = corners[(first + k) % count];
        FR_TRY(grow(g, &roots[cell], 0, err));
    }
    return (int)g->leaves.count == g->forest->count ? FR_OK : FR_MISFIT_FOREST(err);
}

fr_status fr_growth_complete(fr_growth *growth, fr_error *err)
{
    assert(!growth->root->levels && !growth->root->cell_id);
    fr_tree_cell *roots = calloc((size_t)growth->root->cell_count, sizeof *roots);
    const fr_status status = roots ? grow_all(growth, roots, err) : FR_NO_MEMORY(err);
    free(roots);
    return status;
}

void fr_growth_free(fr_growth *growth)
{
    fr_node_store_free(&growth->store);
    free(growth->faces.items);
    free(growth->leaves.items);
}
