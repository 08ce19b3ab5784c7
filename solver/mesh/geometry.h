/* Sizes, centres and normals from the nodes. */
#ifndef FR_MESH_GEOMETRY_H
#define FR_MESH_GEOMETRY_H

#include "mesh/mesh.h"

/* Fills in centres, volumes and the bounding box. */
FR_MUST_CHECK fr_status fr_mesh_measure_cells(fr_mesh *mesh, fr_error *err);
/* Fills in a face's area, normal and centre. */
void fr_mesh_measure_face(const fr_mesh *mesh, fr_face *face);

#endif
