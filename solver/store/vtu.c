#include "store/vtu.h"

#include "base/files.h"
#include "base/text.h"
#include "mesh/quadrature.h"
#include "store/prisms.h"

#include <assert.h>
#include <string.h>

static void print_base64(FILE *file, const uint8_t *bytes, size_t count)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char text[1 << 14];
    for (size_t at = 0; at < count;) {
        size_t used = 0;
        for (; at < count && used < sizeof text; at += 3) {
            const bool second = at + 1 < count, third = at + 2 < count;
            const int group = bytes[at] << 16 | (second ? bytes[at + 1] << 8 : 0) | (third ? bytes[at + 2] : 0);
            text[used++] = digits[group >> 18];
            text[used++] = digits[group >> 12 & 63];
            text[used++] = second ? digits[group >> 6 & 63] : '=';
            text[used++] = third ? digits[group & 63] : '=';
        }
        fwrite(text, 1, used, file);
    }
}

/* Appended raw bytes would take a quarter less room, but meshio cannot read those under Debian 13's Python. The size
 * and the data are one stream, so the first byte of the data fills up the size's last group. */
static void print_array(FILE *file, const char *type, const char *name, int components, const void *data, uint64_t size)
{
    fprintf(file, "<DataArray type=\"%s\" Name=\"", type);
    fr_print_xml(file, name);
    if (components > 1)
        fprintf(file, "\" NumberOfComponents=\"%d", components);
    fputs("\" format=\"binary\">", file);

    uint8_t head[sizeof size + 1];
    memcpy(head, &size, sizeof size);
    const size_t lent = size > 0;
    memcpy(head + sizeof size, data, lent);
    print_base64(file, head, sizeof size + lent);
    print_base64(file, (const uint8_t *)data + lent, size - lent);
    fputs("</DataArray>\n", file);
}

typedef struct {
    size_t node_count, corner_count;
    double (*nodes)[3];
    int *corners, *ends;
    uint8_t *types;
} grid;

static fr_status convert_prisms(const fr_mesh *mesh, fr_pool *pool, grid *g, fr_error *err)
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
static fr_status take_apart(const fr_mesh *mesh, fr_pool *pool, grid *g, fr_error *err)
{
    size_t count = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        count += (size_t)nodes_in_file(mesh->shapes[cell]);
    *g = (grid){.node_count = count,
                .corner_count = count,
                .nodes = fr_pool_alloc(pool, count, sizeof *g->nodes),
                .corners = FR_NEW(pool, int, count),
                .ends = FR_NEW(pool, int, mesh->cell_count),
                .types = FR_NEW(pool, uint8_t, mesh->cell_count)};
    FR_TRY(fr_pool_check(pool, err));

    int used = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const fr_shape shape = mesh->shapes[cell];
        double places[3 * (FR_MAX_CORNERS + FR_MAX_EDGES)];
        for (int node = 0; node < fr_quadratic_nodes(shape); node++)
            fr_quadratic_node(mesh, cell, node, places + 3 * (size_t)node);
        convert_values(shape, 3, places, (double *)(g->nodes + used));

        used += nodes_in_file(shape);
        g->ends[cell] = used;
        g->types[cell] = (uint8_t)(shape == FR_PRISM ? FR_LAGRANGE_WEDGE : fr_quadratic_shapes[shape].type);
    }
    for (int node = 0; node < used; node++)
        g->corners[node] = node;
    return FR_OK;
}

static fr_status print_cell_fields(FILE *file, const fr_vtu_desc *desc, fr_error *err)
{
    for (const fr_vtu_array *array = desc->arrays; array < desc->arrays + desc->array_count; array++) {
        const double *values = NULL;
        FR_TRY(desc->fetch(desc->context, array->name, &values, err));
        print_array(file, "Float64", array->name, array->components, values,
                    (size_t)desc->mesh->cell_count * array->components * sizeof *values);
    }
    return FR_OK;
}

static void convert_field(const fr_mesh *mesh, size_t components, const double *ours, double *theirs)
{
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        convert_values(mesh->shapes[cell], components, ours, theirs);
        ours += components * fr_quadratic_nodes(mesh->shapes[cell]);
        theirs += components * nodes_in_file(mesh->shapes[cell]);
    }
}

static fr_status print_node_fields(FILE *file, const fr_vtu_desc *desc, size_t nodes, fr_pool *pool, fr_error *err)
{
    const fr_mesh *mesh = desc->mesh;
    const bool has_prisms = fr_has_prisms(&(fr_vtk_cells){.count = mesh->cell_count, .types = mesh->shapes});
    double *converted = has_prisms ? FR_NEW(pool, double, 3 * nodes) : NULL;
    FR_TRY(fr_pool_check(pool, err));

    for (const fr_vtu_array *array = desc->arrays; array < desc->arrays + desc->array_count; array++) {
        if (!array->at_nodes)
            continue;
        assert(array->components <= 3);
        const double *values = NULL;
        FR_TRY(desc->fetch_at_nodes(desc->context, array->name, &values, err));
        if (converted)
            convert_field(mesh, (size_t)array->components, values, converted);
        print_array(file, "Float64", array->name, array->components, converted ? converted : values,
                    nodes * array->components * sizeof *values);
    }
    return FR_OK;
}

static fr_status write_content(FILE *file, const fr_vtu_desc *desc, fr_pool *pool, fr_error *err)
{
    const fr_mesh *mesh = desc->mesh;
    const size_t cells = (size_t)mesh->cell_count;
    grid g = {.node_count = (size_t)mesh->node_count,
              .corner_count = (size_t)mesh->cell_start[cells],
              .nodes = mesh->nodes,
              .corners = mesh->cell_nodes,
              .ends = mesh->cell_start + 1,
              .types = mesh->shapes};
    if (desc->fetch_at_nodes)
        FR_TRY(take_apart(mesh, pool, &g, err));
    else
        FR_TRY(convert_prisms(mesh, pool, &g, err));

    fprintf(file,
            "<?xml version=\"1.0\"?>\n"
            "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n"
            "<UnstructuredGrid>\n<FieldData>\n"
            "<DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" format=\"ascii\">%s</DataArray>\n"
            "</FieldData>\n<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n<Points>\n",
            fr_exact_digits(desc->time).text, g.node_count, cells);

    print_array(file, "Float64", "Points", 3, g.nodes, g.node_count * sizeof *g.nodes);
    fputs("</Points>\n<Cells>\n", file);
    print_array(file, "Int32", "connectivity", 1, g.corners, g.corner_count * sizeof(int));
    print_array(file, "Int32", "offsets", 1, g.ends, cells * sizeof(int));
    print_array(file, "UInt8", "types", 1, g.types, cells);

    fputs("</Cells>\n<CellData>\n", file);
    FR_TRY(print_cell_fields(file, desc, err));
    if (mesh->cell_tags)
        print_array(file, "Int64", "cell_number", 1, mesh->cell_tags, cells * sizeof *mesh->cell_tags);
    fputs("</CellData>\n", file);
    if (desc->fetch_at_nodes) {
        fputs("<PointData>\n", file);
        FR_TRY(print_node_fields(file, desc, g.node_count, pool, err));
        fputs("</PointData>\n", file);
    }
    fputs("</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", file);
    return FR_OK;
}

fr_status fr_vtu_print(FILE *file, const fr_vtu_desc *desc, fr_error *err)
{
    fr_pool pool = {0};
    const fr_status status = write_content(file, desc, &pool, err);
    fr_pool_free(&pool);
    return status;
}

fr_status fr_vtu_write(const char *path, const fr_vtu_desc *desc, fr_error *err)
{
    fr_draft draft;
    FR_TRY(fr_draft_open(&draft, path, err));
    return fr_draft_close(&draft, fr_vtu_print(draft.file, desc, err), err);
}
