/* Newton's method. Its linear systems are solved with no matrix, by differences of the residual, or with one. */
#ifndef FR_STEP_NEWTON_H
#define FR_STEP_NEWTON_H

#include "step/assembled.h"
#include "step/relax.h"

typedef struct {
    fr_relax *relax;
    fr_solver_settings settings; /* those that it was made for */
    fr_gmres gmres;
    fr_assembled assembled;
    double *base, *trial; /* the iterate's defect, and a nudged state */
    struct fr_newton_scalars *scalars;
    fr_pool pool;
    fr_buffers buffers;
} fr_newton;

/* The caller owns *out, which is NULL after a failure. */
FR_MUST_CHECK fr_status fr_newton_create(fr_relax *relax, const fr_solver_settings *settings,
                                         const fr_petsc_options *options, fr_newton **out, fr_error *err);
void fr_newton_destroy(fr_newton **newton);
/* Whether its memory serves these settings too. */
bool fr_newton_suits(const fr_newton *newton, const fr_solver_settings *settings);
/* Fails only if the back end or PETSc does; how the iteration ended is in solve->verdict. */
FR_MUST_CHECK fr_status fr_newton_solve(fr_newton *newton, fr_solve *solve, fr_error *err);

#endif
