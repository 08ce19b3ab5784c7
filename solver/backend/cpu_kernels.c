/* Compiled once for each instruction set and build, with FR_LANES, the name of its FR_TABLE and what kernels/build.h
 * asks for defined. */
#include "backend/cpu_kernels.h"

#include "kernels/build.h"

/* By `restrict`, the compiler knows that no store changes the arguments. */
#define LOOP(name, type, stride)                                                                                       \
    static void run_##name(const void *restrict args, int first, int end, double(*partial)[FR_MAX_TALLIES])            \
    {                                                                                                                  \
        (void)partial;                                                                                                 \
        for (int item = first; item < end; item += (stride))                                                           \
            fr_kernel_##name(args, item);                                                                              \
    }
#define LANES(name, type) LOOP(name, type, FR_LANES)
#define ITEMS(name, type) LOOP(name, type, 1)

static void reduce_lanes(const fr_lane *tally, int sums, int maxima, double *out)
{
    for (int i = 0; i < sums + maxima; i++) {
        out[i] = 0;
        for (int lane = 0; lane < FR_LANES; lane++)
            out[i] = fr_reduce(i < sums, out[i], fr_in_lane(tally[i], lane));
    }
}

#define REDUCTION(name, type, sums, maxima)                                                                            \
    static void run_##name(const void *restrict args, int first, int end, double(*partial)[FR_MAX_TALLIES])            \
    {                                                                                                                  \
        for (int start = first; start < end; start += FR_CHUNK) {                                                      \
            fr_lane tally[(sums) + (maxima)] = {0};                                                                    \
            for (int item = start; item < end && item < start + FR_CHUNK; item += FR_LANES)                            \
                fr_kernel_##name(args, item, tally);                                                                   \
            reduce_lanes(tally, sums, maxima, partial[start / FR_CHUNK]);                                              \
        }                                                                                                              \
    }

FR_BUILT_KERNELS(LANES, ITEMS, REDUCTION)

#define REDUCING_ENTRY(name, type, sums, maxima) [FR_KERNEL_##name] = {#name, run_##name, sums, maxima},
#define ENTRY(name, type) REDUCING_ENTRY(name, type, 0, 0)
fr_cpu_table FR_TABLE = {FR_BUILT_KERNELS(ENTRY, ENTRY, REDUCING_ENTRY)};
