/* A sponge: after each step, all variables near an open boundary decay towards its outer state at one rate. A mean of
 * two sound states is sound, and as neutral as they are. */
#ifndef FR_MODELS_PLASMA_KERNELS_SPONGE_H
#define FR_MODELS_PLASMA_KERNELS_SPONGE_H

#include "models/plasma/kernels/gauss.h"

/* Gives the mass and the energy that it has taken. */
FR_POINTWISE void fr_kernel_sponge(const fr_sponge_args *a, int slot, fr_lane *taken)
{
    const fr_space_args *s = &a->space;
    const int cell = fr_owner(&s->grid, slot);
    const fr_lane decay = s->pace->t * fr_get(a->rate, cell, 1, 0);
    if (fr_all(fr_less(decay, fr_splat(1e-300))))
        return;

    const fr_lane share = decay / (1.0 + decay), volume = fr_cell_shape(&s->grid, cell, FR_VOLUME);
    for (int v = 0; v < s->vars; v++) {
        const fr_lane old = fr_get(a->state, slot, s->vars, v);
        const fr_lane loss = share * (old - fr_get(a->outer, slot, s->vars, v));
        fr_put(a->state, slot, s->vars, v, old - loss);

        const int k = fr_species_of(s, v);
        const int row = k < 0 || slot != cell ? -1 : v - fr_species_at(s, k);
        if (v < FR_PSI)
            taken[FR_SPONGED_ENERGY] +=
                (v < FR_E ? 1 : fr_permittivity(fr_plasma_of(s))) * volume * loss * (old - 0.5 * loss);
        if (row == FR_ENERGY)
            taken[FR_SPONGED_ENERGY] += volume * loss;
        if (row == FR_RHO)
            taken[FR_SPONGED_MASS] += volume * loss;
    }
}

#endif
