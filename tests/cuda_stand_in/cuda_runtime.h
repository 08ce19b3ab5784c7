/* What a host compiler needs to take a .cu file. See stand_in.h. */
#ifndef FR_STAND_IN_CUDA_RUNTIME_H
#define FR_STAND_IN_CUDA_RUNTIME_H

#include "cuda_runtime_api.h"

#include <functional>
#include <vector>

#define __global__
#define __device__
#define __grid_constant__
#define __launch_bounds__(...)

extern dim3 gridDim, blockDim, blockIdx, threadIdx;

void cudaGraphSetConditional(cudaGraphConditionalHandle handle, unsigned value);

namespace stand_in
{
using work = std::function<void()>;

struct kernel {
    std::function<work(void **)> bind; /* copies a launch's arguments, and gives what one thread then does */
    size_t sizes[2];                   /* of those */
    int max_shared_bytes;
};
cudaError_t learn(const void *function, kernel what);

/* These are for the substitutes of gpu/libraries. The last thread to call the first gets all threads' values, in the
 * order of their numbers, and the others get NULL. */
const double *gather_from_grid(const double *values, int count);
std::vector<int> shuffled(int count);
/* This thread's part of its block's shared memory. */
void *shared_room(size_t bytes);
} // namespace stand_in

/* This is where the stand-in learns a kernel's signature, as the real runtime does from nvcc. */
template <typename Args, typename Call>
cudaError_t cudaFuncGetAttributes(cudaFuncAttributes *, void (*kernel)(Args, Call))
{
    const auto bind = [kernel](void **given) -> stand_in::work {
        return [kernel, args = *static_cast<Args *>(given[0]), call = *static_cast<Call *>(given[1])] {
            kernel(args, call);
        };
    };
    return stand_in::learn(reinterpret_cast<const void *>(kernel), {bind, {sizeof(Args), sizeof(Call)}, 48 << 10});
}

#endif
