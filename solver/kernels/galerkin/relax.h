/* What the preconditioners of the slopes share. */
#ifndef FR_KERNELS_GALERKIN_RELAX_H
#define FR_KERNELS_GALERKIN_RELAX_H

#include "kernels/galerkin/polynomial.h"

/* The slopes that go with a correction of the means, from the rank's own neighbours. */
FR_POINTWISE void fr_slopes_of_means(const fr_space_args *s, const float *vector, int cell, int k, int first, int count,
                                     fr_lane *slopes)
{
    fr_lane own[FR_MAX_GROUP_VARS], factor[FR_DIM];
    fr_load_float(vector, cell, s->vars, first, count, own);
    fr_load(s->galerkin.cell_table, cell, FR_BASIS_ROWS(FR_DIM), FR_TO_SLOPES(FR_DIM) + k * FR_DIM, FR_DIM, factor);

    FR_EACH(v, count)
        slopes[v] = fr_splat(0);
    FR_ENTRIES(entry, s->grid.side_start, cell) {
        int slots[FR_LANES];
        fr_lane other[FR_MAX_GROUP_VARS], normal[FR_DIM];
        FR_EACH(lane, FR_LANES)
            slots[lane] =
                s->grid.side_cell[entry + lane] < s->grid.cells ? s->grid.side_cell[entry + lane] : cell + lane;

        fr_gather_float(vector, slots, s->vars, first, count, other);
        fr_load_float(s->grid.side_normal, entry, FR_DIM + 1, 0, FR_DIM, normal);
        FR_EACH(v, count)
            slopes[v] += fr_along(factor, normal) * (other[v] - own[v]);
    }
}

/* How fast the faces' penalty damps the slopes, per unit of diffusivity. */
FR_POINTWISE fr_lane fr_penalty_rate(const fr_space_args *s, int cell)
{
    fr_lane rate = fr_splat(0);
    FR_ENTRIES(entry, s->grid.side_start, cell)
        rate += fr_get(s->grid.side_gain, entry, 1, 0) * fr_get(s->grid.side_gain, entry, 1, 0);
    return FR_PENALTY_STIFFNESS * rate;
}

#endif
