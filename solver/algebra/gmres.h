/* Restarted GMRES in the back end's memory. An iteration sends one number to the host. */
#ifndef FR_ALGEBRA_GMRES_H
#define FR_ALGEBRA_GMRES_H

#include "algebra/solve.h"

typedef struct {
    fr_space *space;
    int restart;
    fr_vectors basis; /* the first holds the right-hand side on entry */
    float *solution;
    fr_krylov_args small;
} fr_gmres;

/* The operator, with its preconditioner on the left, so that residuals are measured as corrections. */
typedef struct {
    void (*apply)(void *context, float *in, float *out);
    void *context;
} fr_operator;

/* A linear solve, by any means. */
typedef struct {
    double tolerance;
    int max_iterations;
    const fr_ranks *ranks; /* which may interrupt it */
    int iterations;
    double reduction; /* of the residual, as reached */
} fr_linear;

void fr_gmres_init(fr_gmres *gmres, fr_space *space, int restart, fr_buffers *buffers);
FR_MUST_CHECK fr_status fr_gmres_solve(fr_gmres *gmres, const fr_operator *op, fr_linear *linear, fr_error *err);

#endif
