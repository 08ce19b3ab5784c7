/* An open boundary: the state on its face. What comes from inside arrives along the characteristics that leave. The
 * departure from the outer state is then made that of a wave which travels outwards, at a speed that the caller gives.
 * Whatever that speed, a small departure can only lose energy. The normal points out. */
#ifndef FR_MODELS_PLASMA_PHYSICS_OPEN_H
#define FR_MODELS_PLASMA_PHYSICS_OPEN_H

#include "models/fluid/euler.h"
#include "models/plasma/physics/constants.h"

/* The speeds, relative to the plasma, of the waves that leave along the normal. They are exact where B is along the
 * normal or across it. */
typedef struct {
    fr_lane of_field, of_fluids;
} fr_leaving_speeds;

/* `rho` and `stiffness`, which is gamma p, are those of all charged species. With no field there are no Alfven waves,
 * and light is what carries one. */
FR_POINTWISE fr_leaving_speeds fr_find_leaving_speeds(double c, const fr_lane B[3], const fr_lane n[FR_DIM],
                                                      fr_lane rho, fr_lane stiffness)
{
    const fr_lane B2 = fr_dot(B, B), across2 = fr_max(B2 - fr_along(n, B) * fr_along(n, B), fr_splat(0));
    const fr_mask is_magnetised = fr_less(1e-12 * stiffness, B2);
    const fr_lane inertia = fr_max(rho + B2 / (c * c), fr_splat(1e-300));
    const fr_lane compression = stiffness * across2 / fr_select(is_magnetised, B2, fr_splat(1));
    const fr_leaving_speeds speeds = {fr_select(is_magnetised, fr_sqrt((B2 + compression) / inertia), fr_splat(c)),
                                      fr_sqrt((stiffness + across2) / inertia)};
    return speeds;
}

/* `speed` is the wave's in a plasma that has the velocity u; light's gives Silver and Mueller's condition. The normal
 * parts are free, and the potentials are zero. */
FR_POINTWISE void fr_open_field(const fr_maxwell *m, const fr_lane n[FR_DIM], const fr_lane u[3], fr_lane speed,
                                const fr_lane outer[FR_FIELD_VARS], fr_lane w[FR_FIELD_VARS])
{
    /* In a wave that leaves, E is -carried x B. One that is swept inwards stands still. */
    const fr_lane outwards = fr_max(fr_along(n, u) + speed, fr_splat(0));
    fr_lane carried[3] = {u[0], u[1], u[2]}, b[3], turned[3], excess[3];
    fr_add_along(n, outwards - fr_along(n, u), carried);
    FR_EACH(i, 3)
        b[i] = w[FR_B + i] - outer[FR_B + i];
    fr_cross(carried, b, turned);
    FR_EACH(i, 3)
        excess[i] = (w[FR_E + i] - outer[FR_E + i] + turned[i]) / (m->c + outwards);
    fr_reflect(n, 0, 1, excess);

    fr_normal_cross(n, excess, turned);
    FR_EACH(i, 3) {
        w[FR_B + i] += turned[i];
        w[FR_E + i] -= m->c * excess[i];
    }
    fr_add_along(n, m->b_cleaning / m->c * w[FR_PSI], w + FR_B);
    fr_add_along(n, m->e_cleaning * m->c * w[FR_PHI], w + FR_E);
    w[FR_PSI] = w[FR_PHI] = fr_splat(0);
}

/* Where the fluid enters, its entropy and its tangential velocity are the outer ones. */
FR_POINTWISE void fr_open_fluid(const fr_species *s, const fr_lane n[FR_DIM], fr_lane speed,
                                const fr_lane outer[FR_FLUID_VARS], fr_lane w[FR_FLUID_VARS])
{
    const fr_lane p = fr_pressure(s, w), outer_p = fr_pressure(s, outer);
    const fr_lane un = fr_along(n, w + FR_U), outer_un = fr_along(n, outer + FR_U);
    const fr_lane impedance = w[FR_RHO] * fr_sound_speed(s, w), outer_impedance = s->gamma * outer_p / speed;
    const fr_lane face_un = (p - outer_p + impedance * un + outer_impedance * outer_un) / (impedance + outer_impedance);
    const fr_lane face_p = fr_max(outer_p + outer_impedance * (face_un - outer_un), 0.1 * fr_min(p, outer_p));

    const fr_mask enters = fr_less(face_un, fr_splat(0));
    FR_EACH(v, FR_FLUID_VARS)
        w[v] = fr_select(enters, outer[v], w[v]);

    /* Hugoniot's curve has the adiabat's slope, and needs no power. */
    const fr_lane upwind_p = fr_select(enters, outer_p, p);
    w[FR_RHO] *=
        ((s->gamma + 1) * face_p + (s->gamma - 1) * upwind_p) / ((s->gamma - 1) * face_p + (s->gamma + 1) * upwind_p);
    w[FR_T] = s->mass * face_p / w[FR_RHO];
    fr_add_along(n, face_un - fr_along(n, w + FR_U), w + FR_U);
}

/* 1 where a flow outruns a wave, and 0 where it is well short of that. */
FR_POINTWISE fr_lane fr_outruns(fr_lane flow, fr_lane wave)
{
    return fr_min(fr_max(5.0 * (flow / wave - 1.0), fr_splat(0)), fr_splat(1));
}

#endif
