/* Meshes from other programs' files: Gmsh 2.2 and 4.1, SU2, Gambit neutral, CGNS and VTU, each perhaps gzipped. */
#ifndef FR_MESH_FILE_H
#define FR_MESH_FILE_H

#include "mesh/mesh.h"

/* By its name's ending. */
bool fr_is_mesh_file(const char *path);
/* The content tells the format. Lengths are multiplied by `scale`. The mesh has its faces: cut its baffles, join
 * periodic faces, and finish it. The caller owns *out, which is NULL after a failure. */
FR_MUST_CHECK fr_status fr_mesh_read(const char *path, double scale, fr_mesh **out, fr_error *err);

#endif
