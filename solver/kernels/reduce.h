#ifndef FR_KERNELS_REDUCE_H
#define FR_KERNELS_REDUCE_H

#include "physics/lane.h"

/* Joins two partial results of a reduction. */
FR_POINTWISE double fr_reduce(bool is_sum, double a, double b)
{
    return is_sum ? a + b : a > b ? a : b;
}

#endif
