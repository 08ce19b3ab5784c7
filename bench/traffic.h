/* A model of the bytes that kernels move. It counts each array once, as if the cache caught all reuse within a launch
 * and none between launches. */
#ifndef FR_BENCH_TRAFFIC_H
#define FR_BENCH_TRAFFIC_H

#include "backend/cuda.h"
#include "sim/domain.h"

/* What the bytes depend on. The counts of entries and faces are means a cell. */
typedef struct {
    double cells, vars, dim, species;
    double stencil, sides, faces, interior_faces;
    double history; /* the mean of the older corrections that an Anderson iteration has */
    bool is_plain;  /* finite volumes, with neither diffusion nor stored sources */
} fr_traffic;

FR_MUST_CHECK fr_status fr_traffic_of(const fr_sim *sim, fr_traffic *traffic, fr_error *err);
/* Of all of a kernel's launches; 0 if the model does not know it. */
double fr_traffic_bytes(const fr_traffic *traffic, fr_kernel kernel, const fr_kernel_time *time);

#endif
