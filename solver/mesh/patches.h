/* A mesh's boundaries, by the names that users give them. */
#ifndef FR_MESH_PATCHES_H
#define FR_MESH_PATCHES_H

#include "mesh/mesh.h"

/* Returns -1 if there is none. The name may be in another letter case, or the bare number of a group without a name, if
 * only one patch fits. */
int fr_patch_named(const fr_mesh *mesh, const char *name);
/* The names, with commas, for a message. */
fr_error fr_patch_names(const fr_mesh *mesh);

#endif
