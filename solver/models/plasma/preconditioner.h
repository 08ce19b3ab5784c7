/* The preconditioner of the matrix-free methods: see models/plasma/kernels/relax.h. */
#ifndef FR_MODELS_PLASMA_PRECONDITIONER_H
#define FR_MODELS_PLASMA_PRECONDITIONER_H

#include "space/space.h"

typedef struct {
    fr_space *space;
    fr_relax_args args;
    bool is_outrun; /* whistlers cross more cells than the sweeps do, so a small correction proves little */
    int sweeps;
    double least_swept_rate; /* apart from the sweeps' arguments, since it changes with each step */
} fr_relax;

void fr_relax_init(fr_relax *relax, fr_space *space, fr_buffers *buffers);
/* Chooses the upwinding, some of which goes into the pace, and the sweeps. */
void fr_relax_prepare(fr_relax *relax, const fr_space_args *space, double dt, const fr_reductions *reductions,
                      int sweeps, fr_pace *pace);
/* Once that pace and the first guess are in place. */
void fr_relax_plan(const fr_relax *relax);
/* Turns a defect into a correction, in place, about the present primitive variables. */
void fr_relax_apply(fr_relax *relax, float *vector);

#endif
