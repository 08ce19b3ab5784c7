/* A place that is pinned in the mesh, and the course of the chosen field there. */
#ifndef FR_VIEWER_PROBE_H
#define FR_VIEWER_PROBE_H

#include "scene/scene_state.h"

/* Pins the probe on what is seen at a point of the surface, or takes it away if there is nothing. */
void fr_probe_pin(fr_scene *scene, const double point[2]);
/* Finds the cell that holds it, in a new mesh. */
void fr_probe_find_cell(fr_scene *scene);
/* Adds the value on show to its trace. */
void fr_probe_note(fr_scene *scene);
/* Asks the run for all values there. */
void fr_probe_ask(const fr_scene *scene);

/* A place or a direction as the run takes it: with z only in a volume. */
json_t *fr_scene_coordinates(const fr_scene *scene, const double at[3]);

#endif
