/* Gambit's neutral format. An element's nodes run through it row by row, so its corners lie among the others. */
#include "base/text.h"
#include "mesh/read/raw_mesh.h"

#include <assert.h>

enum { TEXT = 0, MAX_NODES = 27 };

typedef struct {
    int type, nodes; /* as the file gives them */
    fr_shape shape;
    int corners[FR_MAX_CORNERS]; /* positions of VTK's corners, or of their mirror image */
} element_type;

static const element_type types[] = {
    {1, 2, FR_LINE, {0, 1}},
    {1, 3, FR_LINE, {0, 2}},
    {2, 4, FR_QUAD, {0, 1, 2, 3}},
    {2, 8, FR_QUAD, {0, 2, 4, 6}},
    {2, 9, FR_QUAD, {0, 2, 4, 6}},
    {3, 3, FR_TRIANGLE, {0, 1, 2}},
    {3, 6, FR_TRIANGLE, {0, 2, 4}},
    {3, 7, FR_TRIANGLE, {0, 2, 4}},
    {4, 8, FR_HEXAHEDRON, {0, 1, 3, 2, 4, 5, 7, 6}},
    {4, 20, FR_HEXAHEDRON, {0, 2, 7, 5, 12, 14, 19, 17}},
    {4, 27, FR_HEXAHEDRON, {0, 2, 8, 6, 18, 20, 26, 24}},
    {5, 6, FR_PRISM, {0, 1, 2, 3, 4, 5}},
    {5, 15, FR_PRISM, {0, 2, 5, 9, 11, 14}},
    {5, 18, FR_PRISM, {0, 2, 5, 12, 14, 17}},
    {6, 4, FR_TETRAHEDRON, {0, 1, 2, 3}},
    {6, 10, FR_TETRAHEDRON, {0, 2, 5, 9}},
    {7, 5, FR_PYRAMID, {0, 1, 3, 2, 4}},
    {7, 13, FR_PYRAMID, {0, 2, 7, 5, 12}},
    {7, 14, FR_PYRAMID, {0, 2, 8, 6, 13}},
    {7, 18, FR_PYRAMID, {0, 2, 7, 5, 17}},
    {7, 19, FR_PYRAMID, {0, 2, 8, 6, 18}},
};

/* Which of our faces Gambit's first, second, ... is. */
static const int faces[FR_SHAPE_COUNT][FR_MAX_SHAPE_FACES] = {
    [FR_TRIANGLE] = {0, 1, 2},    [FR_QUAD] = {0, 1, 2, 3},        [FR_HEXAHEDRON] = {2, 1, 3, 0, 4, 5},
    [FR_PRISM] = {2, 3, 4, 0, 1}, [FR_TETRAHEDRON] = {3, 0, 1, 2}, [FR_PYRAMID] = {0, 1, 2, 3, 4}};

static void read_nodes(fr_raw_mesh *raw, int64_t count, int64_t dim)
{
    fr_scanner *s = raw->scanner;
    for (; count > 0 && s->status == FR_OK; count--) {
        const int64_t tag = fr_scan_integer(s, TEXT, "a node's number");
        double at[3] = {0};
        for (int d = 0; d < 3 && (d < dim || !fr_scan_line_is_over(s)); d++)
            at[d] = fr_scan_real(s, "a coordinate");
        fr_raw_mesh_add_node(raw, tag, at);
    }
}

static void read_element(fr_raw_mesh *raw)
{
    fr_scanner *s = raw->scanner;
    const int64_t tag = fr_scan_integer(s, TEXT, "an element's number");
    const int64_t type = fr_scan_integer(s, TEXT, "its type");
    const int64_t count = fr_scan_integer(s, TEXT, "its count of nodes");

    const element_type *known = types;
    while (known < types + FR_COUNT(types) && (known->type != type || known->nodes != count))
        known++;
    if (known == types + FR_COUNT(types)) {
        fr_scan_fail(s, "Gambit has no element of type %lld with %lld nodes", (long long)type, (long long)count);
        return;
    }

    assert(known->nodes <= MAX_NODES);
    int64_t nodes[MAX_NODES] = {0};
    int64_t corners[FR_MAX_CORNERS];
    for (int k = 0; k < known->nodes; k++)
        nodes[k] = fr_scan_integer(s, TEXT, "a node's number");
    for (int k = 0; k < FR_MAX_CORNERS; k++)
        corners[k] = nodes[known->corners[k]];
    fr_raw_mesh_add_element(raw, tag, known->shape, -1, corners);
}

/* Among the first `cells` elements, which faces follow. They are nearly always numbered from 1 without gaps. */
static const fr_raw_element *find_cell(const fr_raw_mesh *raw, size_t cells, int64_t tag)
{
    const fr_raw_element *all = raw->elements.items;
    if (tag > 0 && (uint64_t)tag <= cells && all[tag - 1].tag == tag)
        return &all[tag - 1];
    for (size_t i = 0; i < cells; i++)
        if (all[i].tag == tag)
            return &all[i];
    return NULL;
}

static void read_face(fr_raw_mesh *raw, size_t cells, int patch)
{
    fr_scanner *s = raw->scanner;
    const int64_t tag = fr_scan_integer(s, TEXT, "an element's number");
    fr_scan_integer(s, TEXT, "its type");
    const int64_t which = fr_scan_integer(s, TEXT, "the number of a face");
    const fr_raw_element *cell = find_cell(raw, cells, tag);
    if (!cell || which < 1 || which > fr_shapes[cell->shape].faces) {
        fr_scan_fail(s, "the boundary names face %lld of element %lld, which is not there", (long long)which,
                     (long long)tag);
        return;
    }

    const int *face = fr_shapes[cell->shape].face[faces[cell->shape][which - 1]];
    const int count = fr_corner_count(face);
    int64_t corners[FR_MAX_FACE_NODES];
    for (int k = 0; k < count; k++)
        corners[k] = raw->corners.items[cell->first + face[k]];
    fr_raw_mesh_add_element(raw, tag, fr_face_shape(count), patch, corners);
}

/* A boundary's name fills 32 columns and may hold spaces. Not every writer keeps to the columns: the name then ends
 * before the first word that is 0 or 1. */
static void read_name(fr_scanner *s, char *name, size_t size)
{
    enum { COLUMNS = 32 };
    fr_scan_more(s);
    const char *line = s->at;
    while (line > s->start && line[-1] != '\n')
        line--;

    const size_t length = strcspn(s->at, "\r\n");
    const char *stop = line + COLUMNS;
    const bool keeps_columns = stop > s->at && stop < s->at + length && stop[-1] != ' ' && strspn(stop, " ") >= 6;
    if (!keeps_columns)
        for (stop = s->at + strcspn(s->at, " \t\r\n"); stop < s->at + length;) {
            const char *word = stop + strspn(stop, " \t");
            if ((*word == '0' || *word == '1') && (word[1] == ' ' || word[1] == '\t'))
                break;
            stop = word + strcspn(word, " \t\r\n");
        }

    fr_format(name, size, "%.*s", (int)(stop - s->at), s->at);
    s->at = stop;
}

static void read_boundary(fr_raw_mesh *raw, size_t cells)
{
    fr_scanner *s = raw->scanner;
    char name[FR_PATCH_NAME_SIZE];
    read_name(s, name, sizeof name);
    const int patch = fr_raw_mesh_patch(raw, name);
    const bool by_faces = fr_scan_integer(s, TEXT, "0 or 1");
    int64_t count = fr_scan_count(s, TEXT, "the count of entries");
    const int64_t values = fr_scan_count(s, TEXT, "the count of values");
    fr_scan_line(s, NULL, 0);

    for (; count > 0 && s->status == FR_OK; count--) {
        if (by_faces) {
            read_face(raw, cells, patch);
        } else {
            const int64_t node = fr_scan_integer(s, TEXT, "a node's number");
            fr_raw_mesh_add_element(raw, 0, FR_POINT, patch, &node);
        }
        for (int64_t i = 0; i < values && s->status == FR_OK; i++)
            fr_scan_real(s, "a value");
    }
}

/* A line of counts, a line with the name, and then cells, which are not told apart. */
static void read_region(fr_raw_mesh *raw)
{
    fr_scanner *s = raw->scanner;
    if (fr_scan_accept(s, "GROUP:")) {
        char name[FR_PATCH_NAME_SIZE];
        fr_scan_line(s, NULL, 0);
        fr_scan_more(s);
        fr_scan_line(s, name, sizeof name);
        fr_raw_mesh_note_group(raw, name, FR_HOLDS_CELLS);
    }
    fr_scan_past(s, "ENDOFSECTION");
}

static bool accept_heading(fr_scanner *s, const char *heading)
{
    if (!fr_scan_accept(s, heading))
        return false;
    fr_scan_line(s, NULL, 0);
    return true;
}

void fr_read_gambit(fr_raw_mesh *raw)
{
    fr_scanner *s = raw->scanner;
    fr_scan_past(s, "NUMNP");
    fr_scan_line(s, NULL, 0);
    const int64_t nodes = fr_scan_count(s, TEXT, "the count of nodes");
    const int64_t elements = fr_scan_count(s, TEXT, "the count of elements");
    fr_scan_integer(s, TEXT, "the count of groups");
    int64_t boundaries = fr_scan_count(s, TEXT, "the count of boundaries");
    const int64_t dim = fr_scan_integer(s, TEXT, "2 or 3");
    fr_scan_past(s, "ENDOFSECTION");

    size_t cells = 0;
    while (fr_scan_more(s)) {
        if (accept_heading(s, "/"))
            continue;
        if (accept_heading(s, "NODAL COORDINATES")) {
            read_nodes(raw, nodes, dim);
        } else if (accept_heading(s, "ELEMENTS/CELLS")) {
            for (int64_t i = 0; i < elements && s->status == FR_OK; i++)
                read_element(raw);
            cells = raw->elements.count;
        } else if (accept_heading(s, "ELEMENT GROUP")) {
            read_region(raw);
            continue;
        } else if (accept_heading(s, "BOUNDARY CONDITIONS")) {
            read_boundary(raw, cells);
            boundaries--;
        } else {
            fr_scan_past(s, "ENDOFSECTION");
            continue;
        }
        if (!fr_scan_accept(s, "ENDOFSECTION"))
            fr_scan_fail(s, "ENDOFSECTION should be here; the section holds more or less than its count says");
    }

    if (boundaries > 0)
        fr_scan_fail(s, "the file ends with %lld of its boundaries missing; export or copy it again",
                     (long long)boundaries);
}
