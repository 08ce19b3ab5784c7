/* Block ILU(0) and its two sweeps. An item walks a chain, after the chains of earlier colours that it touches; going
 * backward, after those of later ones. The diagonal is kept inverted, and is all that block Jacobi has. */
#ifndef FR_KERNELS_FACTORS_H
#define FR_KERNELS_FACTORS_H

#include "kernels/product.h"

/* The first row of an item's chain or, with `next`, the one after its last. */
FR_POINTWISE int fr_chain_start(const fr_factor_args *a, int item, int next)
{
    return a->bundle_start[a->first + (int)((unsigned)item / FR_LANES) + next] * FR_LANES;
}

/* A chain's work space: two blocks, by columns. */
typedef struct {
    fr_lane *formed, *spare;
} fr_work;

FR_POINTWISE fr_work fr_work_of(const fr_factor_args *a, int item, int size)
{
    fr_lane *blocks = fr_row_of(a->work, item, 2 * size * size);
    const fr_work work = {blocks, blocks + size * size};
    return work;
}

/* The share that starts at value `first` of the product of a block with the factors' blocks at some entries. */
FR_POINTWISE void fr_times_factors(const fr_factor_args *a, const fr_lane *left, const int *entries, int size,
                                   int first, fr_lane *product)
{
    const int from = fr_share_of(first, size).first;
    FR_UNKNOWNS(v, FR_SPAN(size))
        product[v] = fr_splat(0);
    FR_UNKNOWNS(k, size) {
        fr_lane factor;
        fr_gather_from_blocks(a->factors, entries, size, first - from + k, 1, &factor);
        FR_UNKNOWNS(v, FR_SPAN(size))
            product[v] += left[k * size + from + v] * factor;
    }
}

/* Forms what elimination makes of an entry. */
FR_POINTWISE void fr_eliminate(const fr_factor_args *a, fr_work work, int size, int entry)
{
    const int span = FR_SPAN(size);
    FR_SHARES(i, size * size, 1)
        work.formed[i] = fr_widen(fr_block_at(a->matrix.values, entry, size)[i]);
    FR_MEET();
    if (a->preconditioner != FR_ILU)
        return;

    FR_LISTED(fill, a->fill_start, entry) {
        FR_SHARES(i, size * size, 1)
            fr_gather_from_blocks(a->factors, a->fill_lower + fill, size, i, 1, work.spare + i);
        FR_MEET();
        FR_SHARES(first, size * size, span) {
            fr_lane product[FR_SPAN(FR_LARGEST_BLOCK)];
            fr_times_factors(a, work.spare, a->fill_upper + fill, size, first, product);
            FR_UNKNOWNS(v, span)
                work.formed[first + v] -= product[v];
        }
        FR_MEET();
    }
}

/* Inverts the formed block by Gauss and Jordan, and says where the inverse is. A cell's block is the identity, plus
 * dissipation, plus a coupling that conserves energy, so it needs no pivoting. */
FR_POINTWISE const fr_lane *fr_invert(fr_work work, int size)
{
    const int span = FR_SPAN(size);
    fr_lane *from = work.formed, *to = work.spare;
    FR_IN_TURN(k, size) {
        const fr_lane inverse = 1.0 / from[k * size + k];
        FR_SHARES(first, size * size, span) {
            const int column = first / size;
            const fr_lane factor = column == k ? inverse : from[column * size + k] * inverse;
            FR_UNKNOWNS(v, span) {
                const int row = fr_share_of(first, size).first + v;
                const fr_lane kept = column == k ? fr_splat(0) : from[first + v];
                to[first + v] = row == k ? factor : kept - factor * from[k * size + row];
            }
        }

        FR_MEET();
        fr_lane *read = from;
        from = to;
        to = read;
    }
    return from;
}

FR_POINTWISE void fr_store_factor(const fr_factor_args *a, int slot, int size, const fr_lane *block)
{
    FR_SHARES(i, size * size, 1)
        fr_block_at(a->factors, slot, size)[i] = fr_to_narrow(block[i]);
    FR_MEET();
}

/* An entry below the diagonal is stored times the inverse of its column's pivot. */
FR_POINTWISE void fr_store_multiplier(const fr_factor_args *a, int entry, int size, const fr_lane *block)
{
    const int span = FR_SPAN(size);
    int pivots[FR_LANES];
    fr_find_diagonals(&a->matrix, a->matrix.column + entry, pivots);
    FR_SHARES(first, size * size, span) {
        fr_lane product[FR_SPAN(FR_LARGEST_BLOCK)];
        fr_times_factors(a, block, pivots, size, first, product);
        FR_UNKNOWNS(v, span)
            fr_block_at(a->factors, entry, size)[first + v] = fr_to_narrow(product[v]);
    }
    FR_MEET();
}

FR_POINTWISE void fr_factor_chain(const fr_factor_args *a, int item, int size)
{
    const fr_matrix *m = &a->matrix;
    const fr_work work = fr_work_of(a, item, size);
    const bool is_ilu = a->preconditioner == FR_ILU;

    for (int row = fr_chain_start(a, item, 0), last = fr_chain_start(a, item, 1); row < last; row += FR_LANES) {
        const int diagonal = fr_slot(m, row, FR_DIAGONAL);
        const int end = is_ilu ? fr_slot(m, row, FR_FOREIGN) : diagonal + FR_LANES;
        for (int entry = is_ilu ? fr_slot(m, row, FR_LOWER) : diagonal; entry < end; entry += FR_LANES) {
            fr_eliminate(a, work, size, entry);
            if (entry < diagonal)
                fr_store_multiplier(a, entry, size, work.formed);
            else
                fr_store_factor(a, is_ilu ? entry : row, size, entry == diagonal ? fr_invert(work, size) : work.formed);
        }
    }
}

/* Sets a share of `rest` to a row's values less the products of its factors, from `first` to `end`, with the vector. */
FR_POINTWISE void fr_find_rest(const fr_factor_args *a, int row, int first, int end, int size, int from, fr_lane *rest)
{
    fr_lane sum[FR_SPAN(FR_LARGEST_BLOCK)];
    FR_UNKNOWNS(v, FR_SPAN(size))
        sum[v] = -fr_row_of(a->vector, row, size)[from + v];
    fr_add_row_product(&a->matrix, a->factors, first, end, size, from, a->vector, sum);
    FR_UNKNOWNS(v, FR_SPAN(size))
        rest[from + v] = -sum[v];
}

FR_POINTWISE void fr_sweep_forward(const fr_factor_args *a, int item, int size)
{
    const fr_matrix *m = &a->matrix;
    for (int row = fr_chain_start(a, item, 0), end = fr_chain_start(a, item, 1); row < end; row += FR_LANES) {
        FR_SHARES(from, size, FR_SPAN(size))
            fr_find_rest(a, row, fr_slot(m, row, FR_LOWER), fr_slot(m, row, FR_DIAGONAL), size, from,
                         fr_row_of(a->vector, row, size));
        FR_MEET();
    }
}

FR_POINTWISE void fr_sweep_backward(const fr_factor_args *a, int item, int size)
{
    const fr_matrix *m = &a->matrix;
    const int start = fr_chain_start(a, item, 0);
    fr_lane *rest = fr_work_of(a, item, size).formed;
    for (int row = fr_chain_start(a, item, 1) - FR_LANES; row >= start; row -= FR_LANES) {
        const int diagonal = fr_slot(m, row, FR_DIAGONAL);
        FR_SHARES(from, size, FR_SPAN(size))
            fr_find_rest(a, row, diagonal + FR_LANES, fr_slot(m, row, FR_FOREIGN), size, from, rest);
        FR_MEET();

        FR_SHARES(from, size, FR_SPAN(size)) {
            fr_lane sum[FR_SPAN(FR_LARGEST_BLOCK)];
            FR_UNKNOWNS(v, FR_SPAN(size))
                sum[v] = fr_splat(0);
            fr_add_block_product(fr_block_at(a->factors, diagonal, size), size, from, rest, sum);
            FR_UNKNOWNS(v, FR_SPAN(size))
                fr_row_of(a->vector, row, size)[from + v] = sum[v];
        }
        FR_MEET();
    }
}

FR_POINTWISE void fr_kernel_matrix_factor(const fr_factor_args *a, int item)
{
    FR_WITH_SIZE(fr_factor_chain, a, item);
}

FR_POINTWISE void fr_kernel_matrix_forward(const fr_factor_args *a, int item)
{
    FR_WITH_SIZE(fr_sweep_forward, a, item);
}

FR_POINTWISE void fr_kernel_matrix_backward(const fr_factor_args *a, int item)
{
    FR_WITH_SIZE(fr_sweep_backward, a, item);
}

#endif
