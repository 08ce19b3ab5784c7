/* Small square blocks, stored by columns. */
#ifndef FR_KERNELS_DENSE_H
#define FR_KERNELS_DENSE_H

#include "physics/lane.h"

#include <stddef.h>

/* Row `row` of the block times a vector. */
FR_POINTWISE double fr_block_row_product(const double *block, int size, int row, const double *vector)
{
    double sum = 0;
    for (int j = 0; j < size; j++)
        sum += block[j * size + row] * vector[j];
    return sum;
}

/* In place, by Gauss and Jordan. A cell's block is the identity, plus dissipation, plus a coupling that conserves
 * energy, so it needs no pivoting. */
FR_POINTWISE void fr_block_invert(double *block, int size)
{
    for (int k = 0; k < size; k++) {
        double *pivot_column = block + k * size;
        const double inverse = 1 / pivot_column[k];
        for (int j = 0; j < size; j++) {
            if (j == k)
                continue;
            double *column = block + j * size;
            const double factor = column[k] * inverse;
            for (int i = 0; i < size; i++)
                column[i] -= factor * pivot_column[i];
            column[k] = factor;
        }
        for (int i = 0; i < size; i++)
            pivot_column[i] *= -inverse;
        pivot_column[k] = inverse;
    }
}

#endif
