/* What limits a plasma's explicit step, beside its waves. */
#ifndef FR_MODELS_PLASMA_KERNELS_STIFFNESS_H
#define FR_MODELS_PLASMA_KERNELS_STIFFNESS_H

#include "models/plasma/kernels/update.h"
#include "models/plasma/physics/transport.h"

/* A bound on the fastest oscillation or decay in a cell, apart from what crosses its faces as waves. */
FR_POINTWISE void fr_kernel_stiffness(const fr_space_args *s, int cell, fr_lane *fastest)
{
    const fr_plasma *plasma = fr_plasma_of(s);
    const fr_lane per_length = fr_cell_shape(&s->grid, cell, FR_SURFACE_PER_VOLUME);
    fr_lane B[3], response = fr_splat(0), own = fr_splat(0);
    fr_load(s->primitive, cell, s->vars, FR_B, 3, B);

    for (int k = 0; k < plasma->species_count; k++) {
        const fr_species *species = &plasma->species[k];
        const fr_lane rho = fr_get(s->primitive, cell, s->vars, fr_species_at(s, k));
        fr_lane rate = fabs(species->charge_per_mass) * fr_sqrt(fr_dot(B, B)) +
                       (s->grid.coefficients > 1 ? FR_PENALTY_STIFFNESS : 1) * fr_diffusivity(species, rho) *
                           per_length * per_length;
        for (int j = 0; j < plasma->species_count; j++)
            rate += 2.0 * fr_drag(plasma, k, j, rho, fr_get(s->primitive, cell, s->vars, fr_species_at(s, j))) / rho;
        response += species->charge_per_mass * species->charge_per_mass * rho;
        own = fr_max(own, rate);
    }
    *fastest = fr_max(*fastest, own + plasma->maxwell.c * fr_sqrt(response));
}

#endif
