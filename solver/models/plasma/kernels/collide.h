/* The sweeps of couple.h for species that collide. Friction ties a cell's momenta together, and heat exchange its
 * temperatures; both systems are solved exactly, so any rate of collisions is as good as another. */
#ifndef FR_MODELS_PLASMA_KERNELS_COLLIDE_H
#define FR_MODELS_PLASMA_KERNELS_COLLIDE_H

#include "models/plasma/kernels/couple.h"

/* The room that a cell needs for its systems, in gyrotropic matrices. It is odd, so that the threads of a warp use
 * different banks of a GPU's shared memory. */
#define FR_MIXTURE_ROOM(species) ((species) * ((species) + 2) | 1)

/* Row k reads: sum over j of matrix[k count + j] unknown[j] = given[k] + response[k] E. */
typedef struct {
    int count;
    fr_gyrotropic *matrix, *response;
    fr_lane (*given)[3];
} fr_mixture;

FR_POINTWISE fr_mixture fr_mixture_in(fr_gyrotropic *room, int count)
{
    fr_gyrotropic *response = room + count * count;
    const fr_mixture mixture = {count, room, response, (fr_lane(*)[3])(response + count)};
    return mixture;
}

FR_POINTWISE fr_gyrotropic fr_isotropic(fr_lane value)
{
    const fr_gyrotropic result = {value, fr_splat(0), fr_splat(0)};
    return result;
}

/* Gauss-Jordan elimination, after which unknown[k] = given[k] + response[k] E. The entries commute, and the diagonal
 * dominates its column. */
FR_POINTWISE void fr_mixture_solve(const fr_mixture *m, const fr_lane B[3])
{
    const int count = m->count;
    const fr_lane B2 = fr_dot(B, B);
    for (int pivot = 0; pivot < count; pivot++) {
        const fr_gyrotropic inverse = fr_gyrotropic_inverse(&m->matrix[pivot * m->count + pivot], B2);
        fr_lane known[3], share[3];
        fr_gyrotropic_apply(&inverse, B, m->given[pivot], known);

        for (int j = pivot + 1; j <= count; j++) {
            fr_gyrotropic *entry = j < count ? &m->matrix[pivot * m->count + j] : &m->response[pivot];
            *entry = fr_gyrotropic_product(&inverse, entry, B2);
            for (int k = 0; k < count; k++)
                if (k != pivot)
                    fr_gyrotropic_add(j < count ? &m->matrix[k * m->count + j] : &m->response[k], -1,
                                      fr_gyrotropic_product(&m->matrix[k * m->count + pivot], entry, B2));
        }

        for (int k = 0; k < count; k++) {
            fr_gyrotropic_apply(&m->matrix[k * m->count + pivot], B, known, share);
            FR_EACH(i, 3)
                m->given[k][i] = k == pivot ? known[i] : m->given[k][i] - share[i];
        }
    }
}

FR_POINTWISE fr_lane fr_own(const fr_relax_args *a, int cell, int k, int row)
{
    return fr_get(a->space.primitive, cell, a->space.vars, fr_species_at(&a->space, k) + row);
}

FR_POINTWISE fr_lane fr_change(const fr_relax_args *a, int cell, int k, int row)
{
    return fr_get(a->fluid, cell, fr_plasma_of(&a->space)->species_count * FR_RELAX_FLUID_ROWS,
                  k * FR_RELAX_FLUID_ROWS + row);
}

FR_POINTWISE void fr_set_change(const fr_relax_args *a, int cell, int k, int row, fr_lane value)
{
    fr_put(a->fluid, cell, fr_plasma_of(&a->space)->species_count * FR_RELAX_FLUID_ROWS, k * FR_RELAX_FLUID_ROWS + row,
           value);
}

FR_POINTWISE fr_lane fr_step_drag(const fr_relax_args *a, int cell, int k, int j)
{
    return fr_stage_time(a) *
           fr_drag(fr_plasma_of(&a->space), k, j, fr_own(a, cell, k, FR_RHO), fr_own(a, cell, j, FR_RHO));
}

/* The unknowns are the changes of velocity. */
FR_POINTWISE void fr_pose_momenta(const fr_relax_args *a, int cell, const fr_lane B[3], const fr_mixture *m)
{
    for (int k = 0; k < fr_plasma_of(&a->space)->species_count; k++) {
        const fr_lane rho = fr_own(a, cell, k, FR_RHO), diagonal = fr_change(a, cell, k, FR_FLUID_DIAGONAL);
        const double kick = fr_stage_time(a) * fr_plasma_of(&a->space)->species[k].charge_per_mass;
        const fr_gyrotropic gyration = {diagonal, fr_splat(-kick), fr_splat(0)};
        fr_lane carried[3], spent[3], drags = fr_splat(0); /* by the change of density */
        FR_EACH(i, 3)
            carried[i] = fr_own(a, cell, k, FR_U + i) * fr_change(a, cell, k, FR_RHO);
        fr_gyrotropic_apply(&gyration, B, carried, spent);
        FR_EACH(i, 3)
            m->given[k][i] = fr_change(a, cell, k, FR_MOMENTUM + i) - spent[i];

        for (int j = 0; j < fr_plasma_of(&a->space)->species_count; j++) {
            m->matrix[k * m->count + j] = fr_isotropic(-fr_step_drag(a, cell, k, j));
            drags -= m->matrix[k * m->count + j].along;
        }
        m->matrix[k * m->count + k].along = diagonal * rho + drags;
        m->matrix[k * m->count + k].across = -kick * rho;
        m->response[k] = fr_isotropic(kick * rho);
    }
}

/* The change of a fluid's energy that goes with those of its density and momentum, at a fixed temperature. */
FR_POINTWISE fr_lane fr_isothermal_energy(const fr_relax_args *a, int cell, int k)
{
    const fr_species *species = &fr_plasma_of(&a->space)->species[k];
    const fr_lane mass = fr_change(a, cell, k, FR_RHO);
    fr_lane energy = species->heat_capacity * species->inverse_mass * fr_own(a, cell, k, FR_T) * mass;
    FR_EACH(i, 3)
        energy += fr_own(a, cell, k, FR_U + i) *
                  (fr_change(a, cell, k, FR_MOMENTUM + i) - 0.5 * fr_own(a, cell, k, FR_U + i) * mass);
    return energy;
}

FR_POINTWISE fr_lane fr_heat_capacity(const fr_relax_args *a, int cell, int k)
{
    const fr_species *species = &fr_plasma_of(&a->space)->species[k];
    return species->heat_capacity * species->inverse_mass * fr_own(a, cell, k, FR_RHO);
}

/* `m` comes with the changes of velocity in `given`. The unknowns are then those of temperature. */
FR_POINTWISE void fr_solve_energies(const fr_relax_args *a, int cell, const fr_lane B[3], const fr_mixture *m)
{
    const fr_plasma *plasma = fr_plasma_of(&a->space);
    for (int k = 0; k < plasma->species_count; k++) {
        const fr_lane diagonal = fr_change(a, cell, k, FR_FLUID_DIAGONAL);
        fr_lane exchanges = fr_splat(0);
        fr_lane heat = fr_change(a, cell, k, FR_ENERGY) - diagonal * fr_isothermal_energy(a, cell, k);
        for (int j = 0; j < plasma->species_count; j++) {
            const fr_lane drag = fr_step_drag(a, cell, k, j);
            const double share =
                2 * plasma->species[j].mass / 3 * fr_heat_exchange(plasma, k, j); /* of friction's heat */
            FR_EACH(i, 3) {
                const fr_lane u = fr_own(a, cell, k, FR_U + i), slip = fr_own(a, cell, j, FR_U + i) - u;
                heat += drag * ((u + share * slip) * (m->given[j][i] - m->given[k][i]) + slip * m->given[k][i]);
            }
            m->matrix[k * m->count + j] = fr_isotropic(-drag * fr_heat_exchange(plasma, k, j));
            exchanges -= m->matrix[k * m->count + j].along;
        }
        m->matrix[k * m->count + k].along = diagonal * fr_heat_capacity(a, cell, k) + exchanges;
        fr_set_change(a, cell, k, FR_ENERGY, heat); /* until the velocities are done with */
    }

    for (int k = 0; k < plasma->species_count; k++)
        m->given[k][0] = fr_change(a, cell, k, FR_ENERGY);
    fr_mixture_solve(m, B);
    for (int k = 0; k < plasma->species_count; k++)
        fr_set_change(a, cell, k, FR_ENERGY,
                      fr_isothermal_energy(a, cell, k) + fr_heat_capacity(a, cell, k) * m->given[k][0]);
}

FR_POINTWISE void fr_collide_cell(const fr_relax_args *a, int cell, bool neighbours)
{
    const fr_space_args *s = &a->space;
    const fr_maxwell *maxwell = &fr_plasma_of(s)->maxwell;
    fr_lane change[FR_FIELD_VARS], w[FR_FLUID_VARS], rows[FR_FLUID_VARS], momentum[3];
    fr_coupling c;
    fr_begin_cell(a, cell, neighbours, &c);
    for (int k = 0; k < fr_plasma_of(s)->species_count; k++)
        fr_begin_fluid(a, cell, k, &c, w, rows);

    FR_ROOM(fr_gyrotropic, room, FR_MIXTURE_ROOM(FR_MAX_SPECIES), FR_MIXTURE_ROOM(fr_plasma_of(s)->species_count));
    const fr_mixture m = fr_mixture_in(room, fr_plasma_of(s)->species_count);
    fr_pose_momenta(a, cell, c.medium.B, &m);
    fr_mixture_solve(&m, c.medium.B);

    /* With the velocities eliminated, the fluids enter the fields' rows. */
    for (int k = 0; k < fr_plasma_of(s)->species_count; k++) {
        const fr_lane rho = fr_own(a, cell, k, FR_RHO), mass = fr_change(a, cell, k, FR_RHO);
        const fr_gyrotropic density = fr_isotropic(rho);
        FR_EACH(i, 3)
            momentum[i] = rho * m.given[k][i] + mass * fr_own(a, cell, k, FR_U + i);
        fr_add_charges(maxwell, &fr_plasma_of(s)->species[k], fr_stage_time(a), mass, momentum, c.field_rows);
        fr_gyrotropic_add(&c.medium.keep_e,
                          fr_stage_time(a) * maxwell->c * maxwell->c * fr_plasma_of(s)->species[k].charge_per_mass,
                          fr_gyrotropic_product(&density, &m.response[k], fr_splat(0)));
    }

    /* The change of E then gives the momenta, and the work that it does. */
    fr_finish_fields(a, cell, &c, change);
    for (int k = 0; k < fr_plasma_of(s)->species_count; k++) {
        fr_lane driven[3];
        fr_load(s->primitive, cell, s->vars, fr_species_at(s, k), FR_FLUID_VARS, w);
        fr_gyrotropic_apply(&m.response[k], c.medium.B, change + FR_E, driven);
        FR_EACH(i, 3) {
            m.given[k][i] += driven[i];
            momentum[i] = w[FR_RHO] * m.given[k][i] + fr_change(a, cell, k, FR_RHO) * w[FR_U + i];
            fr_set_change(a, cell, k, FR_MOMENTUM + i, momentum[i]);
        }
        fr_set_change(a, cell, k, FR_ENERGY,
                      fr_change(a, cell, k, FR_ENERGY) + fr_work_change(&fr_plasma_of(s)->species[k], fr_stage_time(a),
                                                                        c.field, w, momentum, change + FR_E));
    }

    fr_solve_energies(a, cell, c.medium.B, &m);
}

FR_POINTWISE void fr_kernel_collide_begin(const fr_relax_args *a, int cell)
{
    if (a->is_guessed)
        fr_store_diagonals(a, cell);
    else
        fr_collide_cell(a, cell, false);
}

FR_POINTWISE void fr_kernel_collide_sweep(const fr_relax_args *a, int slot)
{
    fr_collide_cell(a, fr_coloured_cell(a, slot), true);
}

#endif
