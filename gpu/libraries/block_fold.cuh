/* The one use of CUB. */
#ifndef FR_GPU_BLOCK_FOLD_CUH
#define FR_GPU_BLOCK_FOLD_CUH

#include "kernels.h"
#include "kernels/fold.h"

#include <cub/block/block_reduce.cuh>

struct fr_folding {
    bool is_sum;
    __device__ double operator()(double a, double b) const
    {
        return fr_fold(is_sum, a, b);
    }
};

/* Joins one value from each thread of the block, in a fixed order. All of them must call it. */
static __device__ void fr_block_fold(bool is_sum, double value, double *out)
{
    using reduction = cub::BlockReduce<double, FR_THREADS>;
    __shared__ reduction::TempStorage storage;
    const double total = reduction(storage).Reduce(value, fr_folding{is_sum});
    if (threadIdx.x == 0)
        *out = total;
    __syncthreads(); /* the next call uses the storage again */
}

#endif
