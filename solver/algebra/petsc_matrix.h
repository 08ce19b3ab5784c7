/* Hands a copy of the assembled matrix to PETSc, with its rows in the part's `nearby` order. Coupling across a
 * rotated boundary is left out. */
#ifndef FR_ALGEBRA_PETSC_MATRIX_H
#define FR_ALGEBRA_PETSC_MATRIX_H

#include "algebra/jacobian.h"
#include "algebra/petsc/bridge.h"

typedef struct {
    const char *const *words; /* borrowed */
    int count;
} fr_petsc_options;

/* Wall seconds. Residuals count as assembly. */
typedef struct {
    double assembly, solve, transfer;
} fr_linear_times;

typedef struct {
    const fr_petsc_bridge *petsc; /* NULL until it is connected */
    fr_ksp *ksp;
    fr_jacobian *jacobian;
    fr_csr pattern;
    fr_unpack_args unpack;
    fr_reorder_args reorder;
    double *host_values; /* for a PETSc that cannot read the back end's memory */
} fr_petsc_matrix;

bool fr_petsc_is_built(void);

/* Free it after a failure too, before the pool and the buffers. */
FR_MUST_CHECK fr_status fr_petsc_matrix_init(fr_petsc_matrix *matrix, fr_jacobian *jacobian, const fr_pattern *pattern,
                                             const fr_solver_settings *settings, const fr_petsc_options *options,
                                             fr_pool *pool, fr_buffers *buffers, fr_error *err);
void fr_petsc_matrix_free(fr_petsc_matrix *matrix);
FR_MUST_CHECK fr_status fr_petsc_matrix_update(fr_petsc_matrix *matrix, fr_error *err);
/* From the right side in gmres->basis to gmres->solution. */
FR_MUST_CHECK fr_status fr_petsc_matrix_solve(fr_petsc_matrix *matrix, fr_gmres *gmres, fr_linear *linear,
                                              fr_linear_times *times, double *mark, fr_error *err);
/* Waits for the back end, adds the time since *mark to a total, and moves the mark. */
void fr_linear_timer_add(fr_backend *backend, double *total, double *mark);

#endif
