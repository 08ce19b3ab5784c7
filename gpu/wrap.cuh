/* What every CUDA kernel has in common. */
#ifndef FR_GPU_WRAP_CUH
#define FR_GPU_WRAP_CUH

#include "kernels.h"

#include <cuda_runtime.h>

/* As a grid constant, the arguments are read in place, even by an index known only at run time. */
#define KERNEL(name, type, blocks)                                                                                     \
    static __global__ void __launch_bounds__(FR_THREADS, blocks)                                                       \
        fr_gpu_##name(const __grid_constant__ type args, const __grid_constant__ fr_gpu_call call)

static __device__ int thread_number()
{
    return (int)(blockIdx.x * blockDim.x + threadIdx.x);
}

template <typename Args>
static void load(fr_gpu_kernel *kernel, const char *name, void (*function)(Args, fr_gpu_call), cudaError_t *status)
{
    static_assert(sizeof(Args) <= FR_MAX_ARGUMENT_BYTES, "the arguments are too large for a launch");
    cudaFuncAttributes attributes = {};
    if (*status == cudaSuccess)
        *status = cudaFuncGetAttributes(&attributes, function);
    *kernel = {name, reinterpret_cast<const void *>(function), sizeof(Args), FR_NO_SEQUEL, nullptr, 0};
}

#endif
