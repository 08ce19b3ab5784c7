/* Meshes on their way between ranks. A copy has nothing of what a file said but its cells' tags, its curved edges and
 * its warnings. */
#ifndef FR_MESH_SHIPPING_H
#define FR_MESH_SHIPPING_H

#include "comm/parcel.h"
#include "mesh/mesh.h"

/* A mesh with its corners alone has no faces, sides, centres or volumes. It serves to draw the cells. */
typedef enum { FR_CORNERS_ALONE, FR_WITH_FACES } fr_mesh_detail;

FR_MUST_CHECK fr_status fr_mesh_pack(const fr_mesh *mesh, fr_mesh_detail detail, fr_parcel *parcel, fr_error *err);
/* The caller owns *out, which is NULL after a failure. */
FR_MUST_CHECK fr_status fr_mesh_unpack(fr_parcel *parcel, fr_mesh **out, fr_error *err);

/* Collective. Makes every rank a holder of the whole mesh that the first one has; the others pass NULL. */
FR_MUST_CHECK fr_status fr_mesh_broadcast(const fr_mesh *whole, const fr_ranks *ranks, fr_mesh **out, fr_error *err);

#endif
