/* The gas's rule for the ghosts of ghosts. */
#ifndef FR_MODELS_GAS_KERNELS_IMAGES_H
#define FR_MODELS_GAS_KERNELS_IMAGES_H

#include "models/gas/kernels/residual.h"

/* A gas's variables are all one group. */
FR_POINTWISE void fr_ghost_values(const fr_space_args *s, int ghost, fr_group group, fr_lane *w)
{
    (void)group;
    fr_lane inner[FR_GAS_VARS];
    FR_EACH(v, FR_GAS_VARS)
        inner[v] = w[v];
    fr_beyond(s, s->grid.faces + ghost, false, inner, inner, w);
}

FR_POINTWISE void fr_kernel_images(const fr_space_args *s, int item)
{
    const fr_group all = {FR_FLUID_WITH_SCALARS, 0, s->vars, 0};
    fr_set_image(s, &s->grid.image[item], all);
}

#endif
