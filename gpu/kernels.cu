/* The kernels for 2D, and those that know no dimension. */
#include "wrap.cuh"

#include <block_fold.cuh>

#define MAP(name, type) MAP_AS(name, name, type)
#define REDUCTION(name, type, sums, maxima)                                                                            \
    KERNEL(name, type)                                                                                                 \
    {                                                                                                                  \
        double tally[(sums) + (maxima)] = {0};                                                                         \
        for (int item = thread_number(); item < items; item += (int)gridDim.x * FR_THREADS)                            \
            fr_kernel_##name(&args, item, tally);                                                                      \
        FR_EACH(i, (sums) + (maxima))                                                                                  \
            fr_block_fold(i < (sums), tally[i], partial + i * FR_MOST_REDUCING_BLOCKS + blockIdx.x);                   \
    }

FR_KERNELS(MAP, MAP, REDUCTION)

KERNEL(fold, fr_fold_args)
{
    (void)partial;
    for (int i = 0; i < args.sums + args.maxima; i++) {
        double value = 0;
        for (int block = (int)threadIdx.x; block < items; block += FR_THREADS)
            value = fr_fold(i < args.sums, value, args.partial[i * FR_MOST_REDUCING_BLOCKS + block]);
        fr_block_fold(i < args.sums, value, args.result + i);
    }
}

/* A kernel rather than a transfer, so that a graph needs only one kind of node. */
KERNEL(copy, fr_copy_args)
{
    (void)items, (void)partial;
    for (size_t i = (size_t)thread_number(); i < args.count; i += (size_t)gridDim.x * FR_THREADS)
        args.to[i] = args.from[i];
}

cudaError_t fr_gpu_load_kernels(fr_gpu_kernel kernels[FR_GPU_KERNEL_COUNT])
{
    cudaError_t status = cudaSuccess;
#define LOAD_REDUCTION(name, type, sums, maxima)                                                                       \
    load(&kernels[FR_KERNEL_##name], #name, fr_gpu_##name, sums, maxima, &status);
#define LOAD_MAP(name, type) LOAD_REDUCTION(name, type, 0, 0)
    FR_KERNELS(LOAD_MAP, LOAD_MAP, LOAD_REDUCTION)
    load(&kernels[FR_GPU_FOLD], "fold", fr_gpu_fold, 0, 0, &status);
    load(&kernels[FR_GPU_COPY], "copy", fr_gpu_copy, 0, 0, &status);
    return status == cudaSuccess ? fr_gpu_load_kernels_3d(kernels + FR_KERNEL_COUNT) : status;
}
