/* A mesh's boundaries, by the names that users give them. A name is a group's, and a group is known by the index of its
 * own patch. Where groups overlap, a group has further patches. */
#ifndef FR_MESH_PATCHES_H
#define FR_MESH_PATCHES_H

#include "mesh/mesh.h"

/* The group, or -1 if no such one has faces. The name may be in another letter case, or the bare number of a group
 * without a name, if only one group fits. */
int fr_group_named(const fr_mesh *mesh, const char *name);
/* The same, but a failure says what the mesh has instead. */
FR_MUST_CHECK fr_status fr_find_group(const fr_mesh *mesh, const char *name, int *group, fr_error *err);
/* Whether a user's spelling may mean a group's name. */
bool fr_is_name_of(const char *typed, const char *name);
/* The names, with commas, for a message. */
fr_error fr_group_names(const fr_mesh *mesh);

bool fr_patch_is_in(const fr_mesh *mesh, int patch, int group);
/* Whether the case gives one of its groups a condition by name. */
bool fr_patch_has_condition(const fr_mesh *mesh, int patch);
/* With those that it shares. An overlap is no group, and has none. */
int fr_group_faces(const fr_mesh *mesh, int group);
/* The patch of the faces that are in the groups of `patch` and in one more. It is made if it is new. */
FR_MUST_CHECK fr_status fr_mesh_overlap(fr_mesh *mesh, int patch, int group, int *overlap, fr_error *err);

/* "points", "cells" and so on, for a message. */
const char *fr_group_content_name(fr_group_content content);

#endif
