/* One rank's share of a mesh. It holds values for its own cells only: in "local order", which is its piece's order
 * without the others' cells. */
#ifndef FR_MESH_PART_H
#define FR_MESH_PART_H

#include "comm/ranks.h"
#include "mesh/mesh.h"

typedef struct {
    fr_mesh *mesh; /* the rank's piece; on a single rank, the whole mesh */
    fr_ranks *ranks;
    int count;
    int *cells;         /* in local order */
    int *nearby;        /* the same cells, in an order that keeps neighbours together */
    int *owner, *local; /* per cell of the piece; the second is -1 for another rank's */
    uint8_t *colour_of; /* likewise */
    int colours;
    fr_pool pool;
} fr_part;

/* All that can fail are collective. Free a part after a failure too. */

/* Only the first rank needs the whole mesh: it has it partitioned, and hands out the pieces. `partition` seeds the
 * partitioner. From 1 on, each differs from the next. */
FR_MUST_CHECK fr_status fr_part_init(fr_part *part, const fr_mesh *whole, int partition, fr_ranks *ranks,
                                     fr_error *err);
/* From a mesh that each rank has made of its own cells and at least two layers round them, with their global numbers.
 * `owner` is per cell of that window. */
FR_MUST_CHECK fr_status fr_part_init_from_window(fr_part *part, const fr_mesh *window, const int *owner,
                                                 fr_ranks *ranks, fr_error *err);
void fr_part_free(fr_part *part);

/* A cell's place in local order, or -1 if it is another rank's. */
int fr_part_find_own(const fr_part *part, fr_global id);
/* Collective, as is the next. */
void fr_part_centre(const fr_part *part, fr_global id, double centre[3]);
/* Each rank names a cell of its piece, or -1. Returns the lowest of their numbers in the whole mesh, or -1. */
fr_global fr_part_lowest_id(const fr_part *part, int cell);

static inline bool fr_part_owns(const fr_part *part, int cell)
{
    return part->local[cell] >= 0;
}

#endif
