/* The parts of the Krylov methods that are not products: sums of vectors, and the work on a few numbers. */
#ifndef FR_KERNELS_KRYLOV_H
#define FR_KERNELS_KRYLOV_H

#include "kernels/access.h"

FR_POINTWISE void fr_kernel_blend(const fr_blend_args *a, int cell, fr_lane *length2)
{
    const fr_dots_args *d = &a->dots;
    const fr_lane of_cell = fr_norm_weight(&d->grid, cell);
    for (int v = 0; v < d->vars; v++) {
        fr_lane sum = fr_splat(0);
        for (int j = 0; j < d->count; j++)
            sum += a->coefficient[j] * fr_get_float(d->others.data + (size_t)j * d->others.stride, cell, d->vars, v);
        sum *= a->sign;
        if (a->keep)
            sum += *a->keep * fr_get_float(a->vector, cell, d->vars, v);
        fr_put_float(a->vector, cell, d->vars, v, sum);
        *length2 += d->weight[v] * of_cell * sum * sum;
    }
}

/* Takes a new column, whose inner products are in `coefficient`, and keeps the matrix triangular by Givens rotations.
 */
FR_POINTWISE void fr_kernel_krylov_rotate(const fr_krylov_args *a, int item)
{
    fr_krylov_scalars *scalars = a->scalars + item;
    const double length = sqrt(scalars->length2);
    const int j = a->column;
    scalars->per_length = length > 1e-30 ? 1 / length : 0;
    if (j < 0) {
        scalars->residual = a->right_side[0] = length;
        return;
    }

    /* The earlier rotations, applied to the new column. */
    double *column = a->triangle + (size_t)j * (size_t)a->rows, carried = a->coefficient[0];
    for (int i = 0; i < j; i++) {
        column[i] = a->cosine[i] * carried + a->sine[i] * a->coefficient[i + 1];
        carried = a->cosine[i] * a->coefficient[i + 1] - a->sine[i] * carried;
    }

    /* The new rotation, which clears the entry below the diagonal. */
    column[j] = sqrt(carried * carried + length * length);
    a->cosine[j] = carried / column[j];
    a->sine[j] = length / column[j];

    a->right_side[j + 1] = -a->sine[j] * a->right_side[j];
    a->right_side[j] *= a->cosine[j];
    scalars->residual = fabs(a->right_side[j + 1]);
}

/* The solution's coefficients in the first `column` basis vectors. */
FR_POINTWISE void fr_kernel_krylov_solve(const fr_krylov_args *a, int item)
{
    (void)item;
    for (int i = a->column - 1; i >= 0; i--) {
        double rest = a->right_side[i];
        for (int j = i + 1; j < a->column; j++)
            rest -= a->triangle[(size_t)j * (size_t)a->rows + (size_t)i] * a->coefficient[j];
        a->coefficient[i] = rest / a->triangle[(size_t)i * (size_t)(a->rows + 1)];
    }
}

/* The residual's coefficients in the basis, by undoing the rotations: a restart then needs no product. */
FR_POINTWISE void fr_kernel_krylov_remainder(const fr_krylov_args *a, int item)
{
    (void)item;
    double carried = a->right_side[a->column];
    for (int i = a->column - 1; i >= 0; i--) {
        a->coefficient[i + 1] = a->cosine[i] * carried;
        carried *= -a->sine[i];
    }
    a->coefficient[0] = carried;
}

#endif
