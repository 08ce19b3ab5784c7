/* The ghosts of ghosts that stencils have at corners: see mesh/corners.h. Include a model's residual.h first. */
#ifndef FR_KERNELS_IMAGES_H
#define FR_KERNELS_IMAGES_H

#include "kernels/access.h"

/* A boundary's rule works on a run of ghosts at once, so every lane gets the source, and one is kept. */
FR_POINTWISE void fr_set_image(const fr_space_args *s, const fr_image *image, int first, int count)
{
    fr_lane w[FR_FIELD_VARS];
    FR_EACH(v, FR_FIELD_VARS)
        w[v] = fr_splat(v < count ? s->primitive[fr_element(image->source, s->vars, first + v)] : 0);

    for (int i = 0; i < image->reflections; i++) {
        const int lane = image->mirrors[i] % FR_LANES;
        fr_ghost_values(s, image->mirrors[i] - lane, first, count, w);
        FR_EACH(v, FR_FIELD_VARS)
            w[v] = fr_splat(fr_in_lane(w[v], lane));
    }

    FR_EACH(v, FR_FIELD_VARS)
        if (v < count)
            s->primitive[fr_element(image->slot, s->vars, first + v)] = fr_in_lane(w[v], 0);
}

FR_POINTWISE void fr_kernel_images(const fr_space_args *s, int item)
{
#ifdef FR_FOR_GAS
    fr_set_image(s, &s->grid.image[item], 0, s->vars);
#else
    fr_set_image(s, &s->grid.image[item], 0, FR_FIELD_VARS);
    for (int k = 0; k < s->model.species_count; k++)
        fr_set_image(s, &s->grid.image[item], FR_FLUID_AT(k), FR_FLUID_VARS);
#endif
}

#endif
