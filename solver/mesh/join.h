/* Puts the ranks' pieces of a mesh together again, for what needs it whole. */
#ifndef FR_MESH_JOIN_H
#define FR_MESH_JOIN_H

#include "mesh/part.h"
#include "mesh/shipping.h"

/* Collective. The first rank owns *out, which is NULL on the others and after a failure. The mesh must not be an
 * adapted one. With its faces, the pieces must have been cut from a whole mesh, whose faces' numbers have no gaps. */
FR_MUST_CHECK fr_status fr_part_join(const fr_part *part, fr_mesh_detail detail, fr_mesh **out, fr_error *err);

#endif
