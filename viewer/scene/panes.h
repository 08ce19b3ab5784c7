/* Gives a scene a pane for each field and run, with its values and its range of colours. */
#ifndef FR_VIEWER_PANES_H
#define FR_VIEWER_PANES_H

#include "scene/scene_state.h"

/* If the scene is stale. */
void fr_panes_refresh(fr_scene *scene);
void fr_panes_free(fr_scene *scene);

/* Where a value lies in the map, from 0 to 1 if it is in the range. */
double fr_colouring_share(const fr_colouring *colouring, double value);

#endif
