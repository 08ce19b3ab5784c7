/* Weighted sums that carry an array to a coarser level of multigrid. */
#ifndef FR_KERNELS_WEIGH_H
#define FR_KERNELS_WEIGH_H

#include "kernels/access.h"

FR_POINTWISE void fr_kernel_weigh(const fr_weigh_args *a, int slot)
{
    for (int row = 0; row < a->width; row++) {
        fr_lane sum = fr_splat(0), value;
        FR_ENTRIES(entry, a->weights.start, slot) {
            fr_gather(a->from, a->weights.source + entry, a->width, row, 1, &value);
            sum += fr_get(a->weights.weight, entry, 1, 0) * value;
        }
        fr_put(a->to, slot, a->width, row, sum);
    }
}

#endif
