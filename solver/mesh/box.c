#include "mesh/box.h"

#include "base/hash.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>

static int node_at(const fr_box *box, int i, int j)
{
    return j * (box->cells[0] + 1) + i;
}

static bool is_split(const fr_box *box, int square)
{
    return box->shape == FR_BOX_TRI || (box->shape == FR_BOX_MIXED && fr_uniform(~(uint64_t)square) < 0.5);
}

static void place_nodes(const fr_box *box, fr_mesh *mesh)
{
    const int nx = box->cells[0], ny = box->cells[1];
    for (int j = 0; j <= ny; j++)
        for (int i = 0; i <= nx; i++) {
            const int node = node_at(box, i, j);
            const bool inside = i > 0 && i < nx && j > 0 && j < ny;
            const double reach = inside ? box->jitter * sqrt(fr_uniform(2 * (uint64_t)node)) : 0;
            const double angle = 2 * M_PI * fr_uniform(2 * (uint64_t)node + 1);
            const double share[] = {(i + reach * cos(angle)) / nx, (j + reach * sin(angle)) / ny};
            for (int d = 0; d < 2; d++)
                mesh->nodes[node][d] = (1 - share[d]) * box->min[d] + share[d] * box->max[d];
        }
}

static void add_cell(fr_mesh *mesh, int cell, int corners, const int *nodes)
{
    mesh->shapes[cell] = corners == 3 ? FR_TRIANGLE : FR_QUAD;
    memcpy(&mesh->cell_nodes[mesh->cell_start[cell]], nodes, (size_t)corners * sizeof *nodes);
    mesh->cell_start[cell + 1] = mesh->cell_start[cell] + corners;
}

static void place_cells(const fr_box *box, fr_mesh *mesh)
{
    int cell = 0;
    for (int square = 0; square < box->cells[0] * box->cells[1]; square++) {
        const int a = node_at(box, square % box->cells[0], square / box->cells[0]), d = a + box->cells[0] + 1;
        const int ring[] = {a, a + 1, d + 1, d, a};
        if (is_split(box, square)) {
            add_cell(mesh, cell++, 3, ring);
            add_cell(mesh, cell++, 3, ring + 2);
        } else {
            add_cell(mesh, cell++, 4, ring);
        }
    }
}

static fr_status connect_box(const fr_box *box, fr_mesh *mesh, fr_error *err)
{
    const int nx = box->cells[0], ny = box->cells[1];
    fr_marked_face *marked = calloc(2 * ((size_t)nx + (size_t)ny), sizeof *marked);
    if (!marked)
        return FR_NO_MEMORY(err);
    fr_periodic_pair pairs[2] = {{0}};
    fr_mesh_boundary boundary = {.marked = marked, .pairs = pairs};
    for (int end = 0; end < 2; end++) {
        for (int j = 0; j < ny; j++)
            marked[boundary.marked_count++] =
                (fr_marked_face){end, {node_at(box, end * nx, j), node_at(box, end * nx, j + 1)}};
        for (int i = 0; i < nx; i++)
            marked[boundary.marked_count++] =
                (fr_marked_face){2 + end, {node_at(box, i, end * ny), node_at(box, i + 1, end * ny)}};
    }
    for (int d = 0; d < 2; d++) {
        fr_format(mesh->patches[mesh->patch_count++].name, FR_NAME_SIZE, "%cmin", "xy"[d]);
        fr_format(mesh->patches[mesh->patch_count++].name, FR_NAME_SIZE, "%cmax", "xy"[d]);
        if (box->periodic[d]) {
            fr_periodic_pair *pair = &pairs[boundary.pair_count++];
            *pair = (fr_periodic_pair){.from = 2 * d, .to = 2 * d + 1};
            mesh->period[d] = pair->shift[d] = box->max[d] - box->min[d];
        }
    }
    const fr_status status = fr_mesh_connect(mesh, &boundary, err);
    free(marked);
    return status;
}

fr_status fr_mesh_box(const fr_box *box, fr_mesh **out, fr_error *err)
{
    fr_box plane = *box;
    if (box->dim == 1) {
        plane.cells[1] = 1;
        plane.max[1] = (box->max[0] - box->min[0]) / box->cells[0] / 2;
        plane.min[1] = -plane.max[1];
        plane.periodic[1] = true;
    }
    const int squares = plane.cells[0] * plane.cells[1];
    int split = 0;
    for (int square = 0; square < squares; square++)
        split += is_split(&plane, square);
    const int nodes = node_at(&plane, plane.cells[0], plane.cells[1]) + 1;
    FR_TRY(fr_mesh_allocate(2, nodes, squares + split, 4 * squares + 2 * split, out, err));
    place_nodes(&plane, *out);
    place_cells(&plane, *out);
    const fr_status status = connect_box(&plane, *out, err);
    if (status != FR_OK)
        fr_mesh_destroy(out);
    return status;
}
