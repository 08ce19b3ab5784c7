/* Products with a block CSR matrix, and Jacobi's preconditioners. An item is a scalar row, so that neighbouring threads
 * read neighbouring values of a block's columns. */
#ifndef FR_KERNELS_MATRIX_H
#define FR_KERNELS_MATRIX_H

#include "kernels/access.h"
#include "kernels/dense.h"

FR_POINTWISE size_t fr_blocks_before(const fr_matrix *m, int index)
{
    return (size_t)index * (size_t)(m->size * m->size);
}

FR_POINTWISE void fr_kernel_matrix_product(const fr_matrix_args *a, int item)
{
    const fr_matrix *m = &a->matrix;
    const int cell = item / m->size, row = item % m->size;
    double sum = 0;
    for (int entry = m->row_start[cell]; entry < m->row_start[cell + 1]; entry++)
        sum += fr_block_row_product(m->values + fr_blocks_before(m, entry), m->size, row,
                                    a->in + (size_t)m->column[entry] * (size_t)m->size);
    a->out[item] = sum;
}

/* Here an item is a cell. */
FR_POINTWISE void fr_kernel_jacobi_prepare(const fr_matrix_args *a, int cell)
{
    const fr_matrix *m = &a->matrix;
    const double *block = m->values + fr_blocks_before(m, m->diagonal_entry[cell]);
    double *inverse = a->inverse + fr_blocks_before(m, cell);
    for (int i = 0; i < m->size * m->size; i++)
        inverse[i] = block[i];
    fr_block_invert(inverse, m->size);
}

FR_POINTWISE void fr_kernel_jacobi_apply(const fr_matrix_args *a, int item)
{
    const fr_matrix *m = &a->matrix;
    const int cell = item / m->size, row = item % m->size;
    if (a->inverse)
        a->out[item] = fr_block_row_product(a->inverse + fr_blocks_before(m, cell), m->size, row, a->in + item - row);
    else
        a->out[item] =
            a->in[item] / m->values[fr_blocks_before(m, m->diagonal_entry[cell]) + (size_t)(row * (m->size + 1))];
}

FR_POINTWISE void fr_kernel_to_matrix_order(const fr_reorder_args *a, int place)
{
    const int cell = a->cell_number[place];
    for (int v = 0; v < a->vars && cell >= 0; v++)
        a->by_cell[(size_t)cell * (size_t)a->vars + (size_t)v] = a->vector[fr_element(place, a->vars, v)] / a->scale[v];
}

FR_POINTWISE void fr_kernel_from_matrix_order(const fr_reorder_args *a, int place)
{
    const double *values = a->by_cell + (size_t)a->cell_at[place] * (size_t)a->vars;
    for (int v = 0; v < a->vars; v++)
        a->vector[fr_element(place, a->vars, v)] = (float)(values[v] * a->scale[v]);
}

#endif
