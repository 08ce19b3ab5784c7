/* Sizes, centres and normals from the nodes. A warped face is four triangles about the mean of its corners. */
#ifndef FR_MESH_GEOMETRY_H
#define FR_MESH_GEOMETRY_H

#include "mesh/mesh.h"

/* Fills in centres, volumes and the bounding box, and turns cells that are inside out. */
FR_MUST_CHECK fr_status fr_mesh_measure_cells(fr_mesh *mesh, fr_error *err);
/* Fills in a face's area, normal and centre. */
void fr_mesh_measure_face(const fr_mesh *mesh, fr_face *face);
/* A face's typical width: its length in 2D, and the square root of its area in 3D. */
double fr_face_size(const fr_mesh *mesh, const fr_face *face);

#endif
