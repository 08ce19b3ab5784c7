/* Newton's linear systems through an assembled matrix: solved in the back end, or handed to PETSc. */
#ifndef FR_ALGEBRA_ASSEMBLED_H
#define FR_ALGEBRA_ASSEMBLED_H

#include "algebra/petsc_matrix.h"

typedef struct {
    fr_jacobian jacobian;
    fr_petsc_matrix petsc_matrix;
    fr_linear_times times;
} fr_assembled;

/* Free it after a failure too, before the pool and the buffers. */
FR_MUST_CHECK fr_status fr_assembled_init(fr_assembled *assembled, fr_space *space, const fr_solver_settings *settings,
                                          const fr_petsc_options *options, fr_pool *pool, fr_buffers *buffers,
                                          fr_error *err);
void fr_assembled_free(fr_assembled *assembled);
/* From the defect in gmres->basis to the correction in gmres->solution. `since` is when the defect was started. */
FR_MUST_CHECK fr_status fr_assembled_solve(fr_assembled *assembled, fr_solve *solve, fr_gmres *gmres, fr_linear *linear,
                                           double since, fr_error *err);

#endif
