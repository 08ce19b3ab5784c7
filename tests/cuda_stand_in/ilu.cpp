/* The host's substitute for gpu/libraries/ilu.c. */
#include "backend/cpu_ilu.h"
#include "cuda_runtime.h"
#include "device.h"

namespace
{
struct queued_ilu {
    fr_device *device;
    fr_matrix factors;
};

fr_status create(fr_backend *backend, const fr_matrix *factors, void **ilu, fr_error *)
{
    *ilu = new queued_ilu{reinterpret_cast<fr_device *>(backend), *factors};
    return FR_OK;
}

void factor(void *context)
{
    const queued_ilu ilu = *static_cast<queued_ilu *>(context);
    fr_batch_flush(ilu.device);
    stand_in::enqueue(ilu.device->stream, [ilu] { fr_ilu_factor(&ilu.factors); });
}

void solve(void *context, const double *in, double *out)
{
    const queued_ilu ilu = *static_cast<queued_ilu *>(context);
    fr_batch_flush(ilu.device);
    stand_in::enqueue(ilu.device->stream, [ilu, in, out] { fr_ilu_solve(&ilu.factors, in, out); });
}

void destroy(void *context)
{
    delete static_cast<queued_ilu *>(context);
}
} // namespace

const fr_ilu_ops fr_device_ilu = {create, factor, solve, destroy};
