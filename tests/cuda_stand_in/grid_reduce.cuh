/* The host's substitute for gpu/libraries/grid_reduce.cuh. */
#include "kernels/reduce.h"

template <int sums, int maxima> static bool fr_grid_reduce(double *tally, const fr_gpu_call &call)
{
    const double *all = stand_in::gather_from_grid(tally, sums + maxima);
    if (!all)
        return false;
    for (int i = 0; i < sums + maxima; i++) {
        call.result[i] = 0;
        for (size_t thread = 0; thread < size_t{gridDim.x} * blockDim.x; thread++)
            call.result[i] = fr_reduce(i < sums, call.result[i], all[thread * (sums + maxima) + i]);
    }
    return true;
}
