/* Kernels that set or check a gas's state. Each that sets it leaves its primitive variables ready for the residual. */
#ifndef FR_MODELS_GAS_KERNELS_UPDATE_H
#define FR_MODELS_GAS_KERNELS_UPDATE_H

#include "kernels/move.h"
#include "models/fluid/move.h"
#include "models/gas/kernels/residual.h"

/* Returns 1 where the move was cut, and leaves in `move` what was added. */
FR_POINTWISE fr_lane fr_move_gas(const fr_space_args *s, int cell, const double *from, fr_lane move[FR_GAS_VARS],
                                 double *state)
{
    fr_lane q[FR_GAS_VARS], w[FR_GAS_VARS], new_q[FR_GAS_VARS], new_w[FR_GAS_VARS];
    fr_load_gas(s, from, cell, s->vars, 0, q);
    fr_fluid_primitive(&fr_gas_of(s)->fluid, q, w);
    const fr_lane cut = fr_move_safely(&fr_gas_of(s)->fluid, q, w, move, new_q, new_w);
    new_q[FR_NU] = q[FR_NU] + move[FR_NU];
    fr_gas_primitive(fr_gas_of(s), new_q, new_w);
    fr_store_gas(s, state, cell, new_q);
    fr_store_gas(s, s->primitive, cell, new_w);
    fr_set_own_ghosts(s, cell);
    return cut;
}

FR_POINTWISE void fr_kernel_predict(const fr_predict_args *a, int cell)
{
    fr_lane move[FR_GAS_VARS];
    fr_extrapolated(a, cell, 0, FR_FLUID_VARS, move);
    move[FR_NU] = fr_splat(0);
    if (fr_is_turbulent(&a->space))
        fr_extrapolated(a, cell, FR_NU, 1, move + FR_NU);
    fr_move_gas(&a->space, cell, a->time_level[0], move, a->iterate);
}

FR_POINTWISE void fr_kernel_advance(const fr_advance_args *a, int cell, fr_lane *held)
{
    const fr_space_args *s = &a->space;
    fr_lane move[FR_GAS_VARS];
    fr_combined(a, cell, 0, FR_FLUID_VARS, move);
    move[FR_NU] = fr_splat(0);
    if (fr_is_turbulent(s))
        fr_combined(a, cell, FR_NU, 1, move + FR_NU);
    const fr_lane cut = fr_move_gas(s, cell, a->from, move, a->iterate);
    if (!fr_all(fr_less(cut, fr_splat(1))))
        *held = fr_max(*held, cut * fr_fault_code(&s->grid, cell, 0));
    fr_note_move(a, cell, 0, FR_FLUID_VARS, move);
    if (fr_is_turbulent(s))
        fr_note_move(a, cell, FR_NU, 1, move + FR_NU);
}

/* The share by which a value changes. A strong shock that moves must raise it manifold, so a rise counts less there. */
FR_POINTWISE fr_lane fr_risk(fr_lane old, fr_lane moved, fr_lane shock)
{
    const fr_lane rise = moved / old - 1.0;
    return fr_select(fr_positive(rise), rise * (1.0 - 0.95 * shock), -rise);
}

FR_POINTWISE void fr_kernel_damp(const fr_damp_args *a, int cell, fr_lane *tally)
{
    const fr_space_args *s = &a->space;
    fr_lane q[FR_FLUID_VARS], w[FR_FLUID_VARS], moved[FR_FLUID_VARS];
    fr_load(a->from, cell, s->vars, 0, FR_FLUID_VARS, q);
    fr_fluid_primitive(&fr_gas_of(s)->fluid, q, w);
    FR_EACH(v, FR_FLUID_VARS)
        q[v] += a->share * fr_get_float(a->correction, cell, s->vars, v);
    fr_fluid_primitive(&fr_gas_of(s)->fluid, q, moved);

    const fr_lane shock = fr_get(s->shock, cell, 1, 0);
    const fr_lane change = fr_max(fr_risk(w[FR_RHO], moved[FR_RHO], shock), fr_risk(w[FR_T], moved[FR_T], shock));
    const fr_mask mild = fr_less(change, fr_splat(a->most));
    const fr_lane share = fr_select(mild, fr_splat(a->share), a->share * a->most / change);

    for (int slot = cell; slot < s->grid.coefficients * s->grid.cells; slot += s->grid.cells)
        for (int v = 0; v < s->vars; v++)
            fr_put_float(a->correction, slot, s->vars, v, share * fr_get_float(a->correction, slot, s->vars, v));

    tally[0] += fr_once(&s->grid, cell, fr_select(mild, fr_splat(0), fr_splat(1)));
    tally[1] = fr_max(fr_select(fr_less(change, fr_splat(1e300)), change, fr_splat(1e300)), tally[1]);
}

/* The sets of equations are mass, momentum, energy and turbulence. */
FR_POINTWISE void fr_kernel_imbalance(const fr_imbalance_args *a, int cell, fr_lane *sums)
{
    const fr_space_args *s = &a->space;
    const fr_lane depth = fr_once(&s->grid, cell, 1.0 / fr_cell_shape(&s->grid, cell, FR_SURFACE_PER_VOLUME));
    for (int v = 0; v < s->vars; v++) {
        fr_lane net;
        fr_outflow(&s->grid, s->face_flux, cell, s->vars, v, 1, &net);
        net = depth * (s->source ? net - fr_get(s->source, cell, s->vars, v) : net);
        const int kind = (v >= FR_MOMENTUM) + (v >= FR_ENERGY) + (v > FR_ENERGY);
        FR_EACH(i, FR_IMBALANCES)
            sums[i] += (i == kind ? a->weight[v] : 0) * net * net;
    }
}

/* How fast the wall destroys the turbulence. */
FR_POINTWISE void fr_kernel_stiffness(const fr_space_args *s, int cell, fr_lane *fastest)
{
    if (fr_is_turbulent(s))
        *fastest = fr_max(*fastest, 2 * FR_SA_CW1 * fr_abs(fr_get(s->primitive, cell, s->vars, FR_NU)) *
                                        fr_get(FR_GAS_ARGS(s)->nearness, cell, 1, 0));
}

/* Half the sum over the faces of the fastest wave's speed times area over volume, and diffusion's like. */
FR_POINTWISE fr_lane fr_gas_rate(const fr_space_args *s, int cell, const fr_lane w[FR_GAS_VARS])
{
    const fr_lane sound = fr_gas_sound_speed(fr_gas_of(s), w);
    const double penalty = s->grid.coefficients > 1 ? FR_PENALTY_STIFFNESS / 2 : 1;
    const fr_lane diffusivity = s->gradient ? penalty * fr_gas_diffusivity(fr_gas_of(s), w) : fr_splat(0);
    fr_lane rate = fr_splat(1e-300);
    FR_ENTRIES(entry, s->grid.side_start, cell) {
        fr_lane side[FR_DIM + 1];
        fr_load_float(s->grid.side_normal, entry, FR_DIM + 1, 0, FR_DIM + 1, side);
        rate += fr_abs(fr_along(side, w + FR_U)) + (sound + 8.0 * diffusivity * side[FR_DIM]) * side[FR_DIM];
    }
    return rate;
}

/* Integrals: mass, kinetic and thermal energy. */
FR_POINTWISE void fr_kernel_reduce_state(const fr_reduce_state_args *a, int cell, fr_lane *tally)
{
    const fr_space_args *s = &a->space;
    fr_lane q[FR_GAS_VARS], w[FR_GAS_VARS];
    fr_load_gas(s, a->state, cell, s->vars, 0, q);
    fr_gas_primitive(fr_gas_of(s), q, w);
    fr_store_gas(s, s->primitive, cell, w);
    const fr_lane kinetic = 0.5 * fr_dot(q + FR_MOMENTUM, w + FR_U), rate = fr_gas_rate(s, cell, w);
    const fr_lane density[FR_INTEGRALS] = {q[FR_RHO], kinetic, q[FR_ENERGY] - kinetic};
    const fr_lane least =
        fr_select(fr_less(fr_abs(w[FR_NU]), fr_splat(1e100)), fr_min(w[FR_RHO], w[FR_P]), fr_splat(0));
    fr_put(s->unit_step, cell, 1, 0, 1.0 / rate);
    fr_tally_state(a, cell, density, rate, least, tally);
    fr_set_own_ghosts(s, cell);
}

#endif
