/* Joins outer faces to their periodic partners, between fr_mesh_find_faces and fr_mesh_finish. Partners' nodes are
 * moved onto each other's images, so that the rounding in a file leaves no cell open. */
#ifndef FR_MESH_PERIODIC_H
#define FR_MESH_PERIODIC_H

#include "mesh/mesh.h"

/* The two ends of the bounding box along an axis. */
FR_MUST_CHECK fr_status fr_mesh_join_axis(fr_mesh *mesh, int axis, fr_error *err);
/* Two groups, by the translation or the rotation that fits; or the opposite sides of one group. */
FR_MUST_CHECK fr_status fr_mesh_join_groups(fr_mesh *mesh, int from, int to, fr_error *err);
/* The motion by which that would join two groups. */
FR_MUST_CHECK fr_status fr_mesh_find_motion(const fr_mesh *mesh, int from, int to, fr_motion *motion, fr_error *err);
/* For a window on a mesh, which may lack either group: it takes the motion for its own, and joins what that matches. */
FR_MUST_CHECK fr_status fr_mesh_join_by(fr_mesh *mesh, int from, int to, const fr_motion *motion, fr_error *err);
/* By the motions that the file gives, where neither face has a condition. It warns of faces that fail to match. */
FR_MUST_CHECK fr_status fr_mesh_join_as_filed(fr_mesh *mesh, fr_error *err);
/* Gives that warning, and joins nothing. */
FR_MUST_CHECK fr_status fr_mesh_try_as_filed(fr_mesh *mesh, fr_error *err);

/* In radians; 0 for a translation. */
double fr_motion_angle(const fr_motion *motion);
fr_motion fr_translation(const double shift[3]);

#endif
