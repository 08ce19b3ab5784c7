/* Generates a box as an unstructured mesh, with the patches xmin, xmax, ymin and ymax. */
#ifndef FR_MESH_BOX_H
#define FR_MESH_BOX_H

#include "mesh/mesh.h"

typedef enum { FR_BOX_QUAD, FR_BOX_TRI, FR_BOX_MIXED } fr_box_shape;

typedef struct {
    int dim; /* 1 gives a strip of squares, one cell high and periodic across */
    int cells[3];
    double min[3], max[3];
    bool periodic[3];
    int shape;     /* fr_box_shape */
    double jitter; /* interior nodes move by up to this share of a cell */
} fr_box;

FR_MUST_CHECK fr_status fr_mesh_box(const fr_box *box, fr_mesh **out, fr_error *err);

#endif
