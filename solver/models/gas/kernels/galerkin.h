/* The gas's Galerkin residual, and the preconditioner of its slopes. */
#ifndef FR_MODELS_GAS_KERNELS_GALERKIN_H
#define FR_MODELS_GAS_KERNELS_GALERKIN_H

#include "kernels/galerkin/relax.h"
#include "kernels/galerkin/shocks.h"
#include "kernels/rows.h"
#include "models/fluid/galerkin/cells.h"
#include "models/gas/kernels/fluids.h"

FR_POINTWISE void fr_kernel_dg_faces(const fr_space_args *s, int slot)
{
    fr_fluid_faces(s, s->first + slot, 0);
}

FR_POINTWISE void fr_kernel_dg_cells(const fr_space_args *s, int cell)
{
    fr_fluid_rates(s, cell, 0);
}

enum { FR_SLOPE_BLOCK = FR_FLUID_VARS * FR_FLUID_VARS };

/* A cell's slopes all get one block: the first-order matrix's diagonal one, stiffened as the slopes are. */
FR_POINTWISE void fr_kernel_dg_factor(const fr_slope_block_args *a, int cell)
{
    const fr_stage_args *stage = &a->jacobian.stage;
    const fr_space_args *s = &stage->space;
    const fr_matrix *matrix = &a->jacobian.matrix;
    int diagonals[FR_LANES];
    fr_find_diagonals(matrix, a->row_of_cell + cell, diagonals);

    fr_lane m[FR_FLUID_VARS][FR_FLUID_VARS], w[FR_GAS_VARS], penalty = fr_splat(0); /* by columns */
    fr_load_gas(s, s->primitive, cell, s->vars, 0, w);
    if (s->gradient)
        penalty = a->jacobian.t * (stage->local ? fr_get(s->unit_step, cell, 1, 0) : fr_splat(1)) *
                  fr_gas_diffusivity(fr_gas_of(s), w) * fr_penalty_rate(s, cell);

    FR_EACH(j, FR_FLUID_VARS) {
        fr_gather_from_blocks(matrix->values, diagonals, FR_FLUID_VARS, j * FR_FLUID_VARS, FR_FLUID_VARS, m[j]);
        FR_EACH(i, FR_FLUID_VARS)
            m[j][i] *= FR_SLOPE_STIFFNESS * a->jacobian.scale[i] / a->jacobian.scale[j];
        m[j][j] += (j == FR_RHO ? fr_splat(0) : penalty) - (FR_SLOPE_STIFFNESS - 1);
    }

    /* Gauss-Jordan inversion, in place. */
    FR_EACH(pivot, FR_FLUID_VARS) {
        const fr_lane inverse = 1.0 / m[pivot][pivot];
        m[pivot][pivot] = fr_splat(1);
        FR_EACH(i, FR_FLUID_VARS)
            m[pivot][i] *= inverse;
        FR_EACH(j, FR_FLUID_VARS) {
            const fr_lane factor = j == pivot ? fr_splat(0) : m[j][pivot];
            m[j][pivot] -= factor;
            FR_EACH(i, FR_FLUID_VARS)
                m[j][i] -= factor * m[pivot][i];
        }
    }

    FR_EACH(j, FR_FLUID_VARS)
        fr_store_float(a->inverses, cell, FR_SLOPE_BLOCK, j * FR_FLUID_VARS, FR_FLUID_VARS, m[j]);
}

/* The means are corrected already. In a short step the slopes take their own defect; in a long one they follow the
 * means. */
FR_POINTWISE void fr_kernel_dg_correct(const fr_slope_block_args *a, int cell)
{
    const fr_space_args *s = &a->jacobian.stage.space;
    FR_IN_TURN(k, FR_DIM) {
        const int slot = cell + (1 + k) * s->grid.cells;
        fr_lane slopes[FR_FLUID_VARS], rest[FR_FLUID_VARS];
        fr_slopes_of_means(s, a->vector, cell, k, 0, FR_FLUID_VARS, slopes);
        FR_EACH(v, FR_FLUID_VARS)
            rest[v] = fr_get_float(a->vector, slot, s->vars, v) - slopes[v];
        FR_EACH(j, FR_FLUID_VARS)
            FR_EACH(i, FR_FLUID_VARS)
                slopes[i] += fr_get_float(a->inverses, cell, FR_SLOPE_BLOCK, j * FR_FLUID_VARS + i) * rest[j];
        fr_store_float(a->vector, slot, s->vars, 0, FR_FLUID_VARS, slopes);
    }
}

#endif
