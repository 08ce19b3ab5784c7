/* What a gas does on its walls, face by face, in the mesh's order of faces. */
#ifndef FR_SIM_WALLS_H
#define FR_SIM_WALLS_H

#include "sim/sim.h"

#define FR_WALLS_PREFIX "walls."

/* Lends the table until the next call. It has no rows if the model has no such walls. */
FR_MUST_CHECK fr_status fr_sim_walls(fr_sim *sim, const fr_surface_table **table, fr_error *err);
/* A new list of the columns as frames name them; empty if there are no such walls. */
json_t *fr_sim_wall_fields(const fr_sim *sim);
/* The box round the walls whose forces count. Returns false if there are none. */
bool fr_sim_body(const fr_sim *sim, double min[3], double max[3]);

#endif
