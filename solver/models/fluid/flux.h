/* Numerical fluxes of one fluid, from primitive states, through a unit normal that points from left to right. */
#ifndef FR_MODELS_FLUID_FLUX_H
#define FR_MODELS_FLUID_FLUX_H

#include "models/fluid/euler.h"

/* The shares of the Mach number and of the pressure that one side sends across. */
FR_POINTWISE void fr_ausm_split(fr_lane mach, fr_lane alpha, fr_lane *mach_share, fr_lane *pressure_share)
{
    /* Clamped to [-1, 1], the subsonic polynomials give the supersonic shares too, but for the excess speed. */
    const fr_lane m = fr_min(fr_max(mach, fr_splat(-1)), fr_splat(1));
    const fr_lane rise = 0.25 * (m + 1.0) * (m + 1.0), bump = (m * m - 1.0) * (m * m - 1.0);
    *mach_share = fr_max(rise + 0.125 * bump, mach);
    *pressure_share = rise * (2.0 - m) + alpha * m * bump;
}

/* AUSM+-up (Liou 2006), with Kp = 1/4, Ku = 3/4 and sigma = 1. */
FR_POINTWISE void fr_ausm_flux(const fr_species *s, const fr_lane left[FR_FLUID_VARS],
                               const fr_lane right[FR_FLUID_VARS], const fr_lane n[FR_DIM], fr_lane flux[FR_FLUID_VARS])
{
    const fr_lane un_left = fr_along(n, left + FR_U), un_right = fr_along(n, right + FR_U);
    const fr_lane h_left = fr_enthalpy(s, left), h_right = fr_enthalpy(s, right);
    const fr_lane p_left = fr_pressure(s, left), p_right = fr_pressure(s, right);

    /* The smaller of two quotients, chosen before dividing: one division then serves the whole flux. */
    const double critical = 2 * (s->gamma - 1) / (s->gamma + 1);
    const fr_lane top_left = critical * h_left, bottom_left = fr_max(fr_sqrt(top_left), un_left);
    const fr_lane top_right = critical * h_right, bottom_right = fr_max(fr_sqrt(top_right), -un_right);
    const fr_mask left_is_slower = fr_less(top_left * bottom_right, top_right * bottom_left);
    const fr_lane top = fr_select(left_is_slower, top_left, top_right);
    const fr_lane bottom = fr_select(left_is_slower, bottom_left, bottom_right);
    const fr_lane rho_sum = left[FR_RHO] + right[FR_RHO], inverse = 1.0 / (top * bottom * rho_sum);
    const fr_lane sound = top * top * rho_sum * inverse, per_sound_rho = bottom * bottom * inverse;
    const fr_lane per_sound = per_sound_rho * rho_sum;

    const fr_lane mach_left = un_left * per_sound, mach_right = un_right * per_sound;
    const fr_lane mach2 = 0.5 * (mach_left * mach_left + mach_right * mach_right);
    fr_lane scaling = fr_splat(1);
    fr_lane diffusion = 0.5 * fr_max(1.0 - mach2, fr_splat(0)) * (p_right - p_left) * per_sound_rho;
    if (s->mach_cutoff < 1) {
        const fr_lane mach = fr_sqrt(fr_min(fr_splat(1), fr_max(mach2, fr_splat(s->mach_cutoff * s->mach_cutoff))));
        scaling = mach * (2.0 - mach);
        diffusion /= scaling;
    }
    const fr_lane alpha = 0.9375 * scaling * scaling - 0.75;
    fr_lane out, back, push_left, push_right;
    fr_ausm_split(mach_left, alpha, &out, &push_left);
    fr_ausm_split(-mach_right, alpha, &back, &push_right);

    const fr_lane speed = sound * (out - back) - diffusion;
    const fr_lane pressure = push_left * p_left + push_right * p_right -
                             0.75 * push_left * push_right * rho_sum * scaling * sound * (un_right - un_left);
    const fr_mask from_left = fr_positive(speed);
    fr_lane upwind[4];
    FR_EACH(v, 4)
        upwind[v] = fr_select(from_left, left[v], right[v]);
    fr_fluid_carried(speed * upwind[FR_RHO], upwind + FR_U, fr_select(from_left, h_left, h_right), pressure, n, flux);
}

FR_POINTWISE fr_lane fr_fluid_speed(const fr_species *s, const fr_lane w[FR_FLUID_VARS], const fr_lane n[FR_DIM])
{
    return fr_abs(fr_along(n, w + FR_U)) + fr_sound_speed(s, w);
}

FR_POINTWISE void fr_rusanov_flux(const fr_species *s, const fr_lane left[FR_FLUID_VARS],
                                  const fr_lane right[FR_FLUID_VARS], const fr_lane n[FR_DIM],
                                  fr_lane flux[FR_FLUID_VARS])
{
    const fr_lane speed = fr_max(fr_fluid_speed(s, left, n), fr_fluid_speed(s, right, n));
    fr_lane f_right[FR_FLUID_VARS], q_left[FR_FLUID_VARS], q_right[FR_FLUID_VARS];
    fr_fluid_physical_flux(s, left, n, flux);
    fr_fluid_physical_flux(s, right, n, f_right);
    fr_fluid_conserved(s, left, q_left);
    fr_fluid_conserved(s, right, q_right);
    FR_EACH(v, FR_FLUID_VARS)
        flux[v] = 0.5 * (flux[v] + f_right[v] - speed * (q_right[v] - q_left[v]));
}

/* HLLC (Toro, Spruce and Speares 1994) with Davis's wave speeds. */
FR_POINTWISE void fr_hllc_flux(const fr_species *s, const fr_lane left[FR_FLUID_VARS],
                               const fr_lane right[FR_FLUID_VARS], const fr_lane n[FR_DIM], fr_lane flux[FR_FLUID_VARS])
{
    const fr_lane un_left = fr_along(n, left + FR_U), un_right = fr_along(n, right + FR_U);
    const fr_lane a_left = fr_sound_speed(s, left), a_right = fr_sound_speed(s, right);
    const fr_lane slowest = fr_min(un_left - a_left, un_right - a_right);
    const fr_lane fastest = fr_max(un_left + a_left, un_right + a_right);
    const fr_lane swept_left = left[FR_RHO] * (slowest - un_left), swept_right = right[FR_RHO] * (fastest - un_right);
    const fr_lane contact =
        (fr_pressure(s, right) - fr_pressure(s, left) + swept_left * un_left - swept_right * un_right) /
        (swept_left - swept_right);

    const fr_mask from_right = fr_less(contact, fr_splat(0));
    fr_lane w[FR_FLUID_VARS], q[FR_FLUID_VARS], star[FR_FLUID_VARS];
    FR_EACH(v, FR_FLUID_VARS)
        w[v] = fr_select(from_right, right[v], left[v]);
    const fr_lane wave = fr_select(from_right, fastest, slowest), un = fr_along(n, w + FR_U);
    const fr_lane push = wave * (fr_pressure(s, w) + w[FR_RHO] * (wave - un) * (contact - un));
    fr_fluid_physical_flux(s, w, n, flux);
    fr_fluid_conserved(s, w, q);
    FR_EACH(v, FR_FLUID_VARS)
        star[v] = contact * (wave * q[v] - flux[v]);
    fr_add_along(n, push, star + FR_MOMENTUM);
    star[FR_ENERGY] += push * contact;
    const fr_mask subsonic = fr_both(fr_positive(-slowest), fr_positive(fastest));
    const fr_lane per_gap = 1.0 / (wave - contact);
    FR_EACH(v, FR_FLUID_VARS)
        flux[v] = fr_select(subsonic, star[v] * per_gap, flux[v]);
}

/* Harten's entropy fix keeps a wave's speed from vanishing. */
FR_POINTWISE fr_lane fr_fixed_speed(fr_lane speed, fr_lane least)
{
    const fr_lane size = fr_abs(speed);
    return fr_select(fr_less(size, least), (speed * speed + least * least) / (2.0 * least), size);
}

/* Roe (1981). The fixes are shares of the fastest wave's speed; that on the shear wave thickens boundary layers.
 * The shear and entropy waves are damped at no less than `shock` times the speed of sound: with 1, the flux is HLL's.
 */
FR_POINTWISE void fr_roe_flux(const fr_species *s, double sound_fix, double shear_fix, fr_lane shock,
                              const fr_lane left[FR_FLUID_VARS], const fr_lane right[FR_FLUID_VARS],
                              const fr_lane n[FR_DIM], fr_lane flux[FR_FLUID_VARS])
{
    const fr_lane rho = fr_sqrt(left[FR_RHO] * right[FR_RHO]), share = rho / (left[FR_RHO] + rho);
    fr_lane u[3], jump[3], f_right[FR_FLUID_VARS], damping[FR_FLUID_VARS];
    FR_EACH(i, 3) {
        jump[i] = right[FR_U + i] - left[FR_U + i];
        u[i] = left[FR_U + i] + share * jump[i];
    }
    const fr_lane enthalpy = fr_enthalpy(s, left) + share * (fr_enthalpy(s, right) - fr_enthalpy(s, left));
    const fr_lane kinetic = 0.5 * fr_dot(u, u), sound2 = (s->gamma - 1) * (enthalpy - kinetic);
    const fr_lane sound = fr_sqrt(sound2), per_sound2 = 1.0 / sound2, un = fr_along(n, u), fastest = fr_abs(un) + sound;
    const fr_lane rise = fr_pressure(s, right) - fr_pressure(s, left), push = rho * sound * fr_along(n, jump);

    /* Where the sides part so fast that the linear waves would leave little pressure between them, Roe's flux does not
     * keep it positive. All speeds then rise towards Rusanov's. */
    const fr_lane parting = push / (fr_pressure(s, left) + fr_pressure(s, right));
    const fr_lane least =
        fr_min(fr_max(2.0 * parting - 0.5, fr_splat(0)), fr_splat(1)) * (fastest + 0.5 * fr_along(n, jump));

    /* Each wave's strength times its speed. */
    const fr_lane back =
        fr_max(fr_fixed_speed(un - sound, sound_fix * fastest), least) * 0.5 * (rise - push) * per_sound2;
    const fr_lane forth =
        fr_max(fr_fixed_speed(un + sound, sound_fix * fastest), least) * 0.5 * (rise + push) * per_sound2;
    const fr_lane carried = shear_fix > 0 ? fr_fixed_speed(un, shear_fix * fastest) : fr_abs(un);
    const fr_lane drift = fr_max(carried, fr_max(least, shock * sound));
    const fr_lane entropy = drift * (right[FR_RHO] - left[FR_RHO] - rise * per_sound2);
    fr_add_along(n, -fr_along(n, jump), jump);
    fr_fluid_carried(back + forth, u, enthalpy, sound * (forth - back), n, damping);
    damping[FR_RHO] += entropy;
    FR_EACH(i, 3)
        damping[FR_MOMENTUM + i] += entropy * u[i] + drift * rho * jump[i];
    damping[FR_ENERGY] += sound * un * (forth - back) + entropy * kinetic + drift * rho * fr_dot(u, jump);

    fr_fluid_physical_flux(s, left, n, flux);
    fr_fluid_physical_flux(s, right, n, f_right);
    FR_EACH(v, FR_FLUID_VARS)
        flux[v] = 0.5 * (flux[v] + f_right[v] - damping[v]);
}

/* Any but Roe's. */
FR_POINTWISE void fr_fluid_flux(int kind, const fr_species *s, const fr_lane left[FR_FLUID_VARS],
                                const fr_lane right[FR_FLUID_VARS], const fr_lane n[FR_DIM],
                                fr_lane flux[FR_FLUID_VARS])
{
    if (kind == FR_FLUX_AUSM)
        fr_ausm_flux(s, left, right, n, flux);
    else if (kind == FR_FLUX_HLLC)
        fr_hllc_flux(s, left, right, n, flux);
    else
        fr_rusanov_flux(s, left, right, n, flux);
}

#endif
