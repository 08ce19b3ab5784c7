#include "mesh/box.h"

#include "base/hash.h"
#include "base/text.h"
#include "mesh/periodic.h"

#include <math.h>

typedef struct {
    int shape, count, corners[6][FR_MAX_CORNERS]; /* of the square or the cube, in VTK's order */
} division;

static const division whole_square = {FR_QUAD, 1, {{0, 1, 2, 3}}},
                      halved_square = {FR_TRIANGLE, 2, {{0, 1, 2}, {2, 3, 0}}};
static const division whole_cube = {FR_HEXAHEDRON, 1, {{0, 1, 2, 3, 4, 5, 6, 7}}};
static const division halved_cube = {FR_PRISM, 2, {{0, 2, 1, 4, 6, 5}, {2, 0, 3, 6, 4, 7}}};
/* All about one diagonal, so that neighbouring cubes fit. */
static const division six_tetrahedra = {
    FR_TETRAHEDRON, 6, {{0, 1, 2, 6}, {0, 2, 3, 6}, {0, 3, 7, 6}, {0, 7, 4, 6}, {0, 4, 5, 6}, {0, 5, 1, 6}}};

static const division *division_of(const fr_box *box, int square)
{
    const int column = square % (box->cells[0] * box->cells[1]);
    const bool halved = box->shape == FR_BOX_MIXED ? fr_uniform(~(uint64_t)column) < 0.5
                                                   : box->shape != FR_BOX_QUAD && box->shape != FR_BOX_HEX;
    if (box->dim < 3)
        return halved ? &halved_square : &whole_square;
    return box->shape == FR_BOX_TET ? &six_tetrahedra : halved ? &halved_cube : &whole_cube;
}

int fr_box_most_pieces(const fr_box *box)
{
    return box->shape == FR_BOX_QUAD || box->shape == FR_BOX_HEX ? 1
           : box->shape == FR_BOX_TET && box->dim == 3           ? 6
                                                                 : 2;
}

/* In the disc or, in 3D, in a ball that is small enough to fold no tetrahedron. */
static void jitter_of(const fr_box *box, uint64_t node, double move[3])
{
    const double height = box->dim < 3 ? 0 : 2 * fr_uniform(~node * 3) - 1, size = fr_uniform(2 * node);
    const double reach = box->jitter * (box->dim < 3 ? sqrt(size) : 0.75 * cbrt(size));
    const double angle = 2 * M_PI * fr_uniform(2 * node + 1), across = reach * sqrt(1 - height * height);
    move[0] = across * cos(angle);
    move[1] = across * sin(angle);
    move[2] = reach * height;
}

static void place_nodes(const fr_box *box, fr_mesh *mesh)
{
    const int row = box->cells[0] + 1, layer = row * (box->cells[1] + 1), dim = box->dim == 3 ? 3 : 2;
    for (int node = 0; node < mesh->node_count; node++) {
        const int index[3] = {node % row, node % layer / row, node / layer};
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

static void place_cells(const fr_box *box, int squares, fr_mesh *mesh)
{
    const int nx = box->cells[0], ny = box->cells[1], row = nx + 1, layer = row * (ny + 1);
    const int step[FR_MAX_CORNERS] = {0, 1, row + 1, row, layer, layer + 1, layer + row + 1, layer + row};
    for (int square = 0, cell = 0, used = 0; square < squares; square++) {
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

static fr_status name_and_join(const fr_box *box, fr_mesh *mesh, fr_error *err)
{
    for (int p = 0; p < 2 * mesh->dim; p++)
        fr_format(mesh->patches[mesh->patch_count++].name, FR_PATCH_NAME_SIZE, "%c%s", "xyz"[p / 2],
                  p % 2 ? "max" : "min");
    FR_TRY(fr_mesh_find_faces(mesh, NULL, 0, err));
    for (fr_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++)
        for (int d = 0; face->right < 0 && d < mesh->dim; d++)
            if (fabs(face->normal[d]) > 0.9) {
                mesh->patches[face->patch].faces--;
                face->patch = 2 * d + (face->normal[d] > 0);
                mesh->patches[face->patch].faces++;
            }
    for (int d = 0; d < mesh->dim; d++)
        if (box->periodic[d])
            FR_TRY(fr_mesh_join_axis(mesh, d, err));
    fr_mesh_finish(mesh);
    return FR_OK;
}

fr_status fr_mesh_box(const fr_box *box, fr_mesh **out, fr_error *err)
{
    fr_box full = *box;
    if (box->dim == 1) {
        full.cells[1] = 1;
        full.max[1] = (box->max[0] - box->min[0]) / box->cells[0] / 2;
        full.min[1] = -full.max[1];
        full.periodic[1] = true;
    }
    const int dim = box->dim < 3 ? 2 : 3;
    int squares = 1, nodes = 1, cells = 0, corners = 0;
    for (int d = 0; d < dim; d++) {
        squares *= full.cells[d];
        nodes *= full.cells[d] + 1;
    }
    for (int square = 0; square < squares; square++) {
        const division *pieces = division_of(&full, square);
        cells += pieces->count;
        corners += pieces->count * fr_shapes[pieces->shape].corners;
    }
    FR_TRY(fr_mesh_allocate(dim, nodes, cells, corners, out, err));
    place_nodes(&full, *out);
    place_cells(&full, squares, *out);
    const fr_status status = name_and_join(&full, *out, err);
    if (status != FR_OK)
        fr_mesh_destroy(out);
    return status;
}
