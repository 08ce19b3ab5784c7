/* A mesh's boundaries, by the names that users give them. */
#ifndef FR_MESH_PATCHES_H
#define FR_MESH_PATCHES_H

#include "mesh/mesh.h"

/* -1 if there is none. Another letter case will do, and a bare number for a group that has no name. */
int fr_patch_named(const fr_mesh *mesh, const char *name);
fr_error fr_patch_names(const fr_mesh *mesh);

#endif
