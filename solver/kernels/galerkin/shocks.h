/* The limiter of the slopes, which follows a stage. */
#ifndef FR_KERNELS_GALERKIN_SHOCKS_H
#define FR_KERNELS_GALERKIN_SHOCKS_H

#include "kernels/galerkin/polynomial.h"

/* The share of a gradient that keeps the faces' centres between the neighbours' values, as in Barth and Jespersen's
 * limiter. WENO's second derivatives are small at a shock and not at a smooth peak, so they set a margin. */
FR_POINTWISE fr_lane fr_monotone_share(const fr_space_args *s, int cell, const fr_polynomial *p, fr_lane highest,
                                       fr_lane lowest)
{
    fr_lane rise = fr_splat(1e-300), drop = fr_splat(1e-300), margin = fr_splat(0);
    FR_ENTRIES(entry, s->grid.side_start, cell) {
        fr_lane offset[FR_DIM];
        fr_load(s->grid.side_offset, entry, FR_DIM, 0, FR_DIM, offset);
        rise = fr_max(rise, fr_along(offset, p->centre + 1));
        drop = fr_max(drop, -fr_along(offset, p->centre + 1));
    }
    FR_EACH(h, FR_HESSIAN_TERMS)
        margin += fr_abs(p->hessian[h]);
    margin *= 0.1 / fr_basis_row(s, cell, FR_PER_SIZE2);
    return fr_min(fr_min((highest - p->centre[0] + margin) / rise, (p->centre[0] - lowest + margin) / drop),
                  fr_splat(1));
}

/* WENO on the gradients, for shocks. It overwrites the state's slopes, or clears them after a step of first order. */
FR_POINTWISE void fr_kernel_dg_limit(const fr_slopes_args *a, int cell)
{
    const double own_say = 10; /* a neighbour's linear weight is 1; with 100, Sod's contact overshoots by 3 % */
    const fr_space_args *s = &a->space;
    for (int v = 0; v < s->vars; v++) {
        const fr_lane smooth2 =
            s->threshold2[v] * FR_SMOOTH_SLOPE * FR_SMOOTH_SLOPE * fr_basis_row(s, cell, FR_PER_SIZE2);
        fr_polynomial p;
        fr_load_polynomial(s, cell, v, &p);
        fr_lane *own = p.centre + 1, change[FR_DIM] = {fr_splat(0)}, slopes[FR_DIM], highest = p.centre[0],
                lowest = highest;

        fr_lane total = own_say * smooth2 / (smooth2 + fr_along(own, own));
        FR_ENTRIES(entry, s->grid.side_start, cell) {
            fr_polynomial other;
            fr_lane back[FR_DIM], offered[FR_DIM];
            fr_gather_polynomial(s, s->grid.side_cell + entry, v, &other);
            FR_EACH(d, FR_DIM)
                back[d] = -fr_side_row(s, entry, FR_DISTANCE + d);
            fr_gradient_at(&other, back, offered);

            const fr_lane value =
                fr_select(fr_positive(fr_side_row(s, entry, FR_IS_INSIDE)), other.centre[0], p.centre[0]);
            highest = fr_max(highest, value);
            lowest = fr_min(lowest, value);

            const fr_lane weight =
                fr_side_row(s, entry, FR_IS_INSIDE) * smooth2 / (smooth2 + fr_along(offered, offered));
            total += weight;
            FR_EACH(d, FR_DIM)
                change[d] += weight * (offered[d] - own[d]);
        }

        FR_EACH(d, FR_DIM) {
            change[d] /= total;
            own[d] += change[d];
        }

        const fr_lane share = fr_monotone_share(s, cell, &p, highest, lowest);
        fr_transform(s, cell, FR_TO_SLOPES(FR_DIM), change, slopes);
        FR_EACH(k, FR_DIM)
            fr_put(a->state, cell + (1 + k) * s->grid.cells, s->vars, v,
                   s->limiter_mode == FR_LIMITER_ZERO ? fr_splat(0)
                                                      : share * (fr_coefficient(s, cell, 1 + k, v) + slopes[k]));
    }
}

#endif
