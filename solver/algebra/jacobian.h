/* The assembled Jacobian of a stage and its factors, in the back end's memory: see kernels/assemble.h,
 * kernels/product.h and kernels/factors.h. The factors keep to the rank. */
#ifndef FR_ALGEBRA_JACOBIAN_H
#define FR_ALGEBRA_JACOBIAN_H

#include "algebra/pattern.h"
#include "space/space.h"

typedef struct {
    fr_space *space;
    fr_jacobian_args args;
    fr_factor_args factors;
    fr_reorder_args reorder;
    fr_halo_array halo_cells;    /* of the vector that is multiplied */
    float *slope_blocks;         /* NULL for finite volumes */
    int launches, *launch_start; /* the bundles that are walked together: a colour's or, on a GPU, all */
} fr_jacobian;

/* It keeps nothing of the pattern. */
FR_MUST_CHECK fr_status fr_jacobian_init(fr_jacobian *jacobian, fr_space *space, const fr_pattern *pattern,
                                         fr_preconditioner preconditioner, fr_pool *pool, fr_buffers *buffers,
                                         fr_error *err);
/* About the present primitive variables, whose slopes and fluxes must be there. */
void fr_jacobian_assemble(fr_jacobian *jacobian, const fr_stage_args *stage, double t);
void fr_jacobian_factor(fr_jacobian *jacobian);
/* Applies the inverse of the factors to `in` or, with `multiply`, to the matrix times it. It may be `out`. */
void fr_jacobian_apply(fr_jacobian *jacobian, bool multiply, float *in, float *out);

#endif
