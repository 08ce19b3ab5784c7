/* The gas's rule for the ghosts of ghosts. */
#ifndef FR_MODELS_GAS_KERNELS_IMAGES_H
#define FR_MODELS_GAS_KERNELS_IMAGES_H

#include "models/gas/kernels/residual.h"

/* Turns a cell's values into those beyond a ghost's face. A gas's variables are all one group. */
FR_POINTWISE void fr_ghost_values(const fr_space_args *s, int ghost, int first, int count, fr_lane *w)
{
    (void)first, (void)count;
    fr_lane inner[FR_GAS_VARS];
    FR_EACH(v, FR_GAS_VARS)
        inner[v] = w[v];
    fr_beyond(s, s->grid.faces + ghost, false, inner, inner, w);
}

#endif
