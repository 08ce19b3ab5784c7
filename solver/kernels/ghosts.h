/* What setting the boundary's ghosts is for any model. */
#ifndef FR_KERNELS_GHOSTS_H
#define FR_KERNELS_GHOSTS_H

#include "kernels/access.h"
#include "models/group.h"

/* The model defines these two. The first turns a group's values in a cell into those beyond a ghost's face. */
FR_POINTWISE void fr_ghost_values(const fr_space_args *s, int ghost, fr_group group, fr_lane *w);
FR_POINTWISE void fr_kernel_boundary_ghosts(const fr_space_args *s, int ghost);

/* On a GPU, the thread that has set a cell's primitive variables sets its ghosts' too, which spares a small launch. */
FR_POINTWISE void fr_set_own_ghosts(const fr_space_args *s, int cell)
{
    if (!FR_IS_GPU || !s->grid.boundary_ghosts)
        return;
    FR_ENTRIES(entry, s->grid.side_start, cell) {
        const int ghost = fr_ghost_across(&s->grid, entry);
        if (ghost >= 0 && s->grid.face_left[s->grid.faces + ghost] == cell) /* not in a block's padding */
            fr_kernel_boundary_ghosts(s, ghost);
    }
}

/* Sets a ghost of a ghost, such as stencils have at corners: see mesh/corners.h. A boundary's rule works on a run of
 * ghosts at once, so every lane gets the source, and one is kept. */
FR_POINTWISE void fr_set_image(const fr_space_args *s, const fr_image *image, fr_group group)
{
    fr_lane w[FR_MAX_GROUP_VARS];
    FR_EACH(v, FR_MAX_GROUP_VARS)
        w[v] = fr_splat(v < group.count ? s->primitive[fr_element(image->source, s->vars, group.first + v)] : 0);

    for (int i = 0; i < image->reflections; i++) {
        const int lane = image->mirrors[i] % FR_LANES;
        fr_ghost_values(s, image->mirrors[i] - lane, group, w);
        FR_EACH(v, FR_MAX_GROUP_VARS)
            w[v] = fr_splat(fr_in_lane(w[v], lane));
    }

    FR_EACH(v, FR_MAX_GROUP_VARS)
        if (v < group.count)
            s->primitive[fr_element(image->slot, s->vars, group.first + v)] = fr_in_lane(w[v], 0);
}

#endif
