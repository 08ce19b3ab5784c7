/* A rank's piece of a mesh. It has three kinds of cell:
 *
 * - the rank's own;
 * - the halo, which is every other cell that shares a node, or a periodic image of one, with those;
 * - the rim, which lies across the halo's outer faces. These cells have a centre and a volume, but no corners or sides.
 *
 * Cells, faces and nodes keep the order that they have in the whole mesh. So a stencil has the same members, in the
 * same order and with the same weights, on any count of ranks. */
#ifndef FR_MESH_PIECE_H
#define FR_MESH_PIECE_H

#include "mesh/mesh.h"

/* `whole` may also be a window on the whole mesh, which has ids. `owner` is per cell of it. The caller owns *out, which
 * is NULL after a failure. */
FR_MUST_CHECK fr_status fr_mesh_cut_piece(const fr_mesh *whole, const int *owner, int rank, fr_mesh **out,
                                          fr_error *err);

#endif
