/* A view in a file, as JSON with a version. */
#ifndef FR_VIEWER_SAVED_VIEW_H
#define FR_VIEWER_SAVED_VIEW_H

#include "scene/scene_state.h"

/* Each range is saved as it is on show, so that it holds still when the view is used. The scene must be settled. */
FR_MUST_CHECK fr_status fr_view_save(const fr_scene *scene, const char *path, fr_error *err);
/* Checks the file, and adds its keys to an object. */
FR_MUST_CHECK fr_status fr_view_load(const char *path, json_t *keys, fr_error *err);

#endif
