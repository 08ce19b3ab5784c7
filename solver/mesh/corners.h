/* Where a closed boundary meets another at a right angle, a stencil needs the ghosts of ghosts. With them, a box of
 * quadrilaterals or hexahedra has the stencils of the unfolded problem. Other cells get none: theirs would still
 * differ, and would be less stable at an outflow. */
#ifndef FR_MESH_CORNERS_H
#define FR_MESH_CORNERS_H

#include "mesh/stencil.h"

/* Adds them to a stencil that has its cells and ghosts. `reflects` is per patch: see fr_stencil_finder. */
void fr_add_corner_images(const fr_mesh *mesh, const int *reflects, int cell, fr_stencil *stencil);

/* An upper bound on how many it adds. */
int fr_corner_image_bound(const fr_mesh *mesh, int cell);

#endif
