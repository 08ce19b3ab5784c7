#include "mesh/tree/division.h"

#include <assert.h>

/* Each shape is a product of simplices: a prism of a triangle and a line, say. A corner has a place in each factor. */
static const char *const places[FR_SHAPE_COUNT][3] = {
    [FR_LINE] = {"01"},
    [FR_TRIANGLE] = {"012"},
    [FR_QUAD] = {"0110", "0011"},
    [FR_TETRAHEDRON] = {"0123"},
    [FR_HEXAHEDRON] = {"01100110", "00110011", "00001111"},
    [FR_PRISM] = {"012012", "000111"},
};

/* A child's corner is the middle of some of its parent's corners, which have a bit each. */
typedef unsigned corner_set;

typedef struct {
    fr_shape shape;
    const int *corners;
    int count;
    corner_set sets[FR_MAX_CHILDREN][FR_MAX_CORNERS];
} division;

/* The smallest edge, face or cell that has both corners. */
static corner_set spanned_by(fr_shape shape, int a, int b)
{
    corner_set set = 0;
    for (int k = 0; k < fr_shapes[shape].corners; k++) {
        bool is_in = true;
        for (int factor = 0; factor < 3 && places[shape][factor]; factor++) {
            const char *place = places[shape][factor];
            is_in &= place[k] == place[a] || place[k] == place[b];
        }
        set |= (unsigned)is_in << k;
    }
    return set;
}

static void middle_of(const fr_node_store *store, const division *d, corner_set set, double at[3])
{
    at[0] = at[1] = at[2] = 0;
    for (int k = 0; k < fr_shapes[d->shape].corners; k++)
        for (int axis = 0; set >> k & 1U && axis < 3; axis++)
            at[axis] += store->nodes.items[d->corners[k]].at[axis] / __builtin_popcount(set);
}

static void add_child(division *d, const corner_set *sets)
{
    assert(d->count < FR_MAX_CHILDREN);
    memcpy(d->sets[d->count++], sets, (size_t)fr_shapes[d->shape].corners * sizeof *sets);
}

/* What is left of a tetrahedron is cut round its shortest diagonal, so that the shapes do not worsen level by level. */
static void add_inner_tetrahedra(const fr_node_store *store, division *d)
{
    static const int orders[3][4] = {{0, 1, 2, 3}, {0, 2, 3, 1}, {0, 3, 1, 2}}; /* they are even, so all turn alike */
    const double clearly = 1 - 1e-6;                                            /* so that rounding decides nothing */
    const int *best = NULL;
    double shortest = 0;
    for (int i = 0; i < 3; i++) {
        double from[3], to[3], diagonal[3];
        middle_of(store, d, 1U << orders[i][0] | 1U << orders[i][1], from);
        middle_of(store, d, 1U << orders[i][2] | 1U << orders[i][3], to);
        fr_subtract3(to, from, diagonal);
        if (!best || fr_norm3(diagonal) < clearly * shortest) {
            best = orders[i];
            shortest = fr_norm3(diagonal);
        }
    }

    const corner_set a = 1U << best[0], b = 1U << best[1], c = 1U << best[2], e = 1U << best[3];
    const corner_set ring[4] = {a | c, a | e, b | e, b | c};
    for (int i = 0; i < 4; i++)
        add_child(d, (const corner_set[]){a | b, c | e, ring[i], ring[(i + 1) % 4]});
}

/* A child at each corner, and those that a triangle or a tetrahedron has between them. */
static void divide_evenly(const fr_node_store *store, division *d)
{
    const int corners = fr_shapes[d->shape].corners;
    for (d->count = 0; d->count < corners; d->count++)
        for (int k = 0; k < corners; k++)
            d->sets[d->count][k] = spanned_by(d->shape, d->count, k);

    if (d->shape == FR_TETRAHEDRON)
        add_inner_tetrahedra(store, d);
    if (d->shape == FR_TRIANGLE)
        add_child(d, (const corner_set[]){03, 06, 05});
    if (d->shape == FR_PRISM) { /* an octal digit for each of its triangles */
        add_child(d, (const corner_set[]){003, 006, 005, 033, 066, 055});
        add_child(d, (const corner_set[]){033, 066, 055, 030, 060, 050});
    }
}

/* The span's index, or -1 if there is no memory for it. It sorts the nodes. */
static int claim_span(fr_node_store *store, int *nodes, int count)
{
    assert(count >= 2);
    for (int i = 1; i < count; i++)
        for (int k = i; k > 0 && nodes[k - 1] > nodes[k]; k--) {
            const int lower = nodes[k];
            nodes[k] = nodes[k - 1];
            nodes[k - 1] = lower;
        }

    const int third = count > 2 ? nodes[2] : -1;
    int *first = &store->nodes.items[nodes[0]].first_span;
    for (int at = *first; at; at = store->spans.items[at - 1].next)
        if (store->spans.items[at - 1].second == nodes[1] && store->spans.items[at - 1].third == third)
            return at - 1;

    fr_span *span = FR_LIST_ADD(store->spans);
    if (!span)
        return -1;
    *span = (fr_span){.second = nodes[1], .third = third, .next = *first, .middle = -1};
    *first = (int)store->spans.count;
    return *first - 1;
}

/* The edges of a shape, as in fr_quadratic_shape. */
static fr_quadratic_shape edges_of(fr_shape shape)
{
    return shape == FR_LINE ? (fr_quadratic_shape){.count = 1, .edges = "01"} : fr_quadratic_shapes[shape];
}

/* The share of an edge's bend that a point has, given the corners' shape functions there. */
static double share_of_bend(fr_shape shape, int a, int b, const double *weights)
{
    double in_simplex = 0; /* the one that the edge lies in */
    for (int k = 0; k < fr_shapes[shape].corners; k++) {
        bool is_in = true;
        for (int factor = 0; factor < 3 && places[shape][factor]; factor++) {
            const char *place = places[shape][factor];
            is_in &= place[a] != place[b] || place[k] == place[a];
        }
        in_simplex += is_in ? weights[k] : 0;
    }
    return in_simplex > 0 ? 4 * weights[a] * weights[b] / in_simplex : 0;
}

/* How far the parent's curved edges move the point that is half way between the middles of two sets. */
static fr_status find_bend(fr_node_store *store, const division *d, corner_set one, corner_set other, double bend[3],
                           fr_error *err)
{
    double weights[FR_MAX_CORNERS] = {0};
    for (int k = 0; k < fr_shapes[d->shape].corners; k++)
        weights[k] =
            0.5 * (one >> k & 1U) / __builtin_popcount(one) + 0.5 * (other >> k & 1U) / __builtin_popcount(other);

    const fr_quadratic_shape edges = edges_of(d->shape);
    bend[0] = bend[1] = bend[2] = 0;
    for (int edge = 0; store->follows_curves && edge < edges.count; edge++) {
        const int a = fr_end_of_edge(edges.edges, edge, 0), b = fr_end_of_edge(edges.edges, edge, 1);
        const int span = claim_span(store, (int[]){d->corners[a], d->corners[b]}, 2);
        if (span < 0)
            return FR_NO_MEMORY(err);
        for (int axis = 0; axis < 3; axis++)
            bend[axis] += share_of_bend(d->shape, a, b, weights) * store->spans.items[span].bend[axis];
    }
    return FR_OK;
}

static fr_status add_node(fr_node_store *store, const division *d, corner_set set, fr_error *err)
{
    fr_tree_node made = {.twin = (int)store->nodes.count, .rotations = 1};
    double bend[3] = {0};
    if (store->follows_curves)
        FR_TRY(find_bend(store, d, set, set, bend, err));
    middle_of(store, d, set, made.at);
    for (int axis = 0; axis < 3; axis++)
        made.at[axis] += bend[axis];
    for (int k = 0; k < fr_shapes[d->shape].corners; k++)
        if (set >> k & 1U)
            made.rotations &= store->nodes.items[d->corners[k]].rotations;

    fr_tree_node *node = FR_LIST_ADD(store->nodes);
    if (!node)
        return FR_NO_MEMORY(err);
    *node = made;
    return FR_OK;
}

/* A neighbour may have made it already. */
static fr_status claim_node(fr_node_store *store, const division *d, corner_set set, int *node, fr_error *err)
{
    int nodes[FR_MAX_CORNERS] = {0}, count = 0;
    for (int k = 0; k < fr_shapes[d->shape].corners; k++)
        if (set >> k & 1U)
            nodes[count++] = d->corners[k];
    *node = nodes[0];
    if (count == 1)
        return FR_OK;

    *node = (int)store->nodes.count;
    if (count == FR_MAX_CORNERS) /* a hexahedron's centre is its own */
        return add_node(store, d, set, err);

    const int span = claim_span(store, nodes, count);
    if (span < 0)
        return FR_NO_MEMORY(err);
    if (store->spans.items[span].middle < 0) {
        FR_TRY(add_node(store, d, set, err));
        store->spans.items[span].middle = *node;
    }
    *node = store->spans.items[span].middle;
    return FR_OK;
}

/* So that the child follows its parent's curves. */
static fr_status bend_edges(fr_node_store *store, const division *d, const corner_set *sets, const int *nodes,
                            fr_error *err)
{
    const fr_quadratic_shape edges = edges_of(d->shape);
    for (int edge = 0; edge < edges.count; edge++) {
        const int a = fr_end_of_edge(edges.edges, edge, 0), b = fr_end_of_edge(edges.edges, edge, 1);
        double at_a[3], at_b[3], midway[3];
        FR_TRY(find_bend(store, d, sets[a], sets[a], at_a, err));
        FR_TRY(find_bend(store, d, sets[b], sets[b], at_b, err));
        FR_TRY(find_bend(store, d, sets[a], sets[b], midway, err));
        const int index = claim_span(store, (int[]){nodes[a], nodes[b]}, 2);
        if (index < 0)
            return FR_NO_MEMORY(err);

        fr_span *span = &store->spans.items[index];
        if (span->is_bent)
            continue;
        for (int axis = 0; axis < 3; axis++)
            span->bend[axis] = midway[axis] - (at_a[axis] + at_b[axis]) / 2;
        span->is_bent = fr_dot3(span->bend, span->bend) > 0;
    }
    return FR_OK;
}

static fr_status make_children(fr_node_store *store, const division *d, fr_children *children, fr_error *err)
{
    int node_of[1 << FR_MAX_CORNERS]; /* by set */
    memset(node_of, -1, sizeof *node_of << fr_shapes[d->shape].corners);
    children->count = d->count;
    for (int child = 0; child < d->count; child++) {
        for (int k = 0; k < fr_shapes[d->shape].corners; k++) {
            const corner_set set = d->sets[child][k];
            if (node_of[set] < 0)
                FR_TRY(claim_node(store, d, set, &node_of[set], err));
            children->nodes[child][k] = node_of[set];
        }
        if (store->follows_curves)
            FR_TRY(bend_edges(store, d, d->sets[child], children->nodes[child], err));
    }
    return FR_OK;
}

fr_status fr_split_evenly(fr_node_store *store, fr_shape shape, const int *corners, fr_children *children,
                          fr_error *err)
{
    assert(places[shape][0]);
    division d = {.shape = shape, .corners = corners};
    divide_evenly(store, &d);
    return make_children(store, &d, children, err);
}

fr_status fr_split_along(fr_node_store *store, const int corners[4], fr_children *children, fr_error *err)
{
    const division d = {
        .shape = FR_QUAD, .corners = corners, .count = 2, .sets = {{0x1, 0x3, 0xc, 0x8}, {0x3, 0x2, 0x4, 0xc}}};
    return make_children(store, &d, children, err);
}

static bool is_convex_quad(const fr_mesh *mesh, const int corners[4])
{
    bool is_convex = true;
    for (int k = 0; k < 4; k++) {
        double in[3], out[3];
        fr_subtract3(mesh->nodes[corners[(k + 1) % 4]], mesh->nodes[corners[k]], in);
        fr_subtract3(mesh->nodes[corners[(k + 2) % 4]], mesh->nodes[corners[(k + 1) % 4]], out);
        is_convex &= in[0] * out[1] > in[1] * out[0];
    }
    return is_convex;
}

bool fr_cell_can_split(const fr_mesh *mesh, int cell)
{
    const fr_shape shape = mesh->shapes[cell];
    const int *corners = mesh->cell_nodes + mesh->cell_start[cell];
    for (int k = 0; k < fr_shapes[shape].corners; k++)
        for (int earlier = 0; earlier < k; earlier++)
            if (corners[earlier] == corners[k])
                return false;
    return shape == FR_QUAD ? is_convex_quad(mesh, corners) : shape != FR_PYRAMID;
}

fr_status fr_node_store_init(fr_node_store *store, const fr_mesh *root, bool follows_curves, fr_error *err)
{
    *store = (fr_node_store){.follows_curves = follows_curves && root->edge_offset_count > 0};
    for (int i = 0; i < root->node_count; i++) {
        fr_tree_node *node = FR_LIST_ADD(store->nodes);
        if (!node)
            return FR_NO_MEMORY(err);
        *node = (fr_tree_node){.twin = root->node_twin[i], .rotations = root->node_rotations[i] != 0};
        memcpy(node->at, root->nodes[i], sizeof node->at);
    }

    for (int i = 0; store->follows_curves && i < root->edge_offset_count; i++) {
        fr_edge_offset edge = root->edge_offsets[i];
        const int span = claim_span(store, edge.nodes, 2);
        if (span < 0)
            return FR_NO_MEMORY(err);
        store->spans.items[span].is_bent = true;
        memcpy(store->spans.items[span].bend, edge.by, sizeof edge.by);
    }
    return FR_OK;
}

void fr_node_store_free(fr_node_store *store)
{
    free(store->nodes.items);
    free(store->spans.items);
}

fr_status fr_node_store_give_edges(const fr_node_store *store, fr_mesh *mesh, fr_error *err)
{
    if (!store->follows_curves)
        return FR_OK;
    mesh->edge_offsets = FR_NEW(&mesh->pool, fr_edge_offset, store->spans.count);
    FR_TRY(fr_pool_check(&mesh->pool, err));

    for (int node = 0; node < (int)store->nodes.count; node++)
        for (int at = store->nodes.items[node].first_span; at; at = store->spans.items[at - 1].next) {
            const fr_span *span = &store->spans.items[at - 1];
            if (!span->is_bent)
                continue;
            fr_edge_offset *edge = &mesh->edge_offsets[mesh->edge_offset_count++];
            *edge = (fr_edge_offset){.nodes = {node, span->second}};
            memcpy(edge->by, span->bend, sizeof edge->by);
        }
    qsort(mesh->edge_offsets, (size_t)mesh->edge_offset_count, sizeof *mesh->edge_offsets, fr_edge_offset_order);
    return FR_OK;
}
