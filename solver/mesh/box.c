#include "mesh/box.h"

#include "base/hash.h"
#include "base/text.h"
#include "mesh/periodic.h"

#include <assert.h>
#include <math.h>

/* How a square or a cube is cut into cells. */
typedef struct {
    fr_shape shape;
    int count;
    int corners[6][FR_MAX_CORNERS]; /* each cell's among those of the square or the cube, in VTK's order */
} division;

static const division whole_square = {.shape = FR_QUAD, .count = 1, .corners = {{0, 1, 2, 3}}};
static const division halved_square = {.shape = FR_TRIANGLE, .count = 2, .corners = {{0, 1, 2}, {2, 3, 0}}};
static const division whole_cube = {.shape = FR_HEXAHEDRON, .count = 1, .corners = {{0, 1, 2, 3, 4, 5, 6, 7}}};
static const division halved_cube = {
    .shape = FR_PRISM, .count = 2, .corners = {{0, 2, 1, 4, 6, 5}, {2, 0, 3, 6, 4, 7}}};
/* All about one diagonal, so that neighbouring cubes fit. */
static const division six_tetrahedra = {
    .shape = FR_TETRAHEDRON,
    .count = 6,
    .corners = {{0, 1, 2, 6}, {0, 2, 3, 6}, {0, 3, 7, 6}, {0, 7, 4, 6}, {0, 4, 5, 6}, {0, 5, 1, 6}}};

/* The box as it is generated: with its refinements in its counts of cells, and a strip given its height. */
static fr_box in_full(const fr_box *box)
{
    fr_box full = *box;
    for (int d = 0; d < 3; d++)
        full.cells[d] = d < box->dim ? box->cells[d] << box->refinements : 1;

    if (box->dim == 1) { /* it keeps its height when it is refined, and with that its totals */
        full.max[1] = (box->max[0] - box->min[0]) / box->cells[0] / 2;

        full.min[1] = -full.max[1];
        full.periodic[1] = true;
    }
    return full;
}

/* A square is divided as the unrefined one that it lies in. */
static const division *division_of(const fr_box *box, int square)
{
    const int i = square % box->cells[0] >> box->refinements;
    const int j = square / box->cells[0] % box->cells[1] >> box->refinements;
    const int column = i + j * (box->cells[0] >> box->refinements);
    bool halved = box->shape != FR_BOX_QUAD && box->shape != FR_BOX_HEX;
    if (box->shape == FR_BOX_MIXED)
        halved = fr_uniform(~(uint64_t)column) < 0.5;

    if (box->dim < 3)
        return halved ? &halved_square : &whole_square;
    if (box->shape == FR_BOX_TET)
        return &six_tetrahedra;
    return halved ? &halved_cube : &whole_cube;
}

int fr_box_max_cells_per_square(const fr_box *box)
{
    if (box->shape == FR_BOX_QUAD || box->shape == FR_BOX_HEX)
        return 1;
    return box->shape == FR_BOX_TET && box->dim == 3 ? six_tetrahedra.count : halved_square.count;
}

/* A node's move, in cells: random in a disc or, in 3D, in a ball that is small enough to fold no tetrahedron. */
static void jitter_of(const fr_box *box, uint64_t node, double move[3])
{
    const double height = box->dim < 3 ? 0 : 2 * fr_uniform(~node * 3) - 1;
    const double size = fr_uniform(2 * node);
    const double reach = box->jitter * (box->dim < 3 ? sqrt(size) : 0.75 * cbrt(size));

    const double angle = 2 * M_PI * fr_uniform(2 * node + 1);
    const double across = reach * sqrt(1 - height * height);
    move[0] = across * cos(angle);
    move[1] = across * sin(angle);
    move[2] = reach * height;
}

/* How many nodes further on the next one along an axis is. */
static int node_stride(const fr_box *box, int axis)
{
    int stride = 1;
    for (int d = 0; d < axis; d++)
        stride *= box->cells[d] + 1;
    return stride;
}

static int node_index(const fr_box *box, int node, int axis)
{
    return node / node_stride(box, axis) % (box->cells[axis] + 1);
}

static void place_nodes(const fr_box *box, fr_mesh *mesh)
{
    const int dim = box->dim == 3 ? 3 : 2;
    for (int node = 0; node < mesh->node_count; node++) {
        const int index[3] = {node_index(box, node, 0), node_index(box, node, 1), node_index(box, node, 2)};
        double move[3] = {0};
        bool inside = box->jitter > 0;
        for (int d = 0; d < dim; d++)
            inside &= index[d] > 0 && index[d] < box->cells[d];
        if (inside)
            jitter_of(box, (uint64_t)node, move);

        for (int d = 0; d < dim; d++) {
            const double share = (index[d] + move[d]) / box->cells[d];
            mesh->nodes[node][d] = (1 - share) * box->min[d] + share * box->max[d];
        }
    }
}

/* The last axis along which a node lies between two of the unrefined box's, or -1 if it is one of those. */
static int axis_of_interpolation(const fr_box *box, int node)
{
    int axis = box->dim - 1;
    while (axis >= 0 && node_index(box, node, axis) % (1 << box->refinements) == 0)
        axis--;
    return axis;
}

static void interpolate_node(const fr_box *box, int node, int axis, fr_mesh *mesh)
{
    const int parts = 1 << box->refinements, part = node_index(box, node, axis) % parts;
    const int below = node - part * node_stride(box, axis), above = below + parts * node_stride(box, axis);
    for (int d = 0; d < 3; d++)
        mesh->nodes[node][d] = mesh->nodes[below][d] + (mesh->nodes[above][d] - mesh->nodes[below][d]) * part / parts;
}

/* The unrefined box's nodes are moved, and the others follow an axis at a time, so that refined cells still nest. */
static fr_status map_nodes(const fr_box *box, const fr_box_map *map, fr_mesh *mesh, fr_error *err)
{
    for (int node = 0; node < mesh->node_count; node++)
        if (axis_of_interpolation(box, node) < 0)
            FR_TRY(map->move(map->context, mesh->nodes[node], err));

    for (int axis = 0; axis < box->dim; axis++)
        for (int node = 0; node < mesh->node_count; node++)
            if (axis_of_interpolation(box, node) == axis)
                interpolate_node(box, node, axis, mesh);
    return FR_OK;
}

static void place_cells(const fr_box *box, int squares, fr_mesh *mesh)
{
    const int nx = box->cells[0], ny = box->cells[1];
    const int row = nx + 1;
    const int layer = row * (ny + 1);
    const int step[FR_MAX_CORNERS] = {0, 1, row + 1, row, layer, layer + 1, layer + row + 1, layer + row};

    int cell = 0, used = 0;
    for (int square = 0; square < squares; square++) {
        const int first = square % nx + square / nx % ny * row + square / (nx * ny) * layer;
        const division *pieces = division_of(box, square);
        for (int piece = 0; piece < pieces->count; piece++) {
            for (int k = 0; k < fr_shapes[pieces->shape].corners; k++)
                mesh->cell_nodes[used++] = first + step[pieces->corners[piece][k]];
            mesh->shapes[cell++] = (uint8_t)pieces->shape;
            mesh->cell_start[cell] = used;
        }
    }
}

/* The patch of an outer face: the side of the box that holds all its nodes. */
static int side_of_box(const fr_box *box, const fr_face *face)
{
    for (int side = 0; side < 6; side++) {
        const int axis = side / 2, end = side % 2 ? box->cells[axis] : 0;
        bool holds = true;
        for (int k = 0; k < FR_MAX_FACE_NODES && face->nodes[k] >= 0; k++)
            holds &= node_index(box, face->nodes[k], axis) == end;
        if (holds)
            return side;
    }
    assert(!"an outer face lies on a side");
    return 0;
}

static fr_status name_and_join(const fr_box *box, bool is_mapped, fr_mesh *mesh, fr_error *err)
{
    mesh->patch_count = 2 * mesh->dim;
    for (int p = 0; p < mesh->patch_count; p++)
        fr_format(mesh->patches[p].name, FR_PATCH_NAME_SIZE, "%c%s", "xyz"[p / 2], p % 2 ? "max" : "min");

    FR_TRY(fr_mesh_find_faces(mesh, NULL, 0, err));
    for (fr_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++)
        if (face->right < 0) {
            mesh->patches[face->patch].faces--;
            face->patch = side_of_box(box, face);
            mesh->patches[face->patch].faces++;
        }

    /* A map may have sheared or turned the two ends. */
    for (int d = 0; d < mesh->dim; d++)
        if (box->periodic[d])
            FR_TRY(is_mapped ? fr_mesh_join_groups(mesh, 2 * d, 2 * d + 1, err) : fr_mesh_join_axis(mesh, d, err));
    fr_mesh_finish(mesh);
    return FR_OK;
}

fr_status fr_mesh_mapped_box(const fr_box *box, const fr_box_map *map, fr_mesh **out, fr_error *err)
{
    const fr_box full = in_full(box);
    const int dim = box->dim < 3 ? 2 : 3;
    int squares = 1, nodes = 1;
    for (int d = 0; d < dim; d++) {
        squares *= full.cells[d];
        nodes *= full.cells[d] + 1;
    }

    int cells = 0, corners = 0;
    for (int square = 0; square < squares; square++) {
        const division *pieces = division_of(&full, square);
        cells += pieces->count;
        corners += pieces->count * fr_shapes[pieces->shape].corners;
    }

    FR_TRY(fr_mesh_allocate(dim, nodes, cells, corners, out, err));
    place_nodes(&full, *out);
    place_cells(&full, squares, *out);
    fr_status status = map ? map_nodes(&full, map, *out, err) : FR_OK;
    if (status == FR_OK)
        status = name_and_join(&full, map != NULL, *out, err);
    if (status != FR_OK)
        fr_mesh_destroy(out);
    return status;
}

fr_status fr_mesh_box(const fr_box *box, fr_mesh **out, fr_error *err)
{
    return fr_mesh_mapped_box(box, NULL, out, err);
}

fr_status fr_box_check_refinable(const fr_box *box, fr_error *err)
{
    if (box->jitter > 0)
        return FR_FAIL(err, FR_ERR_INPUT, "a box with a mesh.jitter cannot be refined; start with more mesh.cells");
    if (box->dim == 1 && fr_box_max_cells_per_square(box) > 1)
        return FR_FAIL(err, FR_ERR_INPUT, "a strip of triangles cannot be refined; start with more mesh.cells");
    return FR_OK;
}

static const int unit_corners[FR_MAX_CORNERS][3] = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0},
                                                    {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}};

/* The pieces are told apart by the order of a point's coordinates in the unit cube. A corner belongs to the point's
 * piece if it is at 1 along no axis while it is at 0 along one on which the point lies further. */
static int piece_holding(const division *pieces, const double point[3])
{
    const int ordered_axes = pieces->shape == FR_TETRAHEDRON ? 3 : 2;
    for (int piece = 0; piece < pieces->count - 1; piece++) {
        bool holds = true;
        for (int k = 0; k < fr_shapes[pieces->shape].corners; k++) {
            const int *corner = unit_corners[pieces->corners[piece][k]];
            for (int a = 0; a < ordered_axes; a++)
                for (int b = 0; b < ordered_axes; b++)
                    holds &= corner[a] <= corner[b] || point[a] > point[b];
        }
        if (holds)
            return piece;
    }
    return pieces->count - 1;
}

/* A walk over a box's squares, which knows the number of each one's first cell. */
typedef struct {
    fr_box box;
    int square;
    fr_global first_cell;
} walk;

static void walk_to(walk *w, int square)
{
    for (; w->square < square; w->square++)
        w->first_cell += division_of(&w->box, w->square)->count;
    for (; w->square > square; w->square--)
        w->first_cell -= division_of(&w->box, w->square - 1)->count;
}

void fr_box_find_parents(const fr_box *box, const fr_global *cells, int count, fr_global *parents)
{
    assert(box->refinements > 0);
    fr_box before = *box;
    before.refinements--;
    walk fine = {.box = in_full(box)}, coarse = {.box = in_full(&before)};
    const int *counts = fine.box.cells;

    for (int i = 0; i < count; i++) {
        assert(cells[i] >= fine.first_cell);
        while (cells[i] >= fine.first_cell + division_of(&fine.box, fine.square)->count)
            walk_to(&fine, fine.square + 1);
        const int index[3] = {fine.square % counts[0], fine.square / counts[0] % counts[1],
                              fine.square / (counts[0] * counts[1])};
        walk_to(&coarse, index[0] / 2 + coarse.box.cells[0] * (index[1] / 2 + coarse.box.cells[1] * (index[2] / 2)));

        const division *pieces = division_of(&fine.box, fine.square);
        const int *corners = pieces->corners[cells[i] - fine.first_cell];
        const int corner_count = fr_shapes[pieces->shape].corners;
        double centre[3] = {0}; /* in the coarse square */
        for (int d = 0; d < 3; d++)
            for (int k = 0; k < corner_count; k++)
                centre[d] += (index[d] % 2 + unit_corners[corners[k]][d]) / (2.0 * corner_count);
        parents[i] = coarse.first_cell + piece_holding(pieces, centre);
    }
}
