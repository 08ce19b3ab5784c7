/* What setting and checking a state are for any model. */
#ifndef FR_KERNELS_MOVE_H
#define FR_KERNELS_MOVE_H

#include "kernels/access.h"

FR_POINTWISE void fr_extrapolated(const fr_predict_args *a, int cell, int first, int count, fr_lane *move)
{
    FR_EACH(v, count) {
        fr_lane time_level[3];
        FR_EACH(age, 3)
            time_level[age] = fr_get(a->time_level[age], cell, a->space.vars, first + v);
        move[v] = a->weight[0] * (time_level[0] - time_level[1]) + a->weight[1] * (time_level[1] - time_level[2]);
    }
}

FR_POINTWISE void fr_combined(const fr_advance_args *a, int cell, int first, int count, fr_lane *sum)
{
    FR_EACH(v, count)
        sum[v] = fr_splat(0);
    for (int j = 0; j < a->count; j++) {
        const double coefficient = a->coefficient[j];
        if (coefficient == 0)
            continue; /* the vector may be left over from a step that failed */

        fr_lane vector[FR_MAX_GROUP_VARS];
        fr_load_float(a->vectors.data + (size_t)j * a->vectors.stride, cell, a->space.vars, first, count, vector);
        FR_EACH(v, count)
            sum[v] += coefficient * vector[v];
    }
}

/* Keeps what was added. In Anderson's rings the newest correction goes with it, in the place of the oldest. */
FR_POINTWISE void fr_note_move(const fr_advance_args *a, int slot, int first, int count, const fr_lane *move)
{
    const int vars = a->space.vars;
    if (!a->ring_index) {
        fr_store_float(a->move, slot, vars, first, count, move);
        return;
    }

    float *corrections = a->vectors.data + (size_t)(1 + *a->ring_index) * a->vectors.stride;
    const size_t at = fr_offset(slot, vars, first);
    fr_narrow newest[FR_MAX_GROUP_VARS];
    FR_EACH(v, count)
        newest[v] = *(const fr_narrow *)(a->vectors.data + at + v * FR_BLOCK);
    FR_EACH(v, count)
        *(fr_narrow *)(corrections + at + v * FR_BLOCK) = newest[v];
    fr_store_float(corrections + FR_MIX_DEPTH * a->vectors.stride, slot, vars, first, count, move);
}

/* Slopes have no bounds to keep. These two are launched over their slots alone. */
FR_POINTWISE void fr_kernel_predict_slopes(const fr_predict_args *a, int item)
{
    const int slot = a->space.grid.cells + item, vars = a->space.vars;
    for (int v = 0; v < vars; v++) {
        fr_lane move;
        fr_extrapolated(a, slot, v, 1, &move);
        fr_put(a->iterate, slot, vars, v, fr_get(a->time_level[0], slot, vars, v) + move);
    }
}

FR_POINTWISE void fr_kernel_advance_slopes(const fr_advance_args *a, int item)
{
    const int slot = a->space.grid.cells + item, vars = a->space.vars;
    for (int v = 0; v < vars; v++) {
        fr_lane move;
        fr_combined(a, slot, v, 1, &move);
        fr_put(a->iterate, slot, vars, v, fr_get(a->from, slot, vars, v) + move);
        fr_note_move(a, slot, v, 1, &move);
    }
}

/* The squares of the distances from a step's answer to the extrapolation of the old levels, and to the last of them. */
FR_POINTWISE void fr_kernel_error_estimate(const fr_error_estimate_args *a, int cell, fr_lane *sums)
{
    const fr_predict_args *guess = &a->guess;
    const int vars = guess->space.vars;
    const fr_lane of_cell = fr_norm_weight(&guess->space.grid, cell);
    for (int v = 0; v < vars; v++) {
        if (a->weight[v] == 0)
            continue;

        fr_lane move;
        fr_extrapolated(guess, cell, v, 1, &move);
        const fr_lane change = fr_get(guess->iterate, cell, vars, v) - fr_get(guess->time_level[0], cell, vars, v);
        sums[0] += of_cell * a->weight[v] * (change - move) * (change - move);
        sums[1] += of_cell * a->weight[v] * change * change;
    }
}

/* A cell has a fault unless `least` is positive and the densities are finite. */
FR_POINTWISE void fr_tally_state(const fr_reduce_state_args *a, int cell, const fr_lane density[FR_INTEGRALS],
                                 fr_lane rate, fr_lane least, fr_lane *tally)
{
    const fr_grid *grid = &a->space.grid;
    if (cell == 0 && a->group == 0)
        *a->reference_copy = *a->reference;

    FR_EACH(i, FR_INTEGRALS)
        tally[i] += fr_cell_shape(grid, cell, FR_VOLUME) * density[i];
    tally[FR_FASTEST_RATE] = fr_max(rate, tally[FR_FASTEST_RATE]);
    const fr_mask good = fr_both(fr_positive(least), fr_less(density[0] + density[1] + density[2], fr_splat(1e300)));
    if (!fr_all(good))
        tally[FR_FAULT] = fr_max(tally[FR_FAULT], fr_select(good, fr_splat(0), fr_fault_code(grid, cell, a->group)));
}

#endif
