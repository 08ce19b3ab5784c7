/* The assembled Jacobian of a stage, in the back end's memory: see kernels/jacobian.h. Rows follow the part's
 * `nearby` order. The copies across its faces come after them, as rows of the identity, so the matrix is square and
 * its preconditioners keep to the rank. Coupling across a rotated boundary is left out. */
#ifndef FR_STEP_JACOBIAN_H
#define FR_STEP_JACOBIAN_H

#include "step/space.h"

typedef struct {
    fr_space *space;
    fr_jacobian_args args;
    fr_reorder_args reorder;
    fr_matrix pattern;    /* the indices of the rank's own rows on the host, with no values */
    fr_halo_array copies; /* of the first vector */
    double *vectors[2];   /* in the matrix's order */
} fr_jacobian;

FR_MUST_CHECK fr_status fr_jacobian_init(fr_jacobian *jacobian, fr_space *space, fr_pool *pool, fr_buffers *buffers,
                                         fr_error *err);
/* About the present primitive variables, whose slopes and fluxes must be there. */
void fr_jacobian_assemble(fr_jacobian *jacobian, const fr_stage_args *stage);
void fr_jacobian_import(fr_jacobian *jacobian, float *vector, double *by_cell);
void fr_jacobian_export(fr_jacobian *jacobian, double *by_cell, float *vector);

static inline size_t fr_matrix_values(const fr_matrix *matrix)
{
    return (size_t)matrix->entries * (size_t)matrix->size * (size_t)matrix->size;
}

#endif
