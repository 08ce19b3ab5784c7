/* What the equations of a stage are for any model: transport, the defect's storage, and the balance of mass. */
#ifndef FR_KERNELS_STAGE_H
#define FR_KERNELS_STAGE_H

#include "kernels/reconstruct.h"

/* The rate at which the fluxes take from a mean or a slope. A step of first order leaves the slopes alone. */
FR_POINTWISE void fr_transport(const fr_space_args *s, int slot, int first, int count, fr_lane *loss)
{
    if (slot < s->grid.cells) {
        fr_outflow(&s->grid, s->face_flux, slot, s->vars, first, count, loss);
        return;
    }
    FR_EACH(v, count)
        loss[v] = s->limiter_mode == FR_LIMITER_ZERO
                      ? fr_splat(0)
                      : -fr_get(s->galerkin.rate, slot - s->grid.cells, s->vars, first + v);
}

/* What the old levels, the fluxes and the stored sources make of a mean or a slope. */
FR_POINTWISE void fr_transported(const fr_stage_args *stage, int cell, int first, int count, fr_lane *q)
{
    const fr_space_args *s = &stage->space;
    fr_transport(s, cell, first, count, q);
    if (s->source) {
        FR_EACH(v, count)
            q[v] -= fr_get(s->source, cell, s->vars, first + v);
    }

    const double lag = s->pace->lag;
    fr_lane t = fr_splat(s->pace->t);
    if (stage->local)
        t *= fr_get(s->unit_step, fr_owner(&s->grid, cell), 1, 0);
    FR_EACH(v, count) {
        const fr_lane now = fr_get(stage->time_level[0], cell, s->vars, first + v);
        const fr_lane before = fr_get(stage->time_level[1], cell, s->vars, first + v);
        /* Written as a difference, the weights sum to exactly 1, so rounding adds no mass step by step. */
        q[v] = now + (lag * (now - before) - t * q[v]);
    }
}

FR_POINTWISE void fr_store_defect(const fr_defect_args *a, int cell, int first, int count, fr_lane *rows)
{
    const int vars = a->stage.space.vars;
    if (a->inverse_step != 0) {
        FR_EACH(v, count)
            rows[v] = a->inverse_step * (fr_get(a->base, cell, vars, first + v) - rows[v]);
    } else if (a->base) {
        fr_store(a->base, cell, vars, first, count, rows);
    }
    if (a->defect)
        fr_store_float(a->defect, cell, vars, first, count, rows);
}

FR_POINTWISE void fr_note_mass(const fr_stage_args *stage, int slot, int fluid, fr_lane rho)
{
    const int cells = stage->space.grid.cells;
    if (stage->conservative_density && slot < cells)
        fr_put(stage->conservative_density + (size_t)fluid * (size_t)cells, slot, 1, 0, rho);
}

FR_POINTWISE fr_lane fr_missing_mass(const fr_conserve_args *a, int cell)
{
    return fr_get(a->conservative_density, cell, 1, 0) - fr_get(a->iterate, cell, a->vars, a->row);
}

FR_POINTWISE void fr_kernel_mass_gap(const fr_conserve_args *a, int cell, fr_lane *sums)
{
    const fr_lane missing = fr_cell_shape(&a->grid, cell, FR_VOLUME) * fr_missing_mass(a, cell);
    sums[0] += missing;
    sums[1] += fr_abs(missing);
}

/* An iteration that ends early misses a little mass. The net amount is put back where the density's own defects are, in
 * proportion to them. Adding each defect whole would be an explicit step, which a long implicit one does not survive.
 */
FR_POINTWISE void fr_kernel_conserve(const fr_conserve_args *a, int cell)
{
    const int vars = a->vars, row = a->row;
    const double share = a->gap[1] > 0 ? a->gap[0] / a->gap[1] : 0;
    fr_put(a->iterate, cell, vars, row, fr_get(a->iterate, cell, vars, row) + share * fr_abs(fr_missing_mass(a, cell)));
}

FR_POINTWISE void fr_kernel_explicit_stage(const fr_explicit_args *a, int cell)
{
    for (int v = 0; v < a->vars; v++) {
        const fr_lane old = fr_get(a->old, cell, a->vars, v);
        const fr_lane move = fr_get(a->from, cell, a->vars, v) - old + fr_get(a->change, cell, a->vars, v);
        fr_put(a->to, cell, a->vars, v, old + a->share * move);
    }
}

#endif
