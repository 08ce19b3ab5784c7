/* VTK's numbers for the types of cell, which SU2's format has too. Cells of higher order list their corners first. */
#ifndef FR_MESH_READ_VTK_TYPES_H
#define FR_MESH_READ_VTK_TYPES_H

#include "mesh/shapes.h"

#include <stdbool.h>
#include <stddef.h>

enum { FR_VTK_PIXEL = 8, FR_VTK_VOXEL = 11 }; /* their corners come row by row */

/* FR_NO_SHAPE for a type that cannot be read. Only a polygon's count of nodes matters. */
fr_shape fr_vtk_shape(double type, size_t nodes);
/* Whether the middles of all edges follow the corners. */
bool fr_vtk_has_middles(double type);

#endif
