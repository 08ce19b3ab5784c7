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
    uint8_t *colour_of; /* likewise. Colours are the same on any count of ranks */
    int colours;
    fr_pool pool;

    /* Every rank has these until fr_part_release_whole. The first keeps them, for files and clients. */
    fr_mesh *whole;
    int *owner_in_whole;
} fr_part;

/* Collective. `partition` seeds the partitioner. From 1 on, each differs from the next. Free the part after a failure
 * too. */
FR_MUST_CHECK fr_status fr_part_init(fr_part *part, const fr_mesh *whole, int partition, fr_ranks *ranks,
                                     fr_error *err);
void fr_part_release_whole(fr_part *part);
void fr_part_free(fr_part *part);

/* A cell's place in local order, or -1 if it is another rank's. */
int fr_part_find_own(const fr_part *part, fr_global id);
/* Collective. */
void fr_part_centre(const fr_part *part, fr_global id, double centre[3]);

#endif
