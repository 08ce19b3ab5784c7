/* Derivatives by finite differences, for a Jacobian. */
#ifndef FR_KERNELS_DIFFERENCE_H
#define FR_KERNELS_DIFFERENCE_H

#include "kernels/access.h"

/* Adds the difference step to variable `which` of a group, and returns it. */
FR_POINTWISE fr_lane fr_nudge(const fr_lane *values, const double *scale, int count, int which, fr_lane *nudged)
{
    fr_lane step = fr_splat(0);
    FR_EACH(v, count) {
        nudged[v] = values[v];
        if (v == which) {
            step = 1e-7 * fr_max(fr_abs(values[v]), fr_splat(scale[v]));
            nudged[v] += step;
        }
    }
    return step;
}

/* Stores a flux's derivatives by one variable of the left (side 0) or right (side 1) cell. */
FR_POINTWISE void fr_store_derivatives(const fr_jacobian_args *a, int face, int side, int first, int count,
                                       const fr_lane *flux, const fr_lane *moved, fr_lane per_step)
{
    const fr_grid *grid = &a->stage.space.grid;
    FR_EACH(v, count)
        fr_put_float(a->face_jacobian, face + side * (grid->faces + grid->boundary_ghosts), a->face_rows, first + v,
                     (moved[v] - flux[v]) * per_step);
}

#endif
