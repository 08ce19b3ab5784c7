/* A state as a linear function in each cell, from which the cell's children take theirs. A cell's row holds its centre,
 * the means of the conserved variables, and their derivatives along each axis. */
#ifndef FR_SIM_PROLONG_H
#define FR_SIM_PROLONG_H

#include "space/space.h"

int fr_linear_row_width(const fr_space *space);

/* Collective. A Galerkin method has the functions already. Finite volumes take the scheme's gradient, limited so that
 * no child is a new extremum. A cell is left flat where a child's density or temperature would not be positive. */
FR_MUST_CHECK fr_status fr_linear_rows_find(const fr_space *space, double *state, double *rows, fr_error *err);

/* `rows` has, for each of the space's own cells, that of its parent. `values` are as fr_space_write takes them. */
FR_MUST_CHECK fr_status fr_linear_rows_project(const fr_space *space, const double *rows, double *values,
                                               fr_error *err);

#endif
