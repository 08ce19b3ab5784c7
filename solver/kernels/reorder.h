/* Between the layout of the cells, that of the matrix, and PETSc's. */
#ifndef FR_KERNELS_REORDER_H
#define FR_KERNELS_REORDER_H

#include "kernels/rows.h"

/* The blocks of rows are the matrix's, or single rows. */
FR_POINTWISE double *fr_row_values(const fr_reorder_args *a, int row)
{
    return a->by_row + (a->block == 1 ? (size_t)row * (size_t)a->vars : fr_row_start(row, a->vars));
}

FR_POINTWISE void fr_kernel_to_matrix_order(const fr_reorder_args *a, int row)
{
    const float *from = a->vector + fr_element(a->cell_of_row[row], a->vars, 0);
    double *to = fr_row_values(a, row);
    for (int v = 0; v < a->vars; v++)
        to[v * a->block] = from[v * FR_BLOCK] * a->per_scale[v];
}

FR_POINTWISE void fr_kernel_from_matrix_order(const fr_reorder_args *a, int slot)
{
    const double *from = fr_row_values(a, a->row_of_cell[slot]);
    float *to = a->vector + fr_element(slot, a->vars, 0);
    for (int v = 0; v < a->vars; v++)
        to[v * FR_BLOCK] = (float)(from[v * a->block] * a->scale[v]);
}

/* An item is one column of one block. */
FR_POINTWISE void fr_kernel_matrix_unpack(const fr_unpack_args *a, int item)
{
    const int size = a->matrix.size;
    const float *from =
        a->matrix.values + fr_row_start(a->entries[item / size], size * size) + item % size * size * FR_LANES;
    for (int v = 0; v < size; v++)
        a->out[(size_t)item * (size_t)size + (size_t)v] = from[v * FR_LANES];
}

#endif
