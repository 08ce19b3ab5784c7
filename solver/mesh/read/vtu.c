/* A mesh in VTK's XML format for unstructured grids. It names no boundaries. */
#include "mesh/read/raw_mesh.h"
#include "mesh/read/vtk_types.h"
#include "mesh/read/vtu_outline.h"

static void add_cells(fr_raw_mesh *raw, const fr_vtu_piece *p, const fr_vtu_lists *lists, size_t first_node)
{
    double *const *arrays = lists->values;
    fr_scanner *s = raw->scanner;
    s->line = 0;
    for (size_t cell = 0, start = 0; cell < p->cells && s->status == FR_OK; cell++) {
        const double type = arrays[FR_VTU_TYPES][cell], end = arrays[FR_VTU_OFFSETS][cell];
        const size_t nodes = end > (double)start && end <= (double)lists->corners ? (size_t)end - start : 0;
        const fr_shape shape = fr_vtk_shape(type, nodes);
        if (!shape || nodes < (size_t)fr_shapes[shape].corners) {
            fr_scan_fail(s,
                         "cell %zu has VTK's type %g and %zu nodes; use triangles, quads, tetrahedra, hexahedra, "
                         "prisms or pyramids",
                         cell, type, nodes);
            return;
        }

        const int count = fr_shapes[shape].corners;
        const int edges = fr_quadratic_shapes[shape].count;
        const bool is_quadratic = fr_vtk_has_middles(type) && nodes >= (size_t)count + edges;
        int64_t corners[FR_MAX_CORNERS + FR_MAX_EDGES];
        for (int k = 0; k < count + is_quadratic * edges; k++) {
            const double node = arrays[FR_VTU_CONNECTIVITY][start + (size_t)fr_vtk_node(type, k)];
            if (!(node >= 0 && node < (double)p->points))
                fr_scan_fail(s, "cell %zu has the point %g, and there are %zu points", cell, node, p->points);
            corners[k] = s->status == FR_OK ? (int64_t)first_node + (int64_t)node : 0;
        }

        fr_raw_mesh_add_element(raw, (int64_t)raw->elements.count, shape, -1, corners);
        if (is_quadratic)
            fr_raw_mesh_add_edges(raw, shape, NULL, corners, corners + count);
        start += nodes;
    }
}

static void add_piece(fr_raw_mesh *raw, const fr_vtu_outline *outline, const fr_vtu_piece *p)
{
    fr_scanner *s = raw->scanner;
    const size_t first_node = raw->nodes.count;
    fr_vtu_lists lists;
    fr_vtu_lists_decode(s, outline, p, &lists);

    for (size_t i = 0; i < p->points && s->status == FR_OK; i++) {
        const double *at = lists.values[FR_VTU_POINTS] + lists.axes * i;
        fr_raw_mesh_add_node(raw, (int64_t)(first_node + i),
                             (const double[]){at[0], at[1], lists.axes == 3 ? at[2] : 0});
    }
    if (s->status == FR_OK)
        add_cells(raw, p, &lists, first_node);
    fr_vtu_lists_free(&lists);
}

static void warn_of_faces(fr_raw_mesh *raw)
{
    size_t counts[4] = {0}; /* by dimension */
    for (size_t i = 0; i < raw->elements.count; i++)
        counts[fr_shapes[raw->elements.items[i].shape].dim]++;

    const size_t lower = counts[0] + counts[1] + (counts[3] ? counts[2] : 0);
    if (lower)
        fr_mesh_warn(&raw->warnings,
                     "the file's %zu elements of lower dimension are not used, since VTU has no names for boundaries; "
                     "to keep its groups, export the mesh as Gmsh, SU2, Gambit or CGNS",
                     lower);
}

void fr_read_vtu(fr_raw_mesh *raw)
{
    fr_vtu_outline outline;
    fr_vtu_outline_read(raw->scanner, &outline);
    for (size_t i = 0; i < outline.pieces.count; i++)
        if (outline.pieces.items[i].cells)
            add_piece(raw, &outline, &outline.pieces.items[i]);

    warn_of_faces(raw);
    raw->in_pieces = true; /* some writers give each cell points of its own */
    fr_vtu_outline_free(&outline);
}
