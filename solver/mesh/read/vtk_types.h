/* VTK's numbers for the types of cell, which SU2's format has too. Cells of higher order list their corners first. */
#ifndef FR_MESH_READ_VTK_TYPES_H
#define FR_MESH_READ_VTK_TYPES_H

#include "mesh/shapes.h"

#include <stdbool.h>
#include <stddef.h>

enum { FR_LAGRANGE_WEDGE = 73 };

/* FR_NO_SHAPE for a type that cannot be read. Only a polygon's count of nodes matters. */
fr_shape fr_vtk_shape(double type, size_t nodes);
/* Where such a cell lists our node k. */
int fr_vtk_node(double type, int k);
/* Whether the middles of all edges follow the corners. */
bool fr_vtk_has_middles(double type);

#endif
