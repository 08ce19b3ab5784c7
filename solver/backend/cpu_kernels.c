/* Compiled once for each instruction set and dimension, with FR_LANES, FR_DIM, FR_KERNEL_SET and FR_KERNELS_3D defined.
 */
#include "backend/cpu_kernels.h"

#include "kernels/all.h"

static int chunk_end(int chunk, int items)
{
    return chunk * FR_CHUNK < items ? chunk * FR_CHUNK : items;
}

/* The arguments are copied, so that the compiler knows that no store changes them. */
#define LOOP(name, type, stride)                                                                                       \
    static void run_##name(const void *shared, int first_chunk, int end_chunk, int items,                              \
                           double(*partial)[FR_MAX_TALLIES])                                                           \
    {                                                                                                                  \
        (void)partial;                                                                                                 \
        const type args = *(const type *)shared;                                                                       \
        for (int item = first_chunk * FR_CHUNK, end = chunk_end(end_chunk, items); item < end; item += (stride))       \
            fr_kernel_##name(&args, item);                                                                             \
    }
#define LANES(name, type) LOOP(name, type, FR_LANES)
#define ENTRY(name, type) {run_##name, 0, 0},

extern const fr_cpu_kernel FR_KERNELS_3D[FR_SPATIAL_COUNT];
#if FR_DIM == 3
FR_SPATIAL_KERNELS(LANES)
const fr_cpu_kernel FR_KERNELS_3D[FR_SPATIAL_COUNT] = {FR_SPATIAL_KERNELS(ENTRY)};
#else
#define ITEMS(name, type) LOOP(name, type, 1)

static void fold_lanes(const fr_lane *tally, int sums, int maxima, double *out)
{
    for (int i = 0; i < sums + maxima; i++) {
        out[i] = 0;
        for (int lane = 0; lane < FR_LANES; lane++)
            out[i] = fr_fold(i < sums, out[i], fr_in_lane(tally[i], lane));
    }
}

#define REDUCTION(name, type, sums, maxima)                                                                            \
    static void run_##name(const void *shared, int first_chunk, int end_chunk, int items,                              \
                           double(*partial)[FR_MAX_TALLIES])                                                           \
    {                                                                                                                  \
        const type args = *(const type *)shared;                                                                       \
        for (int chunk = first_chunk; chunk < end_chunk; chunk++) {                                                    \
            fr_lane tally[(sums) + (maxima)] = {0};                                                                    \
            for (int item = chunk * FR_CHUNK, end = chunk_end(chunk + 1, items); item < end; item += FR_LANES)         \
                fr_kernel_##name(&args, item, tally);                                                                  \
            fold_lanes(tally, sums, maxima, partial[chunk]);                                                           \
        }                                                                                                              \
    }

FR_KERNELS(LANES, ITEMS, REDUCTION)

#define REDUCING_ENTRY(name, type, sums, maxima) {run_##name, sums, maxima},
const fr_cpu_kernels FR_KERNEL_SET = {FR_LANES, {FR_KERNELS(ENTRY, ENTRY, REDUCING_ENTRY)}, FR_KERNELS_3D};
#endif
