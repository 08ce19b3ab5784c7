/* The preconditioner of the matrix-free methods: see kernels/relax.h. */
#ifndef FR_STEP_RELAX_H
#define FR_STEP_RELAX_H

#include "step/space.h"

typedef struct {
    fr_space *space;
    fr_relax_args args;
    int sweeps;
} fr_relax;

void fr_relax_init(fr_relax *relax, fr_space *space, fr_buffers *buffers);
void fr_relax_prepare(fr_relax *relax, const fr_stage_args *stage, double dt, const fr_survey *survey, int sweeps);
/* Turns a defect into a correction, in place, about the present primitive variables. */
void fr_relax_apply(fr_relax *relax, float *vector);

#endif
