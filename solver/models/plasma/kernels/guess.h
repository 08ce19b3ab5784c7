/* The sweeps of a long step hardly correct ripples of B from cell to cell, and the first guess would extrapolate their
 * error from step to step without bound. So the guess of B's change is filtered. */
#ifndef FR_MODELS_PLASMA_KERNELS_GUESS_H
#define FR_MODELS_PLASMA_KERNELS_GUESS_H

#include "models/plasma/kernels/relax.h"

/* The change takes the place of a correction, and so has ghosts as that does. */
FR_POINTWISE void fr_kernel_guess_change(const fr_guess_args *a, int cell)
{
    const int vars = a->relax.space.vars;
    FR_EACH(v, FR_FIELD_VARS)
        fr_put(a->relax.field, cell, FR_FIELD_VARS, v,
               fr_get(a->iterate, cell, vars, v) - fr_get(a->start, cell, vars, v));
}

FR_POINTWISE void fr_kernel_guess_smooth(const fr_guess_args *a, int cell)
{
    const fr_space_args *s = &a->relax.space;
    fr_lane own[3], other[FR_FIELD_VARS], pull[3] = {fr_splat(0)}, total = fr_splat(1e-300);
    fr_load(a->relax.field, cell, FR_FIELD_VARS, FR_B, 3, own);
    FR_ENTRIES(entry, s->grid.side_start, cell) {
        const fr_lane area = fr_get_float(s->grid.side_normal, entry, FR_DIM + 1, FR_DIM);
        fr_correction_across(s, cell, entry, a->relax.field, FR_FIELD_VARS, fr_field_group(), other);
        FR_EACH(i, 3)
            pull[i] += area * (other[FR_B + i] - own[i]);
        total += area;
    }

    FR_EACH(i, 3) {
        const fr_lane smoothed = fr_get(a->iterate, cell, s->vars, FR_B + i) + a->share * pull[i] / total;
        fr_put(a->iterate, cell, s->vars, FR_B + i, smoothed);
        fr_put(s->primitive, cell, s->vars, FR_B + i, smoothed);
    }
}

#endif
