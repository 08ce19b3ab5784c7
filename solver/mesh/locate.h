/* Which cells hold a point or a segment. Cells are taken to be convex. */
#ifndef FR_MESH_LOCATE_H
#define FR_MESH_LOCATE_H

#include "mesh/part.h"

typedef struct {
    fr_global cell;
    double from, to; /* shares of the segment */
} fr_segment_piece;

/* With its faces, to within rounding. */
bool fr_cell_contains(const fr_mesh *mesh, int cell, const double point[3]);
/* Refuses a point outside the mesh. */
FR_MUST_CHECK fr_status fr_mesh_locate(const fr_mesh *mesh, const double point[3], int *cell, fr_error *err);
/* Collective, as is the next. Both go by the whole mesh, and give every rank the same. */
FR_MUST_CHECK fr_status fr_part_locate(const fr_part *part, const double point[3], fr_global *cell, fr_error *err);
/* Cuts the part of a segment that lies in the mesh into pieces of one cell each, in order. */
FR_MUST_CHECK fr_status fr_part_cut_segment(const fr_part *part, const double a[3], const double b[3], fr_pool *pool,
                                            fr_segment_piece **pieces, int *count, fr_error *err);

#endif
