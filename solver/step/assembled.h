/* Newton's linear systems through an assembled matrix: solved in the back end, or handed to PETSc. */
#ifndef FR_STEP_ASSEMBLED_H
#define FR_STEP_ASSEMBLED_H

#include "step/jacobian.h"
#include "step/petsc_bridge.h"

typedef struct {
    const char *const *words; /* borrowed */
    int count;
} fr_petsc_options;

/* Wall seconds. Residuals count as assembly. */
typedef struct {
    double assembly, solve, transfer;
} fr_linear_times;

typedef struct {
    fr_jacobian jacobian;
    int preconditioner;
    fr_matrix factors;
    void *ilu;
    const fr_petsc_bridge *petsc; /* NULL for our own GMRES */
    fr_ksp *ksp;
    bool ksp_on_device;
    double *host_values; /* for a PETSc that cannot read the back end's memory */
    fr_linear_times times;
} fr_assembled;

bool fr_petsc_is_built(void);

/* Free it after a failure too, before the pool and the buffers. */
FR_MUST_CHECK fr_status fr_assembled_init(fr_assembled *assembled, fr_space *space, const fr_solver_settings *settings,
                                          const fr_petsc_options *options, fr_pool *pool, fr_buffers *buffers,
                                          fr_error *err);
void fr_assembled_free(fr_assembled *assembled);
/* From the defect in gmres->basis to the correction in gmres->solution. `since` is when the defect was started. */
FR_MUST_CHECK fr_status fr_assembled_solve(fr_assembled *assembled, const fr_stage_args *stage, fr_gmres *gmres,
                                           fr_linear *linear, double since, fr_error *err);

#endif
