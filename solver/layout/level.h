/* One level of multigrid as the kernels see it. */
#ifndef FR_LAYOUT_LEVEL_H
#define FR_LAYOUT_LEVEL_H

#include "layout/layout.h"
#include "mesh/aggregates.h"

typedef struct {
    /* On the mesh's own level it is the layout's. Any other has its cells' shapes and colours, its sides without their
     * faces, and its ghosts' kinds and normals. That is all that a sweep needs. */
    fr_grid grid;
    size_t side_entries;
    int colours;
    const int *colour_start;  /* on the host, as in fr_blocks */
    fr_halo halo;             /* across the sides */
    double fineness;          /* the largest surface over volume on any rank, without the faces of a cell to itself */
    double flat_fineness;     /* likewise among the flat cells, or 0 */
    fr_weights ghost_in_mesh; /* a ghost of the layout that stands for each of its own */

    /* Where there is a finer level. */
    fr_weights mean_of_finer; /* by volume */
    const int *parent;        /* for each cell's slot on that level */
} fr_level;

/* A level on the host, while it is built. Its arrays are in the aggregates' pool. */
typedef struct {
    fr_aggregates aggregates;
    int slots;
    int *slot_of, *aggregate_at; /* a colour's last block is filled up with copies of its last */
    int *of_cell;                /* for each cell of the part's mesh: its aggregate or its first subcell, or -1 */
} fr_level_draft;

/* What all levels of a mesh are built from, and where they are kept. */
typedef struct {
    const fr_layout *layout;
    const int *kinds; /* per patch: fr_boundary_kind */
    fr_pool *pool;
    fr_buffers *buffers;
} fr_level_site;

/* Collective. Given the draft's aggregates and of_cell, fills in the rest of it, and the level but for its fineness and
 * what concerns a finer one. Free the level's halo after a failure too. */
FR_MUST_CHECK fr_status fr_level_lay_out(const fr_level_site *site, fr_level_draft *draft, fr_level *level,
                                         fr_error *err);

/* Sparse rows on the host, for fr_weights. */
typedef struct {
    int *start, *source;
    double *weight;
} fr_weight_rows;
/* Each of so many slots gets the row `row_at[slot]`, which must not be empty. */
FR_MUST_CHECK fr_status fr_weights_upload(const fr_level_site *site, const fr_weight_rows *rows, const int *row_at,
                                          int slots, fr_weights *weights, fr_error *err);
/* Each slot gets the value at its source. */
FR_MUST_CHECK fr_status fr_weights_upload_copies(const fr_level_site *site, const int *source, int slots,
                                                 fr_weights *weights, fr_error *err);

#endif
