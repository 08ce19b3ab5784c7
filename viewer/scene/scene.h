/* Keeps a scene up to date with a session's cases and frames. */
#ifndef FR_VIEWER_SCENE_H
#define FR_VIEWER_SCENE_H

#include "client/session.h"
#include "scene/scene_state.h"

extern const char *const fr_overlay_names[FR_OVERLAYS];

/* What a scene starts with, and what a kiosk goes back to. */
typedef struct {
    char fields[FR_MOST_VIEWS][FR_FIELD_NAME_SIZE];
    int field_count; /* with none, each case shows its most telling field */
    bool overlays[FR_OVERLAYS];
    fr_camera camera;
} fr_first_view;

void fr_scene_set_up(fr_scene *scene, const fr_first_view *first);
/* Follows the session to a new case, mesh or frame, and subscribes to what is shown. A new mesh of the same case keeps
 * the camera, the ranges, the overlays, the cut and the probe. */
FR_MUST_CHECK fr_status fr_scene_update(fr_scene *scene, fr_session *session, bool *new_frame, fr_error *err);
/* Shows bytes in the layout of the session's frame as the state at a time. */
void fr_scene_take(fr_scene *scene, const fr_session *session, const char *bytes, double time);
/* Takes the session's frame again, after a change to how it is shown. */
void fr_scene_refresh(fr_scene *scene, const fr_session *session);
/* NULL if the frame lacks the field. */
const float *fr_scene_values(const fr_scene *scene, const fr_session *session, const char *prefix, const char *name);
void fr_scene_free(fr_scene *scene);

void fr_scene_show(fr_scene *scene, const fr_session *session, int view, const char *field);
void fr_scene_set_view_count(fr_scene *scene, const fr_session *session, int count);
/* Shows the next scalar field, or the one before, in the chosen view. */
void fr_scene_next_field(fr_scene *scene, const fr_session *session, bool backwards);
/* Takes the chosen view's range from automatic to locked, to logarithmic, and back. */
void fr_scene_next_range(fr_scene *scene, const fr_session *session);

#endif
