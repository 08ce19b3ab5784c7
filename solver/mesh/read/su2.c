/* SU2's native format. Elements have VTK's types; nodes are numbered from 0 as they come. */
#include "mesh/read/raw_mesh.h"
#include "mesh/read/vtk_types.h"

#include <assert.h>

enum { TEXT = 0, MAX_ORDER = 10 };

/* SU2's own elements of higher order have their nodes on a lattice, row by row and layer by layer. These are the places
 * of VTK's corners on the lattice of order 1. */
static const int lattice_corners[FR_SHAPE_COUNT][FR_MAX_CORNERS][3] = {
    [FR_LINE] = {{0, 0, 0}, {1, 0, 0}},
    [FR_TRIANGLE] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}},
    [FR_QUAD] = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}},
    [FR_TETRAHEDRON] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
    [FR_HEXAHEDRON] = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}},
    [FR_PRISM] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
    [FR_PYRAMID] = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}}};

static bool more_than_comments(fr_scanner *s)
{
    while (fr_scan_accept(s, "%"))
        fr_scan_line(s, NULL, 0);
    return fr_scan_more(s);
}

static bool accept_key(fr_scanner *s, const char *key)
{
    if (!more_than_comments(s) || !fr_scan_accept(s, key))
        return false;
    if (!fr_scan_accept(s, "="))
        fr_scan_fail(s, "%s needs '=' and a value", key);
    return true;
}

static void expect_key(fr_scanner *s, const char *key)
{
    if (!accept_key(s, key))
        fr_scan_fail(s, "%s= should be here; check the count above", key);
}

static int64_t read_count(fr_scanner *s, const char *what)
{
    const int64_t count = fr_scan_count(s, TEXT, what);
    fr_scan_line(s, NULL, 0);
    return count;
}

static void expect_on_line(fr_scanner *s, const char *what)
{
    if (fr_scan_line_is_over(s))
        fr_scan_fail(s, "the line ends where %s should be", what);
}

static int64_t read_node_number(fr_scanner *s)
{
    expect_on_line(s, "a node's number");
    return fr_scan_integer(s, TEXT, "a node's number");
}

static bool is_on_lattice(fr_shape shape, int order, int i, int j, int k)
{
    const int dim = fr_shapes[shape].dim;
    if ((j && dim < 2) || (k && dim < 3))
        return false;
    if (shape == FR_TRIANGLE || shape == FR_PRISM)
        return i + j <= order;
    if (shape == FR_TETRAHEDRON)
        return i + j + k <= order;
    return shape != FR_PYRAMID || (i + k <= order && j + k <= order);
}

static void read_lattice_element(fr_raw_mesh *raw, int64_t tag, fr_shape shape, int order, int patch)
{
    assert(order <= MAX_ORDER);
    int64_t lattice[MAX_ORDER + 1][MAX_ORDER + 1][MAX_ORDER + 1];
    for (int k = 0; k <= order; k++)
        for (int j = 0; j <= order; j++)
            for (int i = 0; i <= order; i++)
                lattice[i][j][k] = is_on_lattice(shape, order, i, j, k) ? read_node_number(raw->scanner) : -1;

    const int(*places)[3] = lattice_corners[shape];
    int64_t corners[FR_MAX_CORNERS] = {0};
    for (int c = 0; c < fr_shapes[shape].corners; c++) {
        const int i = order * places[c][0], j = order * places[c][1], k = order * places[c][2];
        corners[c] = lattice[i][j][k];
    }
    fr_raw_mesh_add_element(raw, tag, shape, patch, corners);
    if (order != 2)
        return;

    const fr_quadratic_shape *quadratic = &fr_quadratic_shapes[shape];
    int64_t middles[FR_MAX_EDGES] = {0};
    for (int e = 0; e < quadratic->count; e++) {
        const int *from = places[fr_end_of_edge(quadratic->edges, e, 0)];
        const int *to = places[fr_end_of_edge(quadratic->edges, e, 1)];
        middles[e] = lattice[from[0] + to[0]][from[1] + to[1]][from[2] + to[2]];
    }
    fr_raw_mesh_add_edges(raw, shape, NULL, corners, middles);
}

/* Gmsh writes VTK's quadratic types, and for higher orders a linear type with more nodes after the corners. */
static void read_vtk_element(fr_raw_mesh *raw, int64_t tag, fr_shape shape, bool has_middles, int patch)
{
    const int corners = fr_shapes[shape].corners;
    int64_t nodes[FR_MAX_CORNERS + FR_MAX_EDGES] = {0};
    for (int k = 0; k < (has_middles ? fr_quadratic_nodes(shape) : corners); k++)
        nodes[k] = read_node_number(raw->scanner);

    fr_raw_mesh_add_element(raw, tag, shape, patch, nodes);
    if (has_middles)
        fr_raw_mesh_add_edges(raw, shape, NULL, nodes, nodes + corners);
}

/* A type's last two digits are VTK's, the two before them the geometry's order less 1, and the rest the solution's. */
static void read_element(fr_raw_mesh *raw, int64_t tag, int patch)
{
    enum { FIRST_QUADRATIC = 21, LAST_QUADRATIC = 37 };
    fr_scanner *s = raw->scanner;
    const int64_t type = fr_scan_integer(s, TEXT, "an element's type");
    const int64_t vtk_type = type % 100;
    const int order = (int)(type % 10000 / 100) + 1;
    const fr_shape shape = fr_vtk_shape((double)vtk_type, 0);
    const bool is_known = shape == vtk_type || (type >= FIRST_QUADRATIC && type <= LAST_QUADRATIC);

    if (!shape || !is_known)
        fr_scan_fail(s, "%lld is no type of element; SU2 has 3, 5, 9, 10, 12, 13 and 14, and their high-order forms",
                     (long long)type);
    else if (order > MAX_ORDER)
        fr_scan_fail(s, "%lld is a high-order element of order %d; export the mesh at order %d or less",
                     (long long)type, order, MAX_ORDER);
    else if (order > 1)
        read_lattice_element(raw, tag, shape, order, patch);
    else
        read_vtk_element(raw, tag, shape, fr_vtk_has_middles((double)vtk_type), patch);
}

static void read_elements(fr_raw_mesh *raw, int64_t count, int patch)
{
    fr_scanner *s = raw->scanner;
    for (int64_t i = 0; i < count && s->status == FR_OK; i++) {
        more_than_comments(s);
        read_element(raw, i, patch);
        fr_scan_line(s, NULL, 0);
    }
}

static void read_nodes(fr_raw_mesh *raw, int64_t dim)
{
    fr_scanner *s = raw->scanner;
    if (dim != 2 && dim != 3)
        fr_scan_fail(s, "NDIME= 2 or 3 must come before the points");

    const int64_t count = read_count(s, "the count of points");
    for (int64_t i = 0; i < count && s->status == FR_OK; i++) {
        double at[3] = {0};
        more_than_comments(s);
        for (int d = 0; d < dim; d++) {
            expect_on_line(s, "a coordinate");
            at[d] = fr_scan_real(s, "a coordinate");
        }
        fr_raw_mesh_add_node(raw, i, at);
        fr_scan_line(s, NULL, 0);
    }
}

static void read_markers(fr_raw_mesh *raw)
{
    fr_scanner *s = raw->scanner;
    for (int64_t count = read_count(s, "the count of markers"); count > 0 && s->status == FR_OK; count--) {
        char name[FR_PATCH_NAME_SIZE];
        expect_key(s, "MARKER_TAG");
        if (fr_scan_accept(s, "SEND_RECEIVE"))
            fr_scan_fail(
                s, "SEND_RECEIVE is SU2's old periodic form, with a layer of halo cells. Use the mesh from before "
                   "SU2_MSH, and name its two sides under mesh.periodic");

        fr_scan_line(s, name, sizeof name);
        expect_key(s, "MARKER_ELEMS");
        const int patch = fr_raw_mesh_patch(raw, name);
        read_elements(raw, read_count(s, "the count of faces"), patch);
    }
}

static void expect_one_zone(fr_scanner *s, bool has_more)
{
    if (has_more)
        fr_scan_fail(s,
                     "this is a multi-zone file: it has several zones, and SU2 solves each by itself. Save the one to "
                     "solve in a file of its own");
}

void fr_read_su2(fr_raw_mesh *raw)
{
    fr_scanner *s = raw->scanner;
    int64_t dim = 0;
    bool has_elements = false;
    bool skipping = false; /* the numbers of a section that says nothing of the mesh, such as an FFD box */
    while (more_than_comments(s)) {
        if (accept_key(s, "NZONE")) {
            expect_one_zone(s, fr_scan_integer(s, TEXT, "the count of zones") > 1);
        } else if (accept_key(s, "NDIME")) {
            dim = fr_scan_integer(s, TEXT, "2 or 3");
        } else if (accept_key(s, "NELEM")) {
            expect_one_zone(s, has_elements);
            read_elements(raw, read_count(s, "the count of elements"), -1);
            has_elements = true;
        } else if (accept_key(s, "NPOIN")) {
            expect_one_zone(s, raw->nodes.count > 0);
            read_nodes(raw, dim);
        } else if (accept_key(s, "NMARK")) {
            read_markers(raw);
        } else if (accept_key(s, "MARKER_TAG")) {
            fr_scan_fail(s, "this marker comes after all that NMARK allows; correct that count");
        } else {
            skipping |= !strchr("0123456789+-.", *s->at);
            if (!skipping)
                fr_scan_fail(s, "this line comes after all that the count above allows; correct the count");
            fr_scan_line(s, NULL, 0);
            continue;
        }
        skipping = false;
    }
}
