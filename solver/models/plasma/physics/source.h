/* The terms that couple fluids and fields inside a cell, and their exact inverse. */
#ifndef FR_MODELS_PLASMA_PHYSICS_SOURCE_H
#define FR_MODELS_PLASMA_PHYSICS_SOURCE_H

#include "models/plasma/physics/constants.h"
#include "physics/vector.h"

/* Adds t times the Lorentz force and its work to a fluid's rows. It is linear in the fields and in the fluid. */
FR_POINTWISE void fr_add_lorentz(const fr_species *s, double t, const fr_lane *field, const fr_lane q[FR_FLUID_VARS],
                                 fr_lane rows[FR_FLUID_VARS])
{
    const double kick = t * s->charge_per_mass;
    fr_lane turn[3];
    fr_cross(q + FR_MOMENTUM, field + FR_B, turn);
    FR_EACH(i, 3)
        rows[FR_MOMENTUM + i] += kick * (q[FR_RHO] * field[FR_E + i] + turn[i]);
    rows[FR_ENERGY] += kick * fr_dot(q + FR_MOMENTUM, field + FR_E);
}

/* Adds t times a fluid's current and charge, over eps0 = 1/c^2, to the field's rows. */
FR_POINTWISE void fr_add_charges(const fr_maxwell *m, const fr_species *s, double t, fr_lane rho,
                                 const fr_lane momentum[3], fr_lane rows[FR_FIELD_VARS])
{
    const double drive = t * m->c * m->c * s->charge_per_mass;
    FR_EACH(i, 3)
        rows[FR_E + i] -= drive * momentum[i];
    rows[FR_PHI] += drive * rho;
}

FR_POINTWISE void fr_add_damping(const fr_maxwell *m, double t, const fr_lane field[FR_FIELD_VARS],
                                 fr_lane rows[FR_FIELD_VARS])
{
    rows[FR_PSI] -= t * m->psi_damping * field[FR_PSI];
    rows[FR_PHI] -= t * m->phi_damping * field[FR_PHI];
}

/* The 3 x 3 matrices of a magnetised cell all have the form v -> along v + across v x B + parallel (v.B) B. */
typedef struct {
    fr_lane along, across, parallel;
} fr_gyrotropic;

FR_POINTWISE void fr_gyrotropic_apply(const fr_gyrotropic *g, const fr_lane B[3], const fr_lane v[3], fr_lane out[3])
{
    fr_lane turned[3];
    fr_cross(v, B, turned);
    const fr_lane projected = g->parallel * fr_dot(v, B);
    FR_EACH(i, 3)
        out[i] = g->along * v[i] + g->across * turned[i] + projected * B[i];
}

FR_POINTWISE fr_gyrotropic fr_gyrotropic_product(const fr_gyrotropic *a, const fr_gyrotropic *b, fr_lane B2)
{
    const fr_lane turns = a->across * b->across;
    const fr_gyrotropic result = {a->along * b->along - turns * B2, a->along * b->across + a->across * b->along,
                                  a->along * b->parallel + a->parallel * (b->along + b->parallel * B2) + turns};
    return result;
}

FR_POINTWISE void fr_gyrotropic_add(fr_gyrotropic *sum, double factor, fr_gyrotropic term)
{
    sum->along += factor * term.along;
    sum->across += factor * term.across;
    sum->parallel += factor * term.parallel;
}

/* For along > 0 and parallel >= 0 no denominator can vanish. */
FR_POINTWISE fr_gyrotropic fr_gyrotropic_inverse(const fr_gyrotropic *g, fr_lane B2)
{
    const fr_lane normal = g->along * g->along + g->across * g->across * B2, field_line = g->along + g->parallel * B2;
    const fr_lane inverse = 1.0 / (normal * field_line);
    const fr_gyrotropic result = {g->along * field_line * inverse, -g->across * field_line * inverse,
                                  (g->across * g->across - g->along * g->parallel) * inverse};
    return result;
}

/* Solves diagonal M - t z M x B = r for a fluid's momentum M. */
FR_POINTWISE fr_gyrotropic fr_mobility(const fr_species *s, double t, fr_lane diagonal, fr_lane B2)
{
    const fr_gyrotropic gyration = {diagonal, fr_splat(-t * s->charge_per_mass), fr_splat(0)};
    return fr_gyrotropic_inverse(&gyration, B2);
}

/* Adds the current with which a fluid answers E over the time t to the matrix of E's own rows. */
FR_POINTWISE void fr_add_susceptibility(const fr_maxwell *m, const fr_species *s, double t, fr_lane rho,
                                        const fr_gyrotropic *mobility, fr_gyrotropic *dielectric)
{
    const double coupling = t * m->c * s->charge_per_mass;
    const fr_lane phase2 = coupling * coupling * rho; /* (t times the plasma frequency) squared */
    dielectric->along += phase2 * mobility->along;
    dielectric->across += phase2 * mobility->across;
    dielectric->parallel += phase2 * mobility->parallel;
}

#endif
