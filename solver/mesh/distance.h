/* The true distance from cells' centres to the nearest face of some patches, or of their periodic images. */
#ifndef FR_MESH_DISTANCE_H
#define FR_MESH_DISTANCE_H

#include "mesh/part.h"

/* Collective. `chosen` is per patch, and `distances` in the part's local order. They are infinite if no face is chosen.
 */
FR_MUST_CHECK fr_status fr_part_distances(const fr_part *part, const bool *chosen, double *distances, fr_error *err);

#endif
