/* The kernels for the CPU: a table for each instruction set and build. */
#ifndef FR_BACKEND_CPU_KERNELS_H
#define FR_BACKEND_CPU_KERNELS_H

#include "kernels/list.h"

/* Threads share out whole chunks of items. A reduction gives one result a chunk, whatever the threads. */
enum { FR_CHUNK = 256, FR_CHUNK_OF_CHAINS = 8 };

typedef struct {
    const char *name; /* NULL if the build has no kernel of this number */
    void (*run)(const void *args, int first, int end, double (*partial)[FR_MAX_TALLIES]);
    int sums, maxima;
} fr_cpu_kernel;

#define FR_CPU_BUILDS_OF(model, set) , fr_cpu_##set##_##model##_2d, fr_cpu_##set##_##model##_3d
#define FR_CPU_BUILDS(set) fr_cpu_##set##_common FR_MODELS(FR_CPU_BUILDS_OF, set)

typedef const fr_cpu_kernel fr_cpu_table[FR_KERNEL_COUNT];
extern fr_cpu_table FR_CPU_BUILDS(scalar), FR_CPU_BUILDS(baseline), FR_CPU_BUILDS(avx2), FR_CPU_BUILDS(avx512);

#endif
