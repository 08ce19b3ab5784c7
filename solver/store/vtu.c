#include "store/vtu.h"

#include "base/files.h"
#include "base/text.h"
#include "mesh/quadrature.h"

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

/* Gives each cell its second-order form, with nodes of its own. */
static fr_status take_apart(const fr_mesh *mesh, fr_pool *pool, grid *g, fr_error *err)
{
    size_t count = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        count += (size_t)fr_quadratic_nodes(mesh->shapes[cell]);
    *g = (grid){.node_count = count,
                .corner_count = count,
                .nodes = fr_pool_alloc(pool, count, sizeof *g->nodes),
                .corners = FR_NEW(pool, int, count),
                .ends = FR_NEW(pool, int, mesh->cell_count),
                .types = FR_NEW(pool, uint8_t, mesh->cell_count)};
    FR_TRY(fr_pool_check(pool, err));

    int used = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        g->types[cell] = (uint8_t)fr_quadratic_shapes[mesh->shapes[cell]].type;
        for (int node = 0; node < fr_quadratic_nodes(mesh->shapes[cell]); node++, used++) {
            fr_quadratic_node(mesh, cell, node, g->nodes[used]);
            g->corners[used] = used;
        }
        g->ends[cell] = used;
    }
    return FR_OK;
}

static fr_status print_fields(FILE *file, const fr_vtu_desc *desc, bool at_nodes, size_t tuples, fr_error *err)
{
    for (const fr_vtu_array *array = desc->arrays; array < desc->arrays + desc->array_count; array++) {
        const double *values = NULL;
        if (at_nodes && !array->at_nodes)
            continue;
        if (at_nodes)
            FR_TRY(desc->fetch_at_nodes(desc->context, array->name, &values, err));
        else
            FR_TRY(desc->fetch(desc->context, array->name, &values, err));
        print_array(file, "Float64", array->name, array->components, values,
                    tuples * array->components * sizeof *values);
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
    FR_TRY(print_fields(file, desc, false, cells, err));
    if (mesh->cell_tags)
        print_array(file, "Int64", "cell_number", 1, mesh->cell_tags, cells * sizeof *mesh->cell_tags);
    fputs("</CellData>\n", file);
    if (desc->fetch_at_nodes) {
        fputs("<PointData>\n", file);
        FR_TRY(print_fields(file, desc, true, g.node_count, err));
        fputs("</PointData>\n", file);
    }
    fputs("</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", file);
    return FR_OK;
}

fr_status fr_vtu_write(const char *path, const fr_vtu_desc *desc, fr_error *err)
{
    fr_draft draft;
    FR_TRY(fr_draft_open(&draft, path, err));
    fr_pool pool = {0};
    const fr_status status = write_content(draft.file, desc, &pool, err);
    fr_pool_free(&pool);
    return fr_draft_close(&draft, status, err);
}
