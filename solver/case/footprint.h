/* The memory that a run will need on the host, so that one that cannot fit is refused before the kernel kills it. */
#ifndef FR_CASE_FOOTPRINT_H
#define FR_CASE_FOOTPRINT_H

#include "case/problem.h"

typedef struct {
    double cells; /* of the whole mesh */
    int dim;
    double sides; /* of a mean cell */
} fr_mesh_size;

fr_mesh_size fr_size_of_mesh(const fr_mesh *mesh);
/* `squares` is the product of the box's counts, which may be too large for an int. */
fr_mesh_size fr_size_of_box(const fr_box *box, double squares);

/* Refuses a mesh that is too large for this process with these parameters. Snapshots have a budget of their own,
 * and are not counted. */
FR_MUST_CHECK fr_status fr_check_footprint(const fr_problem *problem, const fr_params *params, fr_mesh_size size,
                                           fr_error *err);
/* Likewise, if a change of the parameters needs more memory. */
FR_MUST_CHECK fr_status fr_check_growth(const fr_problem *problem, const fr_params *from, const fr_params *to,
                                        fr_mesh_size size, fr_error *err);

#endif
