/* The levels of multigrid: a layout, ever coarser aggregates of its cells, and for a Galerkin method its subcells. */
#ifndef FR_LAYOUT_HIERARCHY_H
#define FR_LAYOUT_HIERARCHY_H

#include "layout/level.h"

enum { FR_MAX_LEVELS = 16 };

typedef struct {
    int count, of_mesh; /* the level that borrows the layout's tables is the first, or follows the subcells' */
    fr_level levels[FR_MAX_LEVELS]; /* the finest first */

    /* With subcells. The last two are between them and all the slots of a state. */
    fr_weights cell_of_subcell, sample_polynomial, fit_polynomial;

    fr_pool pool;
    fr_buffers buffers;
} fr_hierarchy;

/* Collective. All ranks get as many levels, down to a few aggregates each. Free it after a failure too. */
FR_MUST_CHECK fr_status fr_hierarchy_init(fr_hierarchy *hierarchy, const fr_layout *layout, const int *kinds,
                                          fr_error *err);
void fr_hierarchy_free(fr_hierarchy *hierarchy);

/* The slots of one colour, to be launched with grid.by_colour from `first` on. */
typedef struct {
    int first, slots;
} fr_colour_range;

static inline fr_colour_range fr_level_colour(const fr_hierarchy *hierarchy, const fr_level *level, int colour)
{
    const int first = level->colour_start[colour];
    return (fr_colour_range){first, (level->colour_start[colour + 1] - first) * hierarchy->buffers.backend->block};
}

#endif
