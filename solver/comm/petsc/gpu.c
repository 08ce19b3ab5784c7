#include "comm/petsc/gpu.h"

#include <dlfcn.h>
#include <stdint.h>
#include <string.h>

/* As in cuda.h. Each of the driver's functions returns 0 if it succeeds. */
enum { CU_POINTER_ATTRIBUTE_MEMORY_TYPE = 2, CU_MEMORYTYPE_DEVICE = 2 };
static struct {
    int (*start)(unsigned flags);
    int (*count_devices)(int *count);
    int (*describe_pointer)(void *answer, int attribute, unsigned long long pointer);
} driver;

/* ISO C has no cast from dlsym's result to a function. */
static bool find_function(void *library, const char *name, void *function)
{
    void *symbol = dlsym(library, name);
    memcpy(function, &symbol, sizeof symbol);
    return symbol;
}

static bool load_driver(void)
{
    void *library = dlopen("libcuda.so.1", RTLD_NOW);
    return library && find_function(library, "cuInit", &driver.start) &&
           find_function(library, "cuDeviceGetCount", &driver.count_devices) &&
           find_function(library, "cuPointerGetAttribute", &driver.describe_pointer);
}

int fr_gpu_count(void)
{
    int count = 0;
    if (!load_driver() || driver.start(0) || driver.count_devices(&count))
        return 0;
    return count;
}

bool fr_gpu_holds(const void *pointer)
{
    unsigned type = 0;
    const int failure = driver.describe_pointer(&type, CU_POINTER_ATTRIBUTE_MEMORY_TYPE, (uintptr_t)pointer);
    return !failure && type == CU_MEMORYTYPE_DEVICE;
}

bool fr_mpi_is_gpu_aware(void)
{
    int (*query)(void) = NULL;
    return find_function(RTLD_DEFAULT, "MPIX_Query_cuda_support", &query) && query();
}
