/* Collisions between species, body forces, viscosity and heat conduction, all from primitive variables. */
#ifndef FR_MODELS_PLASMA_PHYSICS_TRANSPORT_H
#define FR_MODELS_PLASMA_PHYSICS_TRANSPORT_H

#include "models/fluid/viscous.h"
#include "models/plasma/physics/constants.h"
#include "physics/vector.h"

/* The force on species k per unit of velocity against j. */
FR_POINTWISE fr_lane fr_drag(const fr_plasma *plasma, int k, int j, fr_lane rho_k, fr_lane rho_j)
{
    return plasma->collisions[k][j] * (plasma->species[k].inverse_mass * rho_k) *
           (plasma->species[j].inverse_mass * rho_j);
}

/* The heat that passes between two species per unit of drag and of their difference in temperature. */
FR_POINTWISE double fr_heat_exchange(const fr_plasma *plasma, int k, int j)
{
    return 3 / (plasma->species[k].mass + plasma->species[j].mass);
}

/* Adds what species k gets from j. A pair conserves momentum and energy; the lighter one takes most of the friction's
 * heat. */
FR_POINTWISE void fr_add_collision(const fr_plasma *plasma, int k, int j, const fr_lane w[FR_FLUID_VARS],
                                   const fr_lane other[FR_FLUID_VARS], fr_lane rows[FR_FLUID_VARS])
{
    const fr_lane drag = fr_drag(plasma, k, j, w[FR_RHO], other[FR_RHO]);
    fr_lane slip[3];
    FR_EACH(i, 3) {
        slip[i] = other[FR_U + i] - w[FR_U + i];
        rows[FR_MOMENTUM + i] += drag * slip[i];
    }
    const fr_lane excess = other[FR_T] - w[FR_T] + plasma->species[j].mass / 3 * fr_dot(slip, slip);
    rows[FR_ENERGY] += drag * (fr_dot(slip, w + FR_U) + fr_heat_exchange(plasma, k, j) * excess);
}

FR_POINTWISE void fr_add_body_force(const fr_plasma *plasma, int k, const fr_lane w[FR_FLUID_VARS],
                                    fr_lane rows[FR_FLUID_VARS])
{
    FR_EACH(i, 3) {
        const fr_lane force = plasma->species[k].force[i] + plasma->gravity[i] * w[FR_RHO];
        rows[FR_MOMENTUM + i] += force;
        rows[FR_ENERGY] += force * w[FR_U + i];
    }
}

FR_POINTWISE bool fr_has_gravity(const fr_plasma *plasma)
{
    return plasma->gravity[0] != 0 || plasma->gravity[1] != 0 || plasma->gravity[2] != 0;
}

FR_POINTWISE bool fr_diffuses(const fr_species *s)
{
    return s->viscosity > 0 || s->conductivity > 0;
}

/* The larger of the diffusivities of momentum and of heat. */
FR_POINTWISE fr_lane fr_diffusivity(const fr_species *s, fr_lane rho)
{
    const double of_momentum = 4 * s->viscosity / 3, of_heat = s->conductivity * s->mass / s->heat_capacity;
    return (of_momentum > of_heat ? of_momentum : of_heat) / rho;
}

#endif
