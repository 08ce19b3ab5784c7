#include "store/vtk_grid.h"

#include "mesh/quadrature.h"
#include "store/prisms.h"

#include <assert.h>
#include <string.h>

static fr_status convert_prisms(const fr_mesh *mesh, fr_pool *pool, fr_vtk_grid *g, fr_error *err)
{
    fr_vtk_cells cells = {.count = mesh->cell_count, .start = mesh->cell_start, .types = mesh->shapes};
    if (!fr_has_prisms(&cells))
        return FR_OK;
    cells.corners = g->corners = FR_NEW(pool, int, g->corner_count);
    cells.types = g->types = FR_NEW(pool, uint8_t, mesh->cell_count);
    FR_TRY(fr_pool_check(pool, err));

    memcpy(cells.corners, mesh->cell_nodes, g->corner_count * sizeof(int));
    memcpy(cells.types, mesh->shapes, (size_t)mesh->cell_count);
    fr_prisms_to_lagrange(&cells);
    return FR_OK;
}

/* A Lagrange wedge of second order has a prism's nodes in mirrored order, and then the centres of its three quads. */
enum { PRISM_NODES = 15, PRISM_QUADS = 3 };
static const int wedge_nodes[PRISM_NODES] = {0, 2, 1, 3, 5, 4, 8, 7, 6, 11, 10, 9, 12, 14, 13};
static const struct {
    int corners[4], middles[4];
} wedge_quads[PRISM_QUADS] = {
    {{0, 1, 4, 3}, {6, 13, 9, 12}}, {{1, 2, 5, 4}, {7, 14, 10, 13}}, {{2, 0, 3, 5}, {8, 12, 11, 14}}};

static int nodes_in_file(fr_shape shape)
{
    return fr_quadratic_nodes(shape) + (shape == FR_PRISM ? PRISM_QUADS : 0);
}

/* From one cell's values at our nodes to those at the file's. A quad's centre is exact for a quadratic. */
static void convert_values(fr_shape shape, size_t components, const double *ours, double *theirs)
{
    for (int node = 0; node < fr_quadratic_nodes(shape); node++) {
        const int source = shape == FR_PRISM ? wedge_nodes[node] : node;
        memcpy(theirs + node * components, ours + source * components, components * sizeof *ours);
    }
    if (shape != FR_PRISM)
        return;

    for (int quad = 0; quad < PRISM_QUADS; quad++)
        for (size_t i = 0; i < components; i++) {
            double centre = 0;
            for (int k = 0; k < 4; k++) {
                centre += theirs[wedge_quads[quad].middles[k] * components + i] / 2;
                centre -= theirs[wedge_quads[quad].corners[k] * components + i] / 4;
            }
            theirs[(PRISM_NODES + quad) * components + i] = centre;
        }
}

/* Gives each cell its second-order form, with nodes of its own. */
static fr_status take_apart(const fr_mesh *mesh, fr_pool *pool, fr_vtk_grid *g, fr_error *err)
{
    size_t count = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        count += (size_t)nodes_in_file(mesh->shapes[cell]);
    *g = (fr_vtk_grid){.node_count = count,
                       .corner_count = count,
                       .nodes = fr_pool_alloc(pool, count, sizeof *g->nodes),
                       .corners = FR_NEW(pool, int, count),
                       .starts = FR_NEW(pool, int, mesh->cell_count + 1),
                       .types = FR_NEW(pool, uint8_t, mesh->cell_count)};
    if (fr_has_prisms(&(fr_vtk_cells){.count = mesh->cell_count, .types = mesh->shapes}))
        g->converted = FR_NEW(pool, double, 3 * count);
    FR_TRY(fr_pool_check(pool, err));

    int used = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const fr_shape shape = mesh->shapes[cell];
        double places[3 * (FR_MAX_CORNERS + FR_MAX_EDGES)];
        for (int node = 0; node < fr_quadratic_nodes(shape); node++)
            fr_quadratic_node(mesh, cell, node, places + 3 * (size_t)node);
        convert_values(shape, 3, places, (double *)(g->nodes + used));

        used += nodes_in_file(shape);
        g->starts[cell + 1] = used;
        g->types[cell] = (uint8_t)(shape == FR_PRISM ? FR_LAGRANGE_WEDGE : fr_quadratic_shapes[shape].type);
    }
    for (int node = 0; node < used; node++)
        g->corners[node] = node;
    return FR_OK;
}

fr_status fr_vtk_grid_init(fr_vtk_grid *grid, const fr_frame *frame, fr_pool *pool, fr_error *err)
{
    const fr_mesh *mesh = frame->mesh;
    *grid = (fr_vtk_grid){.node_count = (size_t)mesh->node_count,
                          .corner_count = (size_t)mesh->cell_start[mesh->cell_count],
                          .nodes = mesh->nodes,
                          .corners = mesh->cell_nodes,
                          .starts = mesh->cell_start,
                          .types = mesh->shapes};
    return frame->fetch_at_nodes ? take_apart(mesh, pool, grid, err) : convert_prisms(mesh, pool, grid, err);
}

static void convert_field(const fr_mesh *mesh, size_t components, const double *ours, double *theirs)
{
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        convert_values(mesh->shapes[cell], components, ours, theirs);
        ours += components * fr_quadratic_nodes(mesh->shapes[cell]);
        theirs += components * nodes_in_file(mesh->shapes[cell]);
    }
}

fr_status fr_vtk_grid_fetch(const fr_vtk_grid *grid, const fr_frame *frame, const fr_frame_array *array,
                            const double **values, fr_error *err)
{
    assert(array->at_nodes && array->components <= 3);
    FR_TRY(frame->fetch_at_nodes(frame->context, array->name, values, err));
    if (grid->converted) {
        convert_field(frame->mesh, (size_t)array->components, *values, grid->converted);
        *values = grid->converted;
    }
    return FR_OK;
}
