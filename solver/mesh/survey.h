/* Looks for what a mesh from a file leaves unused or has only by mistake, and adds it to the mesh's warnings. */
#ifndef FR_MESH_SURVEY_H
#define FR_MESH_SURVEY_H

#include "mesh/mesh.h"

/* The mesh must be finished. */
FR_MUST_CHECK fr_status fr_mesh_survey(fr_mesh *mesh, fr_error *err);

#endif
