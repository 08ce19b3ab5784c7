/* An order of cells in which neighbours lie close together. */
#ifndef FR_MESH_ORDER_H
#define FR_MESH_ORDER_H

#include "mesh/mesh.h"

/* Reverse Cuthill-McKee, or row by row if the mesh is a generated box. `order` has room for every cell. */
FR_MUST_CHECK fr_status fr_mesh_order(const fr_mesh *mesh, int *order, fr_error *err);

#endif
