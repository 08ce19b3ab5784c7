#ifndef FR_MESH_PERIODIC_H
#define FR_MESH_PERIODIC_H

#include "mesh/mesh.h"

/* Turns each face of pair->from into an interior one, and twins its nodes. Its partner gets left = -1. */
FR_MUST_CHECK fr_status fr_mesh_join_periodic(fr_mesh *mesh, const fr_periodic_pair *pair, fr_error *err);

#endif
