/* The spatial kernels, built once more for 3D. */
#define FR_DIM 3
#include "wrap.cuh"

#define MAP(name, type) MAP_AS(name##_3d, name, type)
FR_SPATIAL_KERNELS(MAP)

cudaError_t fr_gpu_load_kernels_3d(fr_gpu_kernel kernels[FR_SPATIAL_COUNT])
{
    cudaError_t status = cudaSuccess;
#define LOAD(name, type) load(&kernels[FR_KERNEL_##name], #name "_3d", fr_gpu_##name##_3d, 0, 0, &status);
    FR_SPATIAL_KERNELS(LOAD)
    return status;
}
