/* Anderson mixing of the preconditioned fixed point: one residual an iteration, and no matrix. */
#ifndef FR_ALGEBRA_ANDERSON_H
#define FR_ALGEBRA_ANDERSON_H

#include "algebra/solve.h"

typedef struct {
    fr_space *space;
    fr_vectors vectors;
    fr_mixing *mixing;
} fr_anderson;

void fr_anderson_init(fr_anderson *anderson, fr_space *space, fr_buffers *buffers);
/* Fails only if the back end does; how the iteration ended is in solve->verdict. */
FR_MUST_CHECK fr_status fr_anderson_solve(fr_anderson *anderson, fr_solve *solve, fr_error *err);

#endif
