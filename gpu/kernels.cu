/* The back end's own kernel, and the table of all. */
#include "wrap.cuh"

#include <initializer_list>

/* A kernel rather than a transfer, so that a graph needs only one kind of node. */
KERNEL(copy, fr_copy_args, 0)
{
    (void)call;
    for (size_t i = (size_t)thread_number(); i < args.count; i += (size_t)gridDim.x * FR_THREADS)
        args.to[i] = args.from[i];
}

#define LOADERS_OF(model, unused) , fr_gpu_load_##model##_2d, fr_gpu_load_##model##_3d

cudaError_t fr_gpu_load_kernels(fr_gpu_kernel kernels[FR_GPU_KERNEL_COUNT])
{
    cudaError_t status = cudaSuccess;
    int build = 0;
    for (const auto loader : {fr_gpu_load_common FR_MODELS(LOADERS_OF, )})
        loader(kernels + FR_KERNEL_COUNT * build++, &status);
    load(&kernels[FR_GPU_COPY], "copy", fr_gpu_copy, &status);
    return status;
}
