/* What the PETSc bridge asks of NVIDIA's driver and of MPI. Both are asked by name at run time, so that the bridge
 * needs no CUDA headers to build, and no driver to load. */
#ifndef FR_COMM_PETSC_GPU_H
#define FR_COMM_PETSC_GPU_H

#include <stdbool.h>

/* Of the visible devices; 0 with no driver. */
int fr_gpu_count(void);
/* Call it only once a device has been counted. */
bool fr_gpu_holds(const void *pointer);
/* Whether MPI says that it takes device pointers. It must have been started. */
bool fr_mpi_is_gpu_aware(void);

#endif
