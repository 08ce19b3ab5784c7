/* Works out a pane's texels, lines and solids from the values on show. */
#ifndef FR_VIEWER_DEVELOP_H
#define FR_VIEWER_DEVELOP_H

#include "scene/scene_state.h"

/* For a picture of so many pixels, unless that has been done. The pane has values, and the scene is no line. */
FR_MUST_CHECK fr_status fr_pane_develop(fr_scene *scene, fr_pane *pane, int width, int height, fr_error *err);
/* The value of a pane's field on its first or second isosurface; NaN if it has no such. */
double fr_pane_level(const fr_scene *scene, const fr_pane *pane, int which);

#endif
