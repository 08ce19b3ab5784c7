/* What every CUDA kernel has in common. */
#ifndef FR_GPU_WRAP_CUH
#define FR_GPU_WRAP_CUH

#include "kernels.h"

#include <cuda_runtime.h>

constexpr bool starts_with(const char *text, const char *start)
{
    return !*start || (*text == *start && starts_with(text + 1, start + 1));
}

/* Left to itself, ptxas spills registers of these to fit one more block. */
constexpr int least_blocks(const char *kernel)
{
    return starts_with(kernel, "slopes") || starts_with(kernel, "couple_begin") || starts_with(kernel, "advance") ||
           starts_with(kernel, "matrix_factor") || starts_with(kernel, "reduce_state") ||
           starts_with(kernel, "dg_cells") || starts_with(kernel, "collide") || starts_with(kernel, "predict") ||
           starts_with(kernel, "images") || starts_with(kernel, "potential_mean") || starts_with(kernel, "fluxes");
}

/* As a grid constant, the arguments are read in place, even by an index known only at run time. */
#define KERNEL(name, type)                                                                                             \
    static __global__ void __launch_bounds__(FR_THREADS, least_blocks(#name))                                          \
        fr_gpu_##name(const __grid_constant__ type args, const __grid_constant__ fr_gpu_call call)

static __device__ int thread_number()
{
    return (int)(blockIdx.x * blockDim.x + threadIdx.x);
}

template <typename Args>
static void load(fr_gpu_kernel *kernel, const char *name, void (*function)(Args, fr_gpu_call), cudaError_t *status)
{
    cudaFuncAttributes attributes = {};
    if (*status == cudaSuccess)
        *status = cudaFuncGetAttributes(&attributes, function);
    *kernel = {name, reinterpret_cast<const void *>(function), sizeof(Args)};
}

#endif
