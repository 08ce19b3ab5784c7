/* VTK's XML format for unstructured grids, through expat. It names no boundaries. */
#include "base/text.h"
#include "mesh/read/raw_mesh.h"
#include "mesh/read/vtk_types.h"
#include "mesh/read/vtu_array.h"

#include <expat.h>

enum { POINTS, CONNECTIVITY, OFFSETS, TYPES, ARRAYS };

typedef struct {
    size_t points, cells;
    fr_vtu_source arrays[ARRAYS];
} piece;

typedef struct {
    fr_raw_mesh *raw;
    XML_Parser parser;
    const char *text; /* where the parser began */
    fr_vtu_encoding encoding;
    FR_LIST_OF(piece) pieces;
    char section[16];
    bool stopped;
} reader;

static const char *attribute(const char **attributes, const char *name, const char *otherwise)
{
    for (; *attributes; attributes += 2)
        if (!strcmp(attributes[0], name))
            return attributes[1];
    return otherwise;
}

static fr_vtu_compressor compressor_named(const char *name)
{
    if (strstr(name, "LZ4"))
        return FR_VTU_LZ4;
    if (strstr(name, "LZMA"))
        return FR_VTU_LZMA;
    return name[0] ? FR_VTU_ZLIB : FR_VTU_PLAIN;
}

static void start_file(reader *r, const char **attributes)
{
    r->encoding.header_bytes = strcmp(attribute(attributes, "header_type", ""), "UInt64") ? 4 : 8;
    r->encoding.big_endian = !strcmp(attribute(attributes, "byte_order", ""), "BigEndian");
    r->encoding.compressor = compressor_named(attribute(attributes, "compressor", ""));

    const char *type = attribute(attributes, "type", "");
    if (strcmp(type, "UnstructuredGrid") != 0)
        fr_scan_fail(r->raw->scanner, "the file holds a %.40s; save it as one UnstructuredGrid (.vtu)", type);
}

static void start_array(reader *r, const char **attributes, const char *content)
{
    static const char *const names[ARRAYS] = {"", "connectivity", "offsets", "types"};
    for (int i = 0; r->pieces.count && i < ARRAYS; i++) {
        if (strcmp(r->section, i == POINTS ? "Points" : "Cells") != 0 ||
            (i != POINTS && strcmp(attribute(attributes, "Name", ""), names[i]) != 0))
            continue;

        fr_vtu_source *source = &r->pieces.items[r->pieces.count - 1].arrays[i];
        *source = (fr_vtu_source){.components = (int)strtol(attribute(attributes, "NumberOfComponents", "1"), NULL, 10),
                                  .line = r->raw->scanner->line,
                                  .offset = strtoull(attribute(attributes, "offset", "0"), NULL, 10),
                                  .text = content};
        fr_format(source->type, sizeof source->type, "%s", attribute(attributes, "type", ""));
        fr_format(source->format, sizeof source->format, "%s", attribute(attributes, "format", "ascii"));
    }
}

static void start_element(void *context, const char *name, const char **attributes)
{
    reader *r = context;
    const char *content = r->text + XML_GetCurrentByteIndex(r->parser) + XML_GetCurrentByteCount(r->parser);
    r->raw->scanner->line = (int)XML_GetCurrentLineNumber(r->parser);

    if (!strcmp(name, "VTKFile")) {
        start_file(r, attributes);
    } else if (!strcmp(name, "Piece")) {
        piece *fresh = FR_RAW_MESH_ADD(r->raw, r->pieces);
        if (fresh)
            *fresh = (piece){.points = strtoul(attribute(attributes, "NumberOfPoints", "0"), NULL, 10) & INT32_MAX,
                             .cells = strtoul(attribute(attributes, "NumberOfCells", "0"), NULL, 10) & INT32_MAX};
    } else if (!strcmp(name, "DataArray")) {
        start_array(r, attributes, content);
    } else if (!strcmp(name, "AppendedData")) { /* what follows is no XML */
        const char *underscore = strchr(content, '_');
        r->encoding.appended = underscore ? underscore + 1 : NULL;
        r->encoding.appended_raw = !strcmp(attribute(attributes, "encoding", ""), "raw");
        r->stopped = true;
        XML_StopParser(r->parser, XML_FALSE);
    } else if (strcmp(name, "InformationKey") != 0 && strcmp(name, "Value") != 0) {
        fr_format(r->section, sizeof r->section, "%s", name);
    }
}

/* A DOCTYPE may define entities. Arrays are read from the file by their byte offsets, which an entity's text lacks. */
static void refuse_doctype(void *context, const char *name, const char *system, const char *public, int has_subset)
{
    (void)name, (void)system, (void)public, (void)has_subset;
    XML_StopParser(((reader *)context)->parser, XML_FALSE);
}

static void parse(reader *r)
{
    enum { PORTION = 1 << 24 };
    fr_scanner *s = r->raw->scanner;
    XML_SetUserData(r->parser, r);
    XML_SetStartElementHandler(r->parser, start_element);
    XML_SetStartDoctypeDeclHandler(r->parser, refuse_doctype);

    for (const char *at = r->text; at < s->end && !r->stopped && s->status == FR_OK;) {
        const int size = s->end - at < PORTION ? (int)(s->end - at) : PORTION;
        if (XML_Parse(r->parser, at, size, at + size == s->end) != XML_STATUS_OK && !r->stopped) {
            s->line = (int)XML_GetCurrentLineNumber(r->parser);
            fr_scan_fail(s, "not valid XML: %s; export it again", XML_ErrorString(XML_GetErrorCode(r->parser)));
        }
        at += size;
    }
}

static void add_cells(fr_raw_mesh *raw, const piece *p, double *const arrays[ARRAYS], size_t total, size_t first_node)
{
    static const int by_rows[FR_MAX_CORNERS] = {0, 1, 3, 2, 4, 5, 7, 6}; /* of a pixel or a voxel */
    fr_scanner *s = raw->scanner;
    s->line = 0;
    for (size_t cell = 0, start = 0; cell < p->cells && s->status == FR_OK; cell++) {
        const double type = arrays[TYPES][cell], end = arrays[OFFSETS][cell];
        const size_t nodes = end > (double)start && end <= (double)total ? (size_t)end - start : 0;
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
        const bool goes_by_rows = type == FR_VTK_PIXEL || type == FR_VTK_VOXEL;
        int64_t corners[FR_MAX_CORNERS + FR_MAX_EDGES];
        for (int k = 0; k < count + is_quadratic * edges; k++) {
            const double node = arrays[CONNECTIVITY][start + (size_t)(goes_by_rows ? by_rows[k] : k)];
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

static void add_piece(reader *r, const piece *p)
{
    fr_scanner *s = r->raw->scanner;
    const size_t first_node = r->raw->nodes.count;
    const size_t components = p->arrays[POINTS].components == 2 ? 2 : 3;
    double *arrays[ARRAYS] = {NULL};
    arrays[POINTS] = fr_vtu_decode(s, &r->encoding, &p->arrays[POINTS], components * p->points);
    arrays[OFFSETS] = fr_vtu_decode(s, &r->encoding, &p->arrays[OFFSETS], p->cells);
    arrays[TYPES] = fr_vtu_decode(s, &r->encoding, &p->arrays[TYPES], p->cells);
    const double last = arrays[OFFSETS] ? arrays[OFFSETS][p->cells - 1] : 0;
    const size_t total = last > 0 && last < 1e15 ? (size_t)last : 0;
    arrays[CONNECTIVITY] = fr_vtu_decode(s, &r->encoding, &p->arrays[CONNECTIVITY], total);

    for (size_t i = 0; i < p->points && s->status == FR_OK; i++) {
        const double *at = arrays[POINTS] + components * i;
        fr_raw_mesh_add_node(r->raw, (int64_t)(first_node + i),
                             (const double[]){at[0], at[1], components == 3 ? at[2] : 0});
    }
    if (s->status == FR_OK && arrays[OFFSETS])
        add_cells(r->raw, p, arrays, total, first_node);
    for (int i = 0; i < ARRAYS; i++)
        free(arrays[i]);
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
    fr_scan_more(raw->scanner);
    reader r = {.raw = raw, .parser = fr_raw_mesh_checked(raw, XML_ParserCreate("UTF-8")), .text = raw->scanner->at};
    if (r.parser)
        parse(&r);
    for (size_t i = 0; i < r.pieces.count; i++)
        if (r.pieces.items[i].cells)
            add_piece(&r, &r.pieces.items[i]);

    warn_of_faces(raw);
    raw->in_pieces = true; /* some writers give each cell points of its own */
    XML_ParserFree(r.parser);
    free(r.pieces.items);
}
