/* Newton's method. Its linear systems are solved with no matrix, by differences of the residual, or with one. */
#ifndef FR_ALGEBRA_NEWTON_H
#define FR_ALGEBRA_NEWTON_H

#include "algebra/assembled.h"

typedef struct {
    fr_space *space;
    fr_solver_settings settings; /* those that it was made for */
    fr_gmres gmres;
    fr_assembled assembled;
    double *base, *trial; /* the iterate's defect, and a nudged state */
    struct fr_newton_scalars *scalars;
    fr_pool pool;
    fr_buffers buffers;
} fr_newton;

/* The caller owns *out, which is NULL after a failure. */
FR_MUST_CHECK fr_status fr_newton_create(fr_space *space, const fr_solver_settings *settings,
                                         const fr_petsc_options *options, fr_newton **out, fr_error *err);
void fr_newton_destroy(fr_newton **newton);
/* Whether its memory serves these settings too. */
bool fr_newton_suits(const fr_newton *newton, const fr_solver_settings *settings);
/* Whether the method multiplies by an assembled matrix. A model with no preconditioner of its own has one anyway, for
 * its factors. */
bool fr_multiplies_matrix(const fr_solver_settings *settings);
/* One linear solve about the stage's iterate. It leaves the correction in gmres.solution. */
FR_MUST_CHECK fr_status fr_newton_correction(fr_newton *newton, fr_solve *solve, bool with_matrix, fr_linear *linear,
                                             fr_error *err);
/* Sets the stage's iterate to `from` plus that correction. */
void fr_newton_advance(fr_newton *newton, const fr_stage_args *stage, const double *from);
/* Fails only if the back end or PETSc does; how the iteration ended is in solve->verdict. */
FR_MUST_CHECK fr_status fr_newton_solve(fr_newton *newton, fr_solve *solve, fr_error *err);

#endif
