/* A reduction within one launch. It has the one use of CUB. */
#ifndef FR_GPU_GRID_REDUCE_CUH
#define FR_GPU_GRID_REDUCE_CUH

#include "kernels.h"
#include "kernels/reduce.h"

#include <cub/block/block_reduce.cuh>

struct fr_reduction_op {
    bool is_sum;
    __device__ double operator()(double a, double b) const
    {
        return fr_reduce(is_sum, a, b);
    }
};

/* Joins each of some values over the threads of a block, in a fixed order. The first thread gets the results. */
template <int sums, int maxima> static __device__ void fr_block_reduce(double *values)
{
    using reduction = cub::BlockReduce<double, FR_THREADS>;
    __shared__ reduction::TempStorage storage[sums + maxima];
    FR_EACH(i, sums + maxima)
        values[i] = reduction(storage[i]).Reduce(values[i], fr_reduction_op{i < sums});
}

/* True in the block that comes last, which then sees what all the others have written. */
static __device__ bool fr_is_last_block(unsigned *arrived)
{
    __shared__ bool is_last;
    __syncthreads();
    if (threadIdx.x == 0) {
        __threadfence();
        is_last = atomicInc(arrived, gridDim.x - 1) == gridDim.x - 1; /* the last one also clears the count */
        __threadfence();
    }
    __syncthreads();
    return is_last;
}

/* Joins the tallies of all threads of the grid, which must all call it, into call.result. The order depends on the
 * size of the grid alone. It returns true in one thread, after all the others have done their work. */
template <int sums, int maxima> static __device__ bool fr_grid_reduce(double *tally, const fr_gpu_call &call)
{
    constexpr int count = sums + maxima;
    if constexpr (count > 0) {
        fr_block_reduce<sums, maxima>(tally);
        if (threadIdx.x == 0)
            FR_EACH(i, count)
                call.scratch->partial[i][blockIdx.x] = tally[i];
    }
    if (!fr_is_last_block(&call.scratch->arrived))
        return false;

    if constexpr (count > 0) {
        FR_EACH(i, count)
            tally[i] = 0;
#pragma unroll 4
        for (unsigned block = threadIdx.x; block < gridDim.x; block += FR_THREADS)
            FR_EACH(i, count)
                tally[i] = fr_reduce(i < sums, tally[i], __ldcg(&call.scratch->partial[i][block]));
        fr_block_reduce<sums, maxima>(tally);
        if (threadIdx.x == 0)
            FR_EACH(i, count)
                call.result[i] = tally[i];
    }
    return threadIdx.x == 0;
}

#endif
