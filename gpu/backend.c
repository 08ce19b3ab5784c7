/* The seam on a CUDA device: one stream, and a wait only where the host reads. */
#include "backend/cuda.h"
#include "base/pool.h"
#include "base/text.h"
#include "device.h"

#include <assert.h>
#include <nvtx3/nvToolsExt.h>
#include <stdlib.h>
#include <string.h>

static void start(fr_backend *backend)
{
    fr_batch_flush((fr_device *)backend);
}

/* NVTX does nothing unless a profiler is attached. */
static void mark(const char *name)
{
    if (name)
        nvtxRangePushA(name);
    else
        nvtxRangePop();
}

static void destroy(fr_backend *backend)
{
    fr_device *device = (fr_device *)backend;
    fr_graphs_free(device);
    fr_device_close_memory(device);
    free(device->batch.items);
    for (int i = 0; i < FR_COUNT(device->stopwatch); i++)
        if (device->stopwatch[i])
            FR_CUDA(device, cudaEventDestroy, device->stopwatch[i]);
    if (device->stream)
        FR_CUDA(device, cudaStreamDestroy, device->stream);
    free(device);
}

fr_status fr_cuda_count_devices(int *count, fr_error *err)
{
    enum { OLDEST_DRIVER = 12040 };
    int driver = 0;
    if (cudaDriverGetVersion(&driver) != cudaSuccess || !driver)
        return FR_FAIL(err, FR_ERR_INPUT, "there is no GPU to use, since no NVIDIA driver is installed");

    cudaError_t code = cudaGetDeviceCount(count);
    if (code == cudaErrorInsufficientDriver)
        return FR_FAIL(err, FR_ERR_INPUT, "the NVIDIA driver is for CUDA %d.%d, and this build needs %d; upgrade it",
                       driver / 1000, driver % 1000 / 10, CUDART_VERSION / 1000);
    if (driver < OLDEST_DRIVER)
        return FR_FAIL(err, FR_ERR_INPUT,
                       "the NVIDIA driver is for CUDA %d.%d, and loops on the device need 12.4; upgrade it",
                       driver / 1000, driver % 1000 / 10);

    if (code == cudaSuccess && !*count)
        code = cudaErrorNoDevice;
    if (code != cudaSuccess)
        return FR_FAIL(err, FR_ERR_INPUT, "there is no GPU to use: %s", cudaGetErrorString(code));
    return FR_OK;
}

/* Turns *ordinal into that of a device that there is. */
static fr_status find_device(int *ordinal, struct cudaDeviceProp *properties, fr_error *err)
{
    int count = 0;
    FR_TRY(fr_cuda_count_devices(&count, err));
    *ordinal %= count;
    cudaError_t code = cudaSetDevice(*ordinal);
    if (code == cudaSuccess)
        code = cudaGetDeviceProperties(properties, *ordinal);
    if (code != cudaSuccess)
        return FR_FAIL(err, FR_ERR_INPUT, "there is no GPU to use: %s", cudaGetErrorString(code));
    return FR_OK;
}

/* A kernel may need more shared memory than it gets without asking. */
static void allow_room(fr_device *device)
{
    for (int i = 0; i < FR_GPU_COPY; i++)
        if (device->kernels[i].function && device->kernels[i].room)
            FR_CUDA(device, cudaFuncSetAttribute, device->kernels[i].function,
                    cudaFuncAttributeMaxDynamicSharedMemorySize, FR_WARP * device->kernels[i].max_room);
}

static fr_status open_device(fr_device *device, int ordinal, const struct cudaDeviceProp *properties, fr_error *err)
{
    const cudaError_t code = fr_gpu_load_kernels(device->kernels);
    if (code == cudaErrorNoKernelImageForDevice || code == cudaErrorInvalidDeviceFunction)
        return FR_FAIL(err, FR_ERR_INPUT, "%s is sm_%d%d, and this build has code for %s", device->base.device,
                       properties->major, properties->minor, FR_CUDA_ARCHITECTURES);
    if (!fr_device_check(device, code, "loading the kernels"))
        return fr_backend_check(&device->base, err);

    allow_room(device);
    if (FR_CUDA(device, cudaStreamCreate, &device->stream))
        fr_device_open_memory(device, ordinal);
    return fr_backend_check(&device->base, err);
}

fr_status fr_cuda_backend_on(int ordinal, fr_backend **out, fr_error *err)
{
    static const fr_backend_ops ops = {.allocate = fr_device_allocate,
                                       .release = fr_device_release,
                                       .write = fr_device_write,
                                       .read = fr_device_read,
                                       .copy = fr_batch_copy,
                                       .launch = fr_batch_launch,
                                       .destroy = destroy,
                                       .start = start,
                                       .repeat = fr_batch_repeat,
                                       .mark = mark};
    *out = NULL;
    struct cudaDeviceProp properties;
    FR_TRY(find_device(&ordinal, &properties, err));

    fr_device *device = calloc(1, sizeof *device);
    if (!device)
        return FR_NO_MEMORY(err);
    const char *blocking = getenv("CUDA_LAUNCH_BLOCKING");
    device->one_by_one = blocking && !strcmp(blocking, "1");
    device->base =
        (fr_backend){.ops = &ops, .name = "cuda", .block = FR_WARP, .threads = 1, .ranks = FR_ONE_RANK, .is_gpu = true};
    fr_format(device->base.device, sizeof device->base.device, "%s (%.1f GB)", properties.name,
              (double)properties.totalGlobalMem / 1e9);

    *out = &device->base;
    const fr_status status = open_device(device, ordinal, &properties, err);
    if (status != FR_OK)
        fr_backend_destroy(out);
    return status;
}

void fr_cuda_time_kernels(fr_backend *backend, fr_kernel_time times[FR_KERNEL_COUNT + 1])
{
    assert(backend->is_gpu);
    fr_device *device = (fr_device *)backend;
    fr_batch_flush(device);
    for (int i = 0; i < FR_COUNT(device->stopwatch); i++)
        if (!device->stopwatch[i])
            FR_CUDA(device, cudaEventCreate, &device->stopwatch[i]);
    device->times = times;
}

const char *fr_cuda_architectures(void)
{
    return FR_CUDA_ARCHITECTURES;
}
