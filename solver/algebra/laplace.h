/* A V-cycle of multigrid for minus the Laplacian of a scalar, with no flux through the boundary. It is symmetric, so it
 * can precondition conjugate gradients. Each rank works on its own cells, and takes the others' values as zero. */
#ifndef FR_ALGEBRA_LAPLACE_H
#define FR_ALGEBRA_LAPLACE_H

#include "layout/hierarchy.h"

typedef struct {
    const fr_hierarchy *hierarchy; /* borrowed */
    int count;
    fr_laplace_args levels[FR_MAX_LEVELS]; /* from the mesh's own on */
} fr_laplace;

/* A rank's own. */
FR_MUST_CHECK fr_status fr_laplace_init(fr_laplace *laplace, const fr_hierarchy *hierarchy, fr_buffers *buffers,
                                        fr_error *err);
/* From the first level's right side to its solution. */
void fr_laplace_cycle(const fr_laplace *laplace);

#endif
