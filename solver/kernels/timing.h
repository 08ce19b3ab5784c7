/* What the explicit scheme needs, and the estimate of a step's error. */
#ifndef FR_KERNELS_TIMING_H
#define FR_KERNELS_TIMING_H

#include "kernels/update.h"
#include "physics/transport.h"

FR_POINTWISE void fr_kernel_explicit_stage(const fr_explicit_args *a, int cell)
{
    for (int v = 0; v < a->vars; v++) {
        const fr_lane old = fr_get(a->old, cell, a->vars, v);
        const fr_lane move = fr_get(a->from, cell, a->vars, v) - old + fr_get(a->change, cell, a->vars, v);
        fr_put(a->to, cell, a->vars, v, old + a->share * move);
    }
}

/* A bound on the fastest oscillation or decay in a cell, apart from what crosses its faces as waves. */
FR_POINTWISE void fr_kernel_stiffness(const fr_space_args *s, int cell, fr_lane *fastest)
{
    const fr_plasma *plasma = &s->model;
    const fr_lane per_length = fr_cell_shape(&s->grid, cell, FR_SURFACE_PER_VOLUME);
    fr_lane B[3], response = fr_splat(0), own = fr_splat(0);
    fr_load(s->primitive, cell, s->vars, FR_B, 3, B);
    for (int k = 0; k < plasma->species_count; k++) {
        const fr_species *species = &plasma->species[k];
        const fr_lane rho = fr_get(s->primitive, cell, s->vars, FR_FLUID_AT(k));
        fr_lane rate = fabs(species->charge_per_mass) * fr_sqrt(fr_dot(B, B)) +
                       fr_diffusivity(species, rho) * per_length * per_length;
        for (int j = 0; j < plasma->species_count; j++)
            rate += 2.0 * fr_drag(plasma, k, j, rho, fr_get(s->primitive, cell, s->vars, FR_FLUID_AT(j))) / rho;
        response += species->charge_per_mass * species->charge_per_mass * rho;
        own = fr_max(own, rate);
    }
    *fastest = fr_max(*fastest, own + plasma->maxwell.c * fr_sqrt(response));
}

/* The square of the distance between a step's answer and the extrapolation of the old levels. */
FR_POINTWISE void fr_kernel_surprise(const fr_surprise_args *a, int cell, fr_lane *sum)
{
    const fr_predict_args *guess = &a->guess;
    for (int v = 0; v < guess->space.vars; v++) {
        fr_lane move;
        fr_extrapolated(guess, cell, v, 1, &move);
        const fr_lane gap = fr_get(guess->iterate, cell, guess->space.vars, v) -
                            fr_get(guess->level[0], cell, guess->space.vars, v) - move;
        *sum += fr_once(&guess->space.grid, cell, a->weight[v] * gap * gap);
    }
}

#endif
