/* One ideal fluid: primitive w = (rho, u, T) and conserved q = (rho, rho u, energy). T is in energy units. */
#ifndef FR_MODELS_FLUID_EULER_H
#define FR_MODELS_FLUID_EULER_H

#include "models/fluid/constants.h"
#include "physics/vector.h"

FR_POINTWISE fr_lane fr_pressure(const fr_species *s, const fr_lane w[FR_FLUID_VARS])
{
    return w[FR_RHO] * (s->inverse_mass * w[FR_T]);
}

FR_POINTWISE fr_lane fr_sound_speed(const fr_species *s, const fr_lane w[FR_FLUID_VARS])
{
    return fr_sqrt(s->gamma * s->inverse_mass * w[FR_T]);
}

/* Total enthalpy per unit mass. */
FR_POINTWISE fr_lane fr_enthalpy(const fr_species *s, const fr_lane w[FR_FLUID_VARS])
{
    return s->gamma * s->heat_capacity * s->inverse_mass * w[FR_T] + 0.5 * fr_dot(w + FR_U, w + FR_U);
}

FR_POINTWISE void fr_fluid_conserved(const fr_species *s, const fr_lane w[FR_FLUID_VARS], fr_lane q[FR_FLUID_VARS])
{
    q[FR_RHO] = w[FR_RHO];
    FR_EACH(i, 3)
        q[FR_MOMENTUM + i] = w[FR_RHO] * w[FR_U + i];
    q[FR_ENERGY] = s->heat_capacity * fr_pressure(s, w) + 0.5 * fr_dot(q + FR_MOMENTUM, w + FR_U);
}

FR_POINTWISE void fr_fluid_primitive(const fr_species *s, const fr_lane q[FR_FLUID_VARS], fr_lane w[FR_FLUID_VARS])
{
    const fr_lane specific_volume = 1.0 / q[FR_RHO];
    w[FR_RHO] = q[FR_RHO];
    FR_EACH(i, 3)
        w[FR_U + i] = q[FR_MOMENTUM + i] * specific_volume;
    w[FR_T] = (s->gamma - 1) * s->mass * (q[FR_ENERGY] * specific_volume - 0.5 * fr_dot(w + FR_U, w + FR_U));
}

/* Everything that a mass flux carries along, plus the pressure's push. */
FR_POINTWISE void fr_fluid_carried(fr_lane mass_flux, const fr_lane u[3], fr_lane enthalpy, fr_lane pressure,
                                   const fr_lane n[FR_DIM], fr_lane flux[FR_FLUID_VARS])
{
    flux[FR_RHO] = mass_flux;
    FR_EACH(i, 3)
        flux[FR_MOMENTUM + i] = mass_flux * u[i];
    fr_add_along(n, pressure, flux + FR_MOMENTUM);
    flux[FR_ENERGY] = mass_flux * enthalpy;
}

FR_POINTWISE void fr_fluid_physical_flux(const fr_species *s, const fr_lane w[FR_FLUID_VARS], const fr_lane n[FR_DIM],
                                         fr_lane flux[FR_FLUID_VARS])
{
    fr_fluid_carried(w[FR_RHO] * fr_along(n, w + FR_U), w + FR_U, fr_enthalpy(s, w), fr_pressure(s, w), n, flux);
}

/* The change of the physical flux for a small change of the conserved variables. Linear in n; rho is not used. */
FR_POINTWISE void fr_fluid_flux_change(const fr_species *s, const fr_lane w[FR_FLUID_VARS],
                                       const fr_lane change[FR_FLUID_VARS], const fr_lane n[FR_DIM],
                                       fr_lane flux[FR_FLUID_VARS])
{
    const fr_lane *u = w + FR_U, un = fr_along(n, u);
    const fr_lane pressure =
        (s->gamma - 1) * (change[FR_ENERGY] - fr_dot(u, change + FR_MOMENTUM) + 0.5 * fr_dot(u, u) * change[FR_RHO]);
    const fr_lane slip = fr_along(n, change + FR_MOMENTUM) - un * change[FR_RHO]; /* rho times the change of un */
    fr_fluid_carried(slip, u, fr_enthalpy(s, w), pressure, n, flux);
    FR_EACH(v, FR_FLUID_VARS)
        flux[v] += un * change[v];
    flux[FR_ENERGY] += un * pressure;
}

#endif
