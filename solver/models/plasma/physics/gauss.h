/* Gauss's law, kept through the density of the lightest charges: the carriers.
 *
 * Each species' density moves by its own upwind flux, while Ampere's law takes the current at the cell's centre. The
 * difference is a false charge, whose force grows without bound as the cells outgrow the skin depth. So the carriers
 * gain or lose mass, at their own velocity and pressure, and the error decays at their plasma frequency. */
#ifndef FR_MODELS_PLASMA_PHYSICS_GAUSS_H
#define FR_MODELS_PLASMA_PHYSICS_GAUSS_H

#include "models/plasma/physics/constants.h"
#include "physics/vector.h"

FR_POINTWISE bool fr_is_carrier(const fr_plasma *plasma, int k)
{
    return plasma->carriers >> k & 1U;
}

/* The charge densities in a cell. */
typedef struct {
    fr_lane carriers, others;
    fr_lane response; /* the carriers' (plasma frequency / c)^2 */
} fr_charges;

FR_POINTWISE void fr_count_charge(const fr_plasma *plasma, int k, fr_lane rho, fr_charges *charges)
{
    const double z = plasma->species[k].charge_per_mass;
    if (fr_is_carrier(plasma, k)) {
        charges->carriers += z * rho;
        charges->response += z * z * rho;
    } else {
        charges->others += z * rho;
    }
}

/* The rate at which the error decays. `sourced` is eps0 div E. Where that rivals the charge that the carriers have to
 * balance, as in a near vacuum, they could not follow it and stay positive. The rate falls to 0 there, and Phi cleans
 * alone. */
FR_POINTWISE fr_lane fr_gauss_rate(const fr_plasma *plasma, const fr_charges *charges, fr_lane sourced)
{
    const double sign = plasma->species[plasma->electrons].charge_per_mass < 0 ? 1 : -1;
    const fr_lane balanced = fr_max(sign * charges->others, fr_splat(1e-300));
    const fr_lane imbalance = fr_min(2.0 * fr_abs(sourced), balanced) / balanced;
    const fr_lane neutrality = fr_select(fr_positive(sign * charges->others), 1.0 - imbalance * imbalance, fr_splat(0));
    return neutrality * plasma->maxwell.c * fr_sqrt(charges->response);
}

/* The share by which the carriers grow over the time t, for each unit of the error. In an implicit stage that is the
 * error before they have grown. */
FR_POINTWISE fr_lane fr_gauss_gain(const fr_charges *charges, fr_lane rate, double t, bool is_explicit)
{
    const fr_lane decay = t * rate;
    return -decay / (is_explicit ? charges->carriers : charges->carriers * (1.0 + decay));
}

/* Adds a share of a fluid's mass to its rows, with the momentum and the energy of its motion. */
FR_POINTWISE void fr_add_growth(fr_lane share, const fr_lane w[4], fr_lane rows[FR_FLUID_VARS])
{
    const fr_lane mass = share * w[FR_RHO];
    rows[FR_RHO] += mass;
    FR_EACH(i, 3)
        rows[FR_MOMENTUM + i] += mass * w[FR_U + i];
    rows[FR_ENERGY] += 0.5 * mass * fr_dot(w + FR_U, w + FR_U);
}

#endif
