/* One rank's share of a mesh's cells. Every rank knows the whole mesh, but holds values for its own cells only: in
 * "local order", which is the mesh's order without the others' cells. */
#ifndef FR_MESH_PART_H
#define FR_MESH_PART_H

#include "comm/ranks.h"
#include "mesh/mesh.h"

typedef struct {
    const fr_mesh *mesh;
    fr_ranks *ranks;
    int count;
    int *cells;         /* in local order */
    int *nearby;        /* the same cells, in an order that keeps neighbours together */
    int *owner, *local; /* per cell of the mesh; the second is -1 for another rank's */
} fr_part;

/* Collective. */
FR_MUST_CHECK fr_status fr_part_init(fr_part *part, const fr_mesh *mesh, fr_ranks *ranks, fr_pool *pool, fr_error *err);

/* Takes or gives the rows of `count` cells of the mesh, from `first` on. Only the first rank calls it. */
typedef struct {
    fr_status (*visit)(void *context, int first, int count, double *rows, fr_error *err);
    void *context;
} fr_row_visitor;

/* Collective. They move rows of `width` values to and from the first rank, a stretch of cells at a time. */
FR_MUST_CHECK fr_status fr_part_gather(const fr_part *part, double *own, int width, const fr_row_visitor *taker,
                                       fr_error *err);
FR_MUST_CHECK fr_status fr_part_scatter(const fr_part *part, double *own, int width, const fr_row_visitor *giver,
                                        fr_error *err);

#endif
