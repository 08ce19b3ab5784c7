/* What it takes to draw a mesh. In 3D that is its skin: its boundary faces, and both sides of the periodic ones. */
#ifndef FR_MESH_SKIN_H
#define FR_MESH_SKIN_H

#include "mesh/mesh.h"

enum { FR_SKIN_COLUMNS = 1 + FR_MAX_FACE_NODES };

/* A row is a cell, then a face's nodes, anticlockwise from outside. Returns their count; `rows` may be NULL. */
int fr_mesh_skin(const fr_mesh *mesh, int (*rows)[FR_SKIN_COLUMNS]);
/* An adapted 2D mesh's cells as polygons, with each hanging node between the corners of its edge. */
void fr_mesh_outlines(const fr_mesh *mesh, int *start, int *nodes);

#endif
