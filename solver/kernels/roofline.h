/* For the benchmark: the most arithmetic, and the most reading, that a kernel can do. */
#ifndef FR_KERNELS_ROOFLINE_H
#define FR_KERNELS_ROOFLINE_H

#include "kernels/access.h"

/* The chains are independent, and enough to hide the latency of a multiply-add. */
FR_POINTWISE void fr_kernel_roofline(const fr_roofline_args *a, int slot, fr_lane *sum)
{
    fr_lane chain[FR_ROOFLINE_CHAINS];
    FR_EACH(half, 2)
        FR_EACH(i, FR_ROOFLINE_CHAINS / 2) {
            const int k = half * FR_ROOFLINE_CHAINS / 2 + i;
            chain[k] = fr_get(a->values + (size_t)k * a->stride, slot, 1, 0);
        }
    for (int round = 0; round < a->rounds; round++)
        FR_EACH(half, 2)
            FR_EACH(i, FR_ROOFLINE_CHAINS / 2)
                chain[half * FR_ROOFLINE_CHAINS / 2 + i] = 0.5 * chain[half * FR_ROOFLINE_CHAINS / 2 + i] + 1.0;
    FR_EACH(i, FR_ROOFLINE_CHAINS / 2)
        *sum += chain[i] + chain[FR_ROOFLINE_CHAINS / 2 + i];
}

#endif
