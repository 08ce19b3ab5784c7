/* A schedule that interleaves the residual's passes, so that slopes and fluxes are used while they are in the cache.
 *
 * The cells are cut into ranges, one for each thread. A range takes a few cells at a time, with just the slopes and
 * the fluxes that they still lack. Those are put wherever the room of finished ones is free, so most of the two arrays
 * is never touched. What lies between ranges, or needs another rank, is the seam: it has its own slots, and comes
 * last. Every value is worked out once, by the same code as in plain launches, so the bits are the same. */
#ifndef FR_LAYOUT_TILING_H
#define FR_LAYOUT_TILING_H

#include "backend/backend.h"
#include "base/list.h"

/* The passes, and the phases. A halo can travel during each half. */
enum { FR_SLOPE_PASS, FR_FLUX_PASS, FR_CELL_PASS, FR_PASSES };
enum { FR_FIRST_HALF, FR_SECOND_HALF, FR_SEAM_FLUXES, FR_SEAM_CELLS, FR_PHASES };

typedef struct {
    fr_grid grid; /* for the passes' arguments */
    int ranges;   /* 0 if the back end does not tile */
    int *start;   /* in `runs`, by range and then by phase */
    FR_LIST_OF(fr_run_of_items) runs;
} fr_tiling;

/* Free the tiling after a failure too. */
FR_MUST_CHECK fr_status fr_tiling_init(fr_tiling *tiling, const fr_grid *grid, fr_buffers *buffers, fr_error *err);
void fr_tiling_free(fr_tiling *tiling);
/* Runs the phases from `first` to `last`, which must not wait for one another's other ranges. */
void fr_tiling_run(const fr_tiling *tiling, fr_backend *backend, int first, int last, const fr_pass passes[FR_PASSES]);

#endif
