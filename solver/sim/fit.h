/* Derivatives by least squares over the cells across a cell's faces, on the host. They need no more than a rank's piece
 * for its own cells and for their neighbours, and cost a fraction of the scheme's own stencils. */
#ifndef FR_SIM_FIT_H
#define FR_SIM_FIT_H

#include "mesh/mesh.h"

/* Boundaries and rotated periodic faces are left out. A direction in which no neighbour lies gets no derivative. */
typedef struct {
    int cell, dim, count;
    int sides[FR_MAX_SIDES], neighbours[FR_MAX_SIDES];
    double offsets[FR_MAX_SIDES][3], weights[FR_MAX_SIDES][3];
} fr_fit;

void fr_fit_find(const fr_mesh *mesh, int cell, fr_fit *fit);
/* Of the first `width` values in rows that are `stride` apart. The gradient is by axis, and then by value. */
void fr_fit_gradient(const fr_fit *fit, const double *rows, size_t stride, int width, double *gradient);

#endif
