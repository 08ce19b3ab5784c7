/* The stand-in's NVTX, which counts the ranges. */
#ifndef FR_STAND_IN_NVTX_H
#define FR_STAND_IN_NVTX_H

#include "../stand_in.h"

static inline int nvtxRangePushA(const char *message)
{
    stand_in_cuda.ranges++;
    stand_in_cuda.last_range = message;
    return stand_in_cuda.open_ranges++;
}

static inline int nvtxRangePop(void)
{
    return --stand_in_cuda.open_ranges;
}

#endif
