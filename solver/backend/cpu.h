/* The CPU back end: vector instructions chosen at start, and OpenMP. */
#ifndef FR_BACKEND_CPU_H
#define FR_BACKEND_CPU_H

#include "backend/backend.h"

/* `simd` is one of fr_cpu_simd's names, or NULL for the best. With 0 threads, OpenMP's default holds. */
FR_MUST_CHECK fr_status fr_cpu_backend(const char *simd, int threads, fr_backend **out, fr_error *err);
/* The builds of the kernels that this processor can run, best first; NULL after the last, which is "scalar". */
const char *fr_cpu_simd(int rank);
int fr_cpu_default_threads(void);

#endif
