#include "mesh/read/sketch.h"

#include "base/text.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

void *fr_sketch_checked(fr_sketch *sketch, void *item)
{
    if (!item && sketch->scanner->status == FR_OK)
        fr_scan_take(sketch->scanner, FR_NO_MEMORY(sketch->scanner->err));
    return item;
}

void fr_sketch_add_node(fr_sketch *sketch, int64_t tag, const double at[3])
{
    if (!(fabs(at[0]) + fabs(at[1]) + fabs(at[2]) < 1e100))
        fr_scan_fail(sketch->scanner, "node %lld is at (%g, %g, %g); mend the mesh there", (long long)tag, at[0], at[1],
                     at[2]);
    if (sketch->nodes.count >= INT_MAX / 2)
        fr_scan_fail(sketch->scanner, "a mesh may have %d nodes", INT_MAX / 2);
    fr_sketch_node *node = FR_SKETCH_ADD(sketch, sketch->nodes);
    if (node)
        *node = (fr_sketch_node){tag, {at[0], at[1], at[2]}};
}

void fr_sketch_add_element(fr_sketch *sketch, int64_t tag, int shape, int patch, const int64_t *corners)
{
    const fr_scanner *s = sketch->scanner;
    if (sketch->elements.count >= FR_MAX_CELLS)
        fr_scan_fail(sketch->scanner, "a mesh may have %d elements", FR_MAX_CELLS);
    fr_sketch_element *element = s->status == FR_OK ? FR_SKETCH_ADD(sketch, sketch->elements) : NULL;
    if (!element)
        return;
    *element = (fr_sketch_element){tag, shape, patch, s->binary ? 0 : s->line, (int)sketch->corners.count};
    for (int k = 0; k < fr_shapes[shape].corners; k++) {
        int64_t *corner = FR_SKETCH_ADD(sketch, sketch->corners);
        if (corner)
            *corner = corners[k];
    }
}

void fr_sketch_add_edges(fr_sketch *sketch, int shape, const char *edges, const int64_t *corners,
                         const int64_t *middles)
{
    const fr_scanner *s = sketch->scanner;
    edges = edges ? edges : fr_quadratic_shapes[shape].edges;
    for (int k = 0; k < fr_quadratic_shapes[shape].count && s->status == FR_OK; k++) {
        fr_sketch_edge *edge = FR_SKETCH_ADD(sketch, sketch->edges);
        if (edge)
            *edge = (fr_sketch_edge){
                {corners[fr_end_of_edge(edges, k, 0)], corners[fr_end_of_edge(edges, k, 1)], middles[k]},
                s->binary ? 0 : s->line};
    }
}

int fr_sketch_patch(fr_sketch *sketch, const char *name)
{
    fr_patch wanted = {.faces = 0};
    fr_format(wanted.name, sizeof wanted.name, "%s", name[0] ? name : FR_UNNAMED);
    fr_text_mend(wanted.name);
    for (size_t p = 0; p < sketch->patches.count; p++)
        if (!strcmp(sketch->patches.items[p].name, wanted.name))
            return (int)p;
    if (sketch->patches.count + 1 == FR_MAX_PATCHES)
        fr_scan_fail(sketch->scanner, "a mesh may have %d named groups; merge some", FR_MAX_PATCHES - 1);
    fr_patch *patch = sketch->scanner->status == FR_OK ? FR_SKETCH_ADD(sketch, sketch->patches) : NULL;
    if (!patch)
        return -1;
    *patch = wanted;
    return (int)sketch->patches.count - 1;
}

void fr_sketch_free(fr_sketch *sketch)
{
    free(sketch->nodes.items);
    free(sketch->elements.items);
    free(sketch->corners.items);
    free(sketch->edges.items);
    free(sketch->links.items);
    free(sketch->patches.items);
}
