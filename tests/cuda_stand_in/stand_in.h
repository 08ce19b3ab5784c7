/* A stand-in for the CUDA runtime, so that the real sources of gpu/ run in tests where there is no GPU.
 * - Device memory is closed to the host outside copies and kernels, starts as NaN, and ends at a guard page.
 * - A stream's work is done only at a synchronisation.
 * - A kernel's threads run one by one, over the whole grid, in a shuffled order. A race shows as bits that depend on
 *   it.
 * - A launch whose arguments hold a pointer to the host's memory is refused.
 * It says nothing of speed, of nvcc's code, or of gpu/libraries, for which it has substitutes. */
#ifndef FR_STAND_IN_H
#define FR_STAND_IN_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    /* Settings. */
    unsigned seed;     /* of the threads' order */
    size_t memory;     /* that the device has */
    long failing_call; /* this call, counted in `calls`, fails, and so do all after it; 0 for none */
    int driver, devices;

    /* Counts. */
    long calls, allocations, synchronisations, kernel_launches, graph_launches, graphs_built;
    long kernels_run, single_blocks; /* in graphs too; the second counts those whose grid is one block */
    long objects;                    /* buffers, streams and graphs that are not freed yet */
    size_t bytes_moved;
    int chosen;  /* the device */
    long ranges; /* NVTX's */
    int open_ranges;
    const char *last_range;
} stand_in_state;

extern stand_in_state stand_in_cuda;

#ifdef __cplusplus
}
#endif
#endif
