/* Gives a scene a pane for each field and run, with its values and its range of colours. */
#ifndef FR_VIEWER_PANES_H
#define FR_VIEWER_PANES_H

#include "client/units.h"
#include "scene/scene_state.h"

/* If the scene is stale. */
void fr_panes_refresh(fr_scene *scene);
void fr_panes_free(fr_scene *scene);

/* Its field's name, after a delta if it shows a difference. */
fr_label fr_pane_name(const fr_scene *scene, const fr_pane *pane);
/* Fails if the pane has no values, and a comparison is why. */
FR_MUST_CHECK fr_status fr_pane_check(const fr_scene *scene, const fr_pane *pane, fr_error *err);
/* Where a value lies in the map, from 0 to 1 if it is in the range. */
double fr_colouring_share(const fr_colouring *colouring, double value);

#endif
