/* One build of the kernels for the CPU. */
#ifndef FR_BACKEND_CPU_KERNELS_H
#define FR_BACKEND_CPU_KERNELS_H

#include "kernels/arguments.h"

/* Threads share out whole chunks of items. A reduction gives one result a chunk, whatever the threads. */
enum { FR_CHUNK = 256 };

typedef struct {
    void (*run)(const void *args, int first_chunk, int end_chunk, int items, double (*partial)[FR_MAX_TALLIES]);
    int sums, maxima;
} fr_cpu_kernel;

typedef struct {
    int lanes;
    fr_cpu_kernel kernels[FR_KERNEL_COUNT];
    const fr_cpu_kernel *in_3d; /* the spatial ones */
} fr_cpu_kernels;

extern const fr_cpu_kernels fr_cpu_kernels_scalar, fr_cpu_kernels_baseline, fr_cpu_kernels_avx2, fr_cpu_kernels_avx512;

#endif
