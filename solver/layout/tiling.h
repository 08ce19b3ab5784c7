/* A schedule that interleaves the residual's passes, so that slopes and fluxes are used while they are in the cache.
 *
 * The cells are cut into strands, one for each thread. A strand takes a few cells at a time, with just the slopes and
 * the fluxes that they still lack. Those are put wherever the room of finished ones is free, so most of the two arrays
 * is never touched. What lies between strands, or needs another rank, is the seam: it has its own places, and comes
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
    int strands;  /* 0 if the back end does not weave */
    int *start;   /* in `runs`, by strand and then by phase */
    FR_LIST_OF(fr_run_of_items) runs;
} fr_weave;

/* Free the weave after a failure too. */
FR_MUST_CHECK fr_status fr_weave_init(fr_weave *weave, const fr_grid *grid, fr_buffers *buffers, fr_error *err);
void fr_weave_free(fr_weave *weave);
/* Runs the phases from `first` to `last`, which must not wait for one another's other strands. */
void fr_weave_run(const fr_weave *weave, fr_backend *backend, int first, int last, const fr_pass passes[FR_PASSES]);

#endif
