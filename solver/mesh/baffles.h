/* A baffle is a plate of no thickness: inner faces of a file's group, cut open into a boundary with two sides. */
#ifndef FR_MESH_BAFFLES_H
#define FR_MESH_BAFFLES_H

#include "mesh/mesh.h"

/* Cuts the inner faces of the groups that have a condition, or get the default one, and are not ignored. It warns of
 * those for which the case has made no choice. Each side gets nodes of its own, except along a free edge, so that no
 * stencil reaches through. Call it before periodic faces are joined. */
FR_MUST_CHECK fr_status fr_mesh_cut_baffles(fr_mesh *mesh, bool has_default, fr_error *err);

#endif
