/* SU2's native format. Elements have VTK's types; nodes are numbered from 0 as they come. */
#include "mesh/read/raw_mesh.h"

enum { TEXT = 0 };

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

static void read_elements(fr_raw_mesh *raw, int64_t count, int patch)
{
    fr_scanner *s = raw->scanner;
    for (int64_t i = 0; i < count && s->status == FR_OK; i++) {
        more_than_comments(s);
        const int64_t type = fr_scan_integer(s, TEXT, "an element's type");
        if (type < 0 || type >= FR_SHAPE_COUNT || !fr_shapes[type].name) {
            fr_scan_fail(s, "%lld is no type of element; SU2 has 3, 5, 9, 10, 12, 13 and 14", (long long)type);
            return;
        }

        int64_t corners[FR_MAX_CORNERS];
        for (int k = 0; k < fr_shapes[type].corners; k++) {
            expect_on_line(s, "a node's number");
            corners[k] = fr_scan_integer(s, TEXT, "a node's number");
        }
        fr_raw_mesh_add_element(raw, i, (fr_shape)type, patch, corners);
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

void fr_read_su2(fr_raw_mesh *raw)
{
    fr_scanner *s = raw->scanner;
    int64_t dim = 0;
    bool skipping = false; /* the numbers of a section that says nothing of the mesh, such as an FFD box */
    while (more_than_comments(s)) {
        if (accept_key(s, "NZONE")) {
            if (fr_scan_integer(s, TEXT, "the count of zones") > 1)
                fr_scan_fail(s, "the file has several zones; save the one to solve in a file of its own");
        } else if (accept_key(s, "NDIME")) {
            dim = fr_scan_integer(s, TEXT, "2 or 3");
        } else if (accept_key(s, "NELEM")) {
            read_elements(raw, read_count(s, "the count of elements"), -1);
        } else if (accept_key(s, "NPOIN")) {
            read_nodes(raw, dim);
        } else if (accept_key(s, "NMARK")) {
            read_markers(raw);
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
