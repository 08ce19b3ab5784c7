/* Loads and stores by a matrix's rows and entries, whose blocks have a slot for each lane. */
#ifndef FR_KERNELS_ROWS_H
#define FR_KERNELS_ROWS_H

#include "kernels/access.h"

/* Where the values of a slot start, in its own lane. */
FR_POINTWISE size_t fr_row_start(int slot, int width)
{
    return (size_t)((unsigned)slot / FR_LANES) * (size_t)width * FR_LANES + (unsigned)slot % FR_LANES;
}

/* `slot` is the first of its block, here and below. */
FR_POINTWISE fr_lane *fr_row_of(double *array, int slot, int width)
{
    return (fr_lane *)array + (size_t)((unsigned)slot / FR_LANES) * (size_t)width;
}

FR_POINTWISE fr_narrow *fr_block_at(float *values, int entry, int size)
{
    return (fr_narrow *)values + (size_t)((unsigned)entry / FR_LANES) * (size_t)(size * size);
}

/* Some values of the blocks at any entries. */
FR_POINTWISE void fr_gather_from_blocks(const float *values, const int *entries, int size, int first, int count,
                                        fr_lane *out)
{
    if (FR_LANES == 1)
        FR_EACH(v, count)
            out[v] = fr_splat(values[fr_row_start(*entries, size * size) + (size_t)(first + v)]);
    else
        fr_gather_float(values, entries, size * size, first, count, out);
}

/* The entry at which a row's slots of one kind start. */
FR_POINTWISE int fr_slot(const fr_matrix *m, int row, int kind)
{
    return m->sections[FR_ROW_SECTIONS * (int)((unsigned)row / FR_LANES) + kind] * FR_LANES;
}

/* The diagonal entries of any rows. */
FR_POINTWISE void fr_find_diagonals(const fr_matrix *m, const int *rows, int entries[FR_LANES])
{
    FR_EACH(lane, FR_LANES)
        entries[lane] = fr_slot(m, rows[lane], FR_DIAGONAL) + rows[lane] % FR_LANES;
}

/* Runs over the slots of the list that `start` gives an entry. */
#define FR_LISTED(slot, start, entry)                                                                                  \
    for (int slot = (start)[(unsigned)(entry) / FR_LANES] * FR_LANES,                                                  \
             slot##_end = (start)[(unsigned)(entry) / FR_LANES + 1] * FR_LANES;                                        \
         (slot) < slot##_end; (slot) += FR_LANES)

/* The unknowns of a row that an item of a launch over the rows has: FR_SPAN(size) of them from `first`. */
typedef struct {
    int row, first;
} fr_row_share;

FR_POINTWISE fr_row_share fr_share_of(int item, int size)
{
    const int shares = FR_IS_GPU ? size : 1;
    const fr_row_share share = {item / shares, item % shares};
    return share;
}

#endif
