/* The plasma's Galerkin residual, and the preconditioner of its slopes. Lorentz's terms are in the defect. */
#ifndef FR_MODELS_PLASMA_KERNELS_GALERKIN_H
#define FR_MODELS_PLASMA_KERNELS_GALERKIN_H

#include "kernels/galerkin/relax.h"
#include "kernels/galerkin/shocks.h"
#include "models/fluid/galerkin/cells.h"
#include "models/plasma/kernels/fluids.h"
#include "models/plasma/kernels/relax.h"

FR_POINTWISE void fr_field_faces(const fr_space_args *s, int face)
{
    fr_lane q[2][FR_POINTS][FR_MAX_GROUP_VARS], flux[FR_POINTS][FR_MAX_GROUP_VARS];
    fr_traces(s, face, 0, FR_FIELD_VARS, q);
    if (face >= s->grid.faces && fr_looks_behind(fr_kind_of_ghost(s, face - s->grid.faces)))
        fr_inner_traces(s, face, 0, FR_FIELD_VARS, q[1]);

    FR_IN_TURN(point, FR_POINTS) {
        fr_lane normal[FR_DIM], given[FR_FIELD_VARS];
        fr_point_rows(s, face, point, FR_POINT_NORMAL, FR_DIM, normal);
        if (face >= s->grid.faces) {
            fr_given_at(s, face, point, 0, FR_FIELD_VARS, given);
            fr_boundary_states(s, face - s->grid.faces, fr_field_group(), normal, given, q[0][point], q[1][point]);
        }
        fr_maxwell_flux(&fr_plasma_of(s)->maxwell, q[0][point], q[1][point], normal, flux[point]);
    }

    fr_integrate(s, face, 0, FR_FIELD_VARS, false, flux);
}

FR_POINTWISE void fr_kernel_dg_faces(const fr_space_args *s, int slot)
{
    fr_field_faces(s, s->first + slot);
    for (int k = 0; k < fr_plasma_of(s)->species_count; k++)
        fr_fluid_faces(s, s->first + slot, k);
}

FR_POINTWISE void fr_kernel_dg_cells(const fr_space_args *s, int cell)
{
    fr_lane mean[FR_FIELD_VARS], along[FR_DIM], rate[FR_DIM][FR_MAX_GROUP_VARS];
    fr_load(s->galerkin.state, cell, s->vars, 0, FR_FIELD_VARS, mean);
    FR_EACH(j, FR_DIM) {
        fr_basis_gradient(s, cell, j, along);
        fr_maxwell_physical_flux(&fr_plasma_of(s)->maxwell, mean, along, rate[j]);
    }
    fr_finish_rates(s, cell, 0, FR_FIELD_VARS, rate);
    for (int k = 0; k < fr_plasma_of(s)->species_count; k++)
        fr_fluid_rates(s, cell, k);
}

FR_POINTWISE void fr_source_in_cell(const fr_space_args *s, int cell, int k, int point, fr_lane rows[FR_FLUID_VARS])
{
    fr_lane w[FR_FLUID_VARS], other[FR_FLUID_VARS];
    fr_fluid_in_cell(s, cell, k, point, w);
    FR_EACH(v, FR_FLUID_VARS)
        rows[v] = fr_splat(0);
    fr_add_body_force(fr_plasma_of(s), k, w, rows);
    for (int j = 0; j < fr_plasma_of(s)->species_count; j++) {
        if (fr_plasma_of(s)->collisions[k][j] == 0)
            continue;
        fr_fluid_in_cell(s, cell, j, point, other);
        fr_add_collision(fr_plasma_of(s), k, j, w, other, rows);
    }
}

FR_POINTWISE void fr_kernel_dg_sources(const fr_space_args *s, int cell)
{
    for (int k = 0; k < fr_plasma_of(s)->species_count; k++) {
        fr_lane mean[FR_FLUID_VARS] = {fr_splat(0)}, slope[FR_FLUID_VARS] = {fr_splat(0)}, rows[FR_FLUID_VARS];
        FR_IN_TURN(point, FR_CELL_POINTS) {
            fr_source_in_cell(s, cell, k, point, rows);
            FR_EACH(v, FR_FLUID_VARS) {
                mean[v] += 1.0 / FR_CELL_POINTS * rows[v];
                slope[v] = (point % 2 ? slope[v] : fr_splat(0)) + fr_cell_point_xi(point) / FR_CELL_POINTS * rows[v];
            }
            fr_store(s->source, cell + (1 + point / 2) * s->grid.cells, s->vars, fr_species_at(s, k), FR_FLUID_VARS,
                     slope);
        }
        fr_store(s->source, cell, s->vars, fr_species_at(s, k), FR_FLUID_VARS, mean);
    }
}

/* Over a stage, how hard the faces pull a fluid's slopes towards those of the means. */
FR_POINTWISE fr_lane fr_fluid_pull(const fr_relax_args *a, int cell, int k, const fr_lane w[FR_FLUID_VARS])
{
    const fr_space_args *s = &a->space;
    const fr_lane speed = fr_sqrt(fr_dot(w + FR_U, w + FR_U)) + fr_sound_speed(fr_fluid_of(s, k), w);
    fr_lane rate = 0.5 * FR_SLOPE_STIFFNESS * speed * fr_cell_shape(&s->grid, cell, FR_SURFACE_PER_VOLUME);
    if (fr_fluid_diffuses(s, k))
        rate += fr_diffusivity(fr_fluid_of(s, k), w[FR_RHO]) * fr_penalty_rate(s, cell);
    return fr_stage_time(a) * rate;
}

/* Adds that pull to the fluids' rows of a slope, and solves those of the densities. Returns the carriers' growth. */
FR_POINTWISE fr_lane fr_pull_fluid_slopes(const fr_relax_args *a, int cell, int j)
{
    const fr_space_args *s = &a->space;
    const int slot = cell + (1 + j) * s->grid.cells;
    fr_gauss_change gauss = {fr_splat(0), fr_splat(0)};
    for (int k = 0; k < fr_plasma_of(s)->species_count; k++) {
        fr_lane w[FR_FLUID_VARS], r[FR_FLUID_VARS];
        fr_load(s->primitive, cell, s->vars, fr_species_at(s, k), FR_FLUID_VARS, w);
        const fr_lane pull = fr_fluid_pull(a, cell, k, w);
        const fr_lane defect = fr_get_float(a->vector, slot, s->vars, fr_species_at(s, k) + FR_RHO);

        fr_slopes_of_means(s, a->vector, cell, j, fr_species_at(s, k), FR_FLUID_VARS, r);
        FR_EACH(v, FR_FLUID_VARS)
            r[v] = fr_get_float(a->vector, slot, s->vars, fr_species_at(s, k) + v) + pull * r[v];
        r[FR_RHO] /= 1.0 + pull;
        fr_store_float(a->vector, slot, s->vars, fr_species_at(s, k), FR_FLUID_VARS, r);

        fr_count_moved_charge(fr_plasma_of(s), k, w[FR_RHO], r[FR_RHO] - defect, 1.0 + pull, &gauss);
    }
    return fr_plasma_of(s)->carriers ? fr_answering_growth(s, cell, &gauss) : fr_splat(0);
}

/* Each slope is a cell on its own, like those of relax.h, whose neighbours are the corrected means. */
FR_POINTWISE void fr_relax_slope(const fr_relax_args *a, int cell, int j)
{
    const fr_space_args *s = &a->space;
    const int slot = cell + (1 + j) * s->grid.cells;
    const fr_lane leak = 0.5 * fr_stage_time(a) * fr_cell_shape(&s->grid, cell, FR_SURFACE_PER_VOLUME);
    fr_medium medium = fr_empty_medium(a, cell, fr_splat(a->upwind_b));
    const fr_lane B2 = fr_dot(medium.B, medium.B);
    fr_lane rows[FR_FIELD_VARS], change[FR_FIELD_VARS], field[6], w[FR_FLUID_VARS], r[FR_FLUID_VARS], momentum[3];

    fr_slopes_of_means(s, a->vector, cell, j, 0, FR_FIELD_VARS, rows);
    FR_EACH(v, FR_FIELD_VARS)
        rows[v] = fr_get_float(a->vector, slot, s->vars, v) + fr_upwind_speed(a, v) * leak * rows[v];

    const fr_lane growth = fr_pull_fluid_slopes(a, cell, j);
    for (int k = 0; k < fr_plasma_of(s)->species_count; k++) {
        fr_load(s->primitive, cell, s->vars, fr_species_at(s, k), FR_FLUID_VARS, w);
        const fr_lane pull = fr_fluid_pull(a, cell, k, w);
        const fr_gyrotropic mobility = fr_mobility(fr_fluid_of(s, k), fr_stage_time(a), 1.0 + pull, B2);
        fr_load_float(a->vector, slot, s->vars, fr_species_at(s, k), FR_FLUID_VARS, r);
        if (fr_is_carrier(fr_plasma_of(s), k))
            fr_add_answering_growth(growth, w, 1.0 + pull, r);
        fr_add_force_on_change(a, cell, k, r);
        fr_store_float(a->vector, slot, s->vars, fr_species_at(s, k), FR_FLUID_VARS, r);
        fr_gyrotropic_apply(&mobility, medium.B, r + FR_MOMENTUM, momentum);
        fr_add_charges(&fr_plasma_of(s)->maxwell, fr_fluid_of(s, k), fr_stage_time(a), r[FR_RHO], momentum, rows);
        fr_add_susceptibility(&fr_plasma_of(s)->maxwell, fr_fluid_of(s, k), fr_stage_time(a), w[FR_RHO], &mobility,
                              &medium.keep_e);
    }

    medium.keep_e = fr_gyrotropic_inverse(&medium.keep_e, B2);
    fr_solve_fields(&medium, rows, change);
    fr_store_float(a->vector, slot, s->vars, 0, FR_FIELD_VARS, change);

    fr_load(s->primitive, cell, s->vars, 0, 6, field);
    for (int k = 0; k < fr_plasma_of(s)->species_count; k++) {
        fr_load(s->primitive, cell, s->vars, fr_species_at(s, k), FR_FLUID_VARS, w);
        const fr_lane diagonal = 1.0 + fr_fluid_pull(a, cell, k, w);
        const fr_gyrotropic mobility = fr_mobility(fr_fluid_of(s, k), fr_stage_time(a), diagonal, B2);
        fr_load_float(a->vector, slot, s->vars, fr_species_at(s, k), FR_FLUID_VARS, r);
        fr_fluid_answer(fr_fluid_of(s, k), fr_stage_time(a), &mobility, field, w, change + FR_E, r);
        r[FR_ENERGY] /= diagonal;
        fr_store_float(a->vector, slot, s->vars, fr_species_at(s, k), FR_FLUID_VARS, r);
    }
}

FR_POINTWISE void fr_kernel_dg_relax(const fr_relax_args *a, int cell)
{
    FR_IN_TURN(j, FR_DIM)
        fr_relax_slope(a, cell, j);
}

#endif
