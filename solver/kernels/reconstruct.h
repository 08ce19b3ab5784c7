/* Limited linear reconstruction of any model's primitive variables, a few at a time so that they stay in registers. */
#ifndef FR_KERNELS_RECONSTRUCT_H
#define FR_KERNELS_RECONSTRUCT_H

#include "kernels/access.h"
#include "physics/limiter.h"
#include "physics/vector.h"

enum { FR_BATCH = 5 }; /* the most variables that one call takes; a larger group goes in parts */

typedef struct {
    fr_lane value[FR_BATCH], gradient[FR_BATCH][FR_DIM];
    fr_lane highest[FR_BATCH], lowest[FR_BATCH]; /* over the stencil, less the cell's value */
} fr_neighbourhood;

FR_POINTWISE void fr_least_squares(const fr_space_args *s, int cell, int first, int count, fr_neighbourhood *around)
{
    fr_load(s->primitive, cell, s->vars, first, count, around->value);
    FR_EACH(v, count) {
        around->highest[v] = around->lowest[v] = fr_splat(0);
        FR_EACH(d, FR_DIM)
            around->gradient[v][d] = fr_splat(0);
    }

    FR_ENTRIES(entry, s->grid.stencil_start, cell) {
        fr_lane other[FR_BATCH], weight[FR_DIM];
        fr_gather(s->primitive, s->grid.stencil_cell + entry, s->vars, first, count, other);
        fr_load(s->grid.stencil_weight, entry, FR_DIM, 0, FR_DIM, weight);
        FR_EACH(v, count) {
            const fr_lane step = other[v] - around->value[v];
            fr_add_along(weight, step, around->gradient[v]);
            around->highest[v] = fr_max(around->highest[v], step);
            around->lowest[v] = fr_min(around->lowest[v], step);
        }
    }
}

/* Bit v of `positive` marks a variable that must stay positive at the faces. */
FR_POINTWISE void fr_limit_slopes(const fr_space_args *s, int cell, int first, int count, unsigned positive,
                                  const fr_neighbourhood *around)
{
    fr_lane limiter_factor[FR_BATCH], rise[FR_BATCH], drop[FR_BATCH];
    FR_EACH(v, count)
        limiter_factor[v] = rise[v] = drop[v] = fr_splat(0);

    if (s->limiter_mode == FR_LIMITER_FROZEN) {
        fr_load(s->limiter_factor, cell, s->vars, first, count, limiter_factor);
    } else if (s->limiter_mode != FR_LIMITER_ZERO) {
        FR_ENTRIES(entry, s->grid.side_start, cell) {
            fr_lane offset[FR_DIM];
            fr_load(s->grid.side_offset, entry, FR_DIM, 0, FR_DIM, offset);
            FR_EACH(v, count) {
                const fr_lane step = fr_along(offset, around->gradient[v]);
                rise[v] = fr_max(rise[v], step);
                drop[v] = fr_min(drop[v], step);
            }
        }

        const fr_lane spacing3 = fr_cell_shape(&s->grid, cell, FR_SPACING_CUBED);
        FR_EACH(v, count) {
            const fr_slope_bounds bounds = {rise[v], -drop[v], around->highest[v], -around->lowest[v]};
            limiter_factor[v] = fr_limiter(s->limiter, &bounds, s->threshold2[first + v] * spacing3, positive >> v & 1U,
                                           around->value[v]);
        }
        if (s->limiter_mode == FR_LIMITER_RECORD)
            fr_store(s->limiter_factor, cell, s->vars, first, count, limiter_factor);
    }

    const int slot = fr_tiled_slot(s->grid.slope_block, cell);
    FR_EACH(v, count)
        FR_EACH(d, FR_DIM)
            fr_put(s->slope, slot, s->vars * FR_DIM, d * s->vars + first + v,
                   limiter_factor[v] * around->gradient[v][d]);
}

FR_POINTWISE void fr_limited_slopes(const fr_space_args *s, int cell, int first, int count, unsigned positive)
{
    fr_neighbourhood around;
    fr_least_squares(s, cell, first, count, &around);
    fr_limit_slopes(s, cell, first, count, positive, &around);
}

/* The cell of a launch's slot: those that need nothing of the halo come first. */
FR_POINTWISE int fr_sloped_cell(const fr_space_args *s, int slot)
{
    return fr_lane_in(s->grid.inner_first[fr_block_of(s->first + slot)], slot);
}

/* The largest share of a slope that was cut, from the recorded factors of the first `count` variables. */
FR_POINTWISE fr_lane fr_limiting(const fr_space_args *s, int cell, int count)
{
    fr_lane least = fr_splat(1);
    for (int v = 0; v < count; v++)
        least = fr_min(least, fr_get(s->limiter_factor, cell, s->vars, v));
    return 1.0 - least;
}

FR_POINTWISE void fr_face_normal(const fr_grid *grid, int face, fr_lane normal[FR_DIM])
{
    fr_load(grid->face_shape, face, 3 * FR_DIM, 0, FR_DIM, normal);
}

/* The values that a face's left (side 0) or right (side 1) cell has at an offset from its centre. */
FR_POINTWISE void fr_state_at(const fr_space_args *s, int face, int side, const fr_lane offset[FR_DIM], int first,
                              int count, fr_lane *w)
{
    const int *cells = (side ? s->grid.face_right : s->grid.face_left) + face;
    fr_gather(s->primitive, cells, s->vars, first, count, w);
    FR_EACH(d, FR_DIM) {
        fr_lane slope[FR_MAX_GROUP_VARS];
        fr_gather(s->slope, s->grid.face_slopes[side] + face, s->vars * FR_DIM, d * s->vars + first, count, slope);
        FR_EACH(v, count)
            w[v] += offset[d] * slope[v];
    }
}

/* Those at the face. */
FR_POINTWISE void fr_face_state(const fr_space_args *s, int face, int side, int first, int count, fr_lane *w)
{
    fr_lane offset[FR_DIM];
    fr_load(s->grid.face_shape, face, 3 * FR_DIM, (1 + side) * FR_DIM, FR_DIM, offset);
    fr_state_at(s, face, side, offset, first, count, w);
}

/* The net flux out of a cell per volume. Gathering stored fluxes needs no atomics and fixes the order of the sum. */
FR_POINTWISE void fr_outflow(const fr_grid *grid, const double *face_flux, int cell, int width, int first, int count,
                             fr_lane *sum)
{
    FR_EACH(v, count)
        sum[v] = fr_splat(0);
    FR_ENTRIES(entry, grid->side_start, cell) {
        fr_lane flux[FR_MAX_GROUP_VARS];
        fr_gather(face_flux, grid->side_face + entry, width, first, count, flux);
        const fr_lane gain = fr_get(grid->side_gain, entry, 1, 0);
        FR_EACH(v, count)
            sum[v] += gain * flux[v];
    }
}

#endif
