#ifndef FR_BACKEND_CPU_ILU_H
#define FR_BACKEND_CPU_ILU_H

#include "backend/backend.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Block ILU(0) in the mesh's order of cells, on one thread. The diagonal blocks are left inverted. */
void fr_ilu_factor(const fr_matrix *factors);
void fr_ilu_solve(const fr_matrix *factors, const double *in, double *out);

extern const fr_ilu_ops fr_cpu_ilu;

#ifdef __cplusplus
}
#endif
#endif
