/* The negative Spalart-Allmaras model (Allmaras, Johnson and Spalart 2012), in its authors' symbols. chi is the
 * model's variable over the kinematic viscosity. */
#ifndef FR_MODELS_GAS_PHYSICS_TURBULENCE_H
#define FR_MODELS_GAS_PHYSICS_TURBULENCE_H

#include "physics/vector.h"

#define FR_SA_SIGMA (2.0 / 3)
#define FR_SA_KAPPA2 (0.41 * 0.41)
#define FR_SA_CB1 0.1355
#define FR_SA_CB2 0.622
#define FR_SA_CW1 (FR_SA_CB1 / FR_SA_KAPPA2 + (1 + FR_SA_CB2) / FR_SA_SIGMA)
#define FR_SA_CT3 1.2

/* exp(-x) for x >= 0, to 1e-13. The C library's functions would take the lanes one by one. */
FR_POINTWISE fr_lane fr_decay(fr_lane x)
{
    const fr_lane small = fr_min(x, fr_splat(40)) * (-1.0 / 256);
    fr_lane sum = fr_splat(1);
    FR_EACH(term, 8)
        sum = 1.0 + sum * small * (1.0 / (8 - term));
    FR_EACH(squaring, 8)
        sum *= sum;
    return sum;
}

FR_POINTWISE fr_lane fr_sixth_power(fr_lane x)
{
    return (x * x * x) * (x * x * x);
}

/* x^(-1/6) for x from 1 to 2, by Newton's method. */
FR_POINTWISE fr_lane fr_inverse_sixth_root(fr_lane x)
{
    fr_lane root = 1.1 - 0.108 * x;
    FR_EACH(iteration, 4)
        root *= (7.0 - x * fr_sixth_power(root)) * (1.0 / 6);
    return root;
}

FR_POINTWISE fr_lane fr_sa_fv1(fr_lane chi)
{
    return chi * chi * chi / (chi * chi * chi + 7.1 * 7.1 * 7.1);
}

/* The eddy viscosity over the molecular one. */
FR_POINTWISE fr_lane fr_eddy_ratio(fr_lane chi)
{
    const fr_lane positive = fr_max(chi, fr_splat(0));
    return positive * fr_sa_fv1(positive);
}

/* Over the molecular viscosity too. */
FR_POINTWISE fr_lane fr_sa_diffusivity(fr_lane chi)
{
    const fr_lane cube = fr_min(chi * chi * chi, fr_splat(0));
    return (1.0 + chi * (16.0 + cube) / (16.0 - cube)) * (1 / FR_SA_SIGMA);
}

FR_POINTWISE fr_lane fr_sa_fw(fr_lane r)
{
    const fr_lane g = r + 0.3 * (fr_sixth_power(r) - r), per_larger = 1.0 / fr_max(g, fr_splat(2));
    const double root_of_65 = 2.005174745150422;
    return root_of_65 * g * per_larger *
           fr_inverse_sixth_root(fr_sixth_power(g * per_larger) + fr_sixth_power(2.0 * per_larger));
}

/* Production and destruction per unit of the variable, `nu_tilde`. `nearness` is the inverse square of the distance to
 * the wall. */
typedef struct {
    fr_lane production, destruction;
} fr_sa_rates;

FR_POINTWISE fr_sa_rates fr_sa_source(fr_lane nu_tilde, fr_lane nu, fr_lane vorticity, fr_lane nearness)
{
    const fr_lane chi = fr_max(nu_tilde / nu, fr_splat(0)), wall = nu_tilde * nearness;
    const fr_lane fv2 = 1.0 - chi / (1.0 + chi * fr_sa_fv1(chi)), ft2 = FR_SA_CT3 * fr_decay(0.5 * chi * chi);
    const fr_lane added = wall * fv2 * (1 / FR_SA_KAPPA2);
    const fr_lane strain =
        vorticity + fr_select(fr_less(added, -0.7 * vorticity),
                              vorticity * (0.49 * vorticity + 0.9 * added) / (-0.5 * vorticity - added), added);
    const fr_lane r =
        fr_select(fr_less(fr_abs(wall), 10 * FR_SA_KAPPA2 * strain), wall / (FR_SA_KAPPA2 * strain), fr_splat(10));
    const fr_mask negative = fr_less(nu_tilde, fr_splat(0));
    const fr_sa_rates rates = {
        FR_SA_CB1 * fr_select(negative, (1 - FR_SA_CT3) * vorticity, (1.0 - ft2) * strain),
        wall * fr_select(negative, fr_splat(-FR_SA_CW1), FR_SA_CW1 * fr_sa_fw(r) - FR_SA_CB1 / FR_SA_KAPPA2 * ft2)};
    return rates;
}

#endif
