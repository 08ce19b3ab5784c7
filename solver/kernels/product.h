/* Products with the matrix, and Jacobi's preconditioners. No row waits for another. */
#ifndef FR_KERNELS_PRODUCT_H
#define FR_KERNELS_PRODUCT_H

#include "kernels/assemble.h"

/* Adds a share, from the unknown `from` on, of a block times a row's values. */
FR_POINTWISE void fr_add_block_product(const fr_narrow *block, int size, int from, const fr_lane *values, fr_lane *sum)
{
    FR_UNKNOWNS(column, size)
        FR_UNKNOWNS(v, FR_SPAN(size))
            sum[v] += fr_widen(block[column * size + from + v]) * values[column];
}

/* Likewise for the entries from `first` to `end`, and a vector. */
FR_POINTWISE void fr_add_row_product(const fr_matrix *m, float *values, int first, int end, int size, int from,
                                     double *vector, fr_lane *sum)
{
    for (int entry = first; entry < end; entry += FR_LANES) {
        const fr_narrow *block = fr_block_at(values, entry, size);
        if (FR_LANES == 1) {
            fr_add_block_product(block, size, from, fr_row_of(vector, m->column[entry], size), sum);
        } else {
            fr_lane gathered[FR_LARGEST_BLOCK];
            fr_gather(vector, m->column + entry, size, 0, size, gathered);
            fr_add_block_product(block, size, from, gathered, sum);
        }
    }
}

/* vector = matrix other. */
FR_POINTWISE void fr_multiply_row(const fr_factor_args *a, int item, int size)
{
    const fr_matrix *m = &a->matrix;
    const fr_row_share own = fr_share_of(item, size);
    fr_lane sum[FR_SPAN(FR_LARGEST_BLOCK)];
    FR_UNKNOWNS(v, FR_SPAN(size))
        sum[v] = fr_splat(0);

    fr_add_row_product(m, m->values, fr_slot(m, own.row, FR_LOWER), fr_slot(m, own.row, FR_ROW_SECTIONS), size,
                       own.first, a->other, sum);
    FR_UNKNOWNS(v, FR_SPAN(size))
        fr_row_of(a->vector, own.row, size)[own.first + v] = sum[v];
}

/* other = vector over the matrix's diagonal, or times the inverse of its diagonal block. */
FR_POINTWISE void fr_divide_row(const fr_factor_args *a, int item, int size)
{
    const fr_row_share own = fr_share_of(item, size);
    const fr_lane *values = fr_row_of(a->vector, own.row, size);
    fr_lane quotient[FR_SPAN(FR_LARGEST_BLOCK)];

    if (a->preconditioner == FR_JACOBI) {
        const fr_narrow *block = fr_block_at(a->matrix.values, fr_slot(&a->matrix, own.row, FR_DIAGONAL), size);
        FR_UNKNOWNS(v, FR_SPAN(size))
            quotient[v] = values[own.first + v] / fr_widen(block[(own.first + v) * (size + 1)]);
    } else {
        FR_UNKNOWNS(v, FR_SPAN(size))
            quotient[v] = fr_splat(0);
        fr_add_block_product(fr_block_at(a->factors, own.row, size), size, own.first, values, quotient);
    }

    FR_UNKNOWNS(v, FR_SPAN(size))
        fr_row_of(a->other, own.row, size)[own.first + v] = quotient[v];
}

FR_POINTWISE void fr_kernel_matrix_multiply(const fr_factor_args *a, int item)
{
    FR_WITH_SIZE(fr_multiply_row, a, item);
}

FR_POINTWISE void fr_kernel_matrix_jacobi(const fr_factor_args *a, int item)
{
    FR_WITH_SIZE(fr_divide_row, a, item);
}

#endif
