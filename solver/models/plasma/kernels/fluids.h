/* The species as the fluids of the Galerkin kernels. */
#ifndef FR_MODELS_PLASMA_KERNELS_FLUIDS_H
#define FR_MODELS_PLASMA_KERNELS_FLUIDS_H

#include "models/plasma/kernels/residual.h"

#define fr_fluid_count(s) ((s)->model.species_count)
#define fr_fluid_start FR_FLUID_AT
#define fr_fluid_of(s, k) (&(s)->model.species[k])
#define fr_looks_inward(s, face)                                                                                       \
    ((face) >= (s)->grid.faces && fr_kind_of_ghost(s, (face) - (s)->grid.faces) == FR_OUTFLOW)
#define fr_fluid_diffuses(s, k) fr_diffuses(fr_fluid_of(s, k))

FR_POINTWISE void fr_fluid_waves(const fr_space_args *s, int face, int k, const fr_lane *left, const fr_lane *right,
                                 const fr_lane normal[FR_DIM], fr_lane *flux)
{
    (void)face;
    fr_fluid_flux(s->flux, fr_fluid_of(s, k), left, right, normal, flux);
}

/* For the flux of waves, it may change the inner state too. */
FR_POINTWISE void fr_fluid_beyond(const fr_space_args *s, int ghost, int k, bool for_diffusion,
                                  const fr_lane normal[FR_DIM], const fr_lane *given, fr_lane *inner, fr_lane *outer)
{
    if (!for_diffusion) {
        fr_inside(s, ghost, FR_FLUID_AT(k), FR_FLUID_VARS, outer);
        fr_bring_to_face(s, ghost, k, normal, 1, outer);
        fr_boundary_states(s, ghost, FR_FLUID_AT(k), FR_FLUID_VARS, normal, given, inner, outer);
        return;
    }
    const int kind = fr_kind_of_ghost(s, ghost);
    FR_EACH(v, FR_FLUID_VARS)
        outer[v] = inner[v];
    fr_ghost_state(kind, normal, given, FR_FLUID_VARS, outer);
    if (kind == FR_WALL)
        fr_reflect_in_wall(fr_fluid_of(s, k), given, false, inner, outer);
}

FR_POINTWISE void fr_wall_contact(int kind, const fr_lane *given, fr_lane *grip, fr_lane *passes_heat)
{
    *grip = kind <= FR_MIRROR ? given[FR_GRIP] : fr_splat(1);
    *passes_heat = fr_select(fr_positive(given[FR_T]), fr_splat(1), fr_splat(kind > FR_MIRROR));
}

FR_POINTWISE void fr_fluid_diffusion(const fr_space_args *s, int k, const fr_lane *at, const fr_lane *gradient,
                                     const fr_lane normal[FR_DIM], fr_lane *flux)
{
    flux[FR_RHO] = fr_splat(0);
    fr_traction(fr_splat(fr_fluid_of(s, k)->viscosity), gradient + FR_U * FR_DIM, normal, flux + FR_MOMENTUM);
    flux[FR_ENERGY] = fr_dot(flux + FR_MOMENTUM, at + FR_U) +
                      fr_fluid_of(s, k)->conductivity * fr_along(normal, gradient + FR_T * FR_DIM);
}

#endif
