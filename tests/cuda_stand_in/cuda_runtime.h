/* What a host compiler needs to take a .cu file. See stand_in.h. */
#ifndef FR_STAND_IN_CUDA_RUNTIME_H
#define FR_STAND_IN_CUDA_RUNTIME_H

#include "cuda_runtime_api.h"

#include <functional>

#define __global__
#define __device__
#define __grid_constant__
#define __launch_bounds__(...)

extern dim3 gridDim, blockIdx, threadIdx;

namespace stand_in
{
using work = std::function<void()>;

/* `bind` copies a launch's arguments, and gives what one thread then does. */
cudaError_t learn(const void *function, std::function<work(void **)> bind);
/* For the substitutes of libraries: work that runs in the stream's order, with device memory open. */
void enqueue(cudaStream_t stream, work task);
void fold_in_block(double value, double *out, const std::function<double(double, double)> &join);
} // namespace stand_in

/* This is where the stand-in learns a kernel's signature, as the real runtime does from nvcc. */
template <typename Args> cudaError_t cudaFuncGetAttributes(cudaFuncAttributes *, void (*kernel)(Args, int, double *))
{
    return stand_in::learn(reinterpret_cast<const void *>(kernel), [kernel](void **given) -> stand_in::work {
        return [kernel, args = *static_cast<Args *>(given[0]), items = *static_cast<int *>(given[1]),
                partial = *static_cast<double **>(given[2])] { kernel(args, items, partial); };
    });
}

#endif
