/* Keeps a scene up to date with its sessions' cases and frames, and with the clock. */
#ifndef FR_VIEWER_SCENE_H
#define FR_VIEWER_SCENE_H

#include "scene/scene_state.h"

/* Takes a scene that is all zeros. It borrows the session, and the user's keys of a view, which have been checked. */
void fr_scene_init(fr_scene *scene, fr_session *session, json_t *wishes);
void fr_scene_free(fr_scene *scene);
/* Goes back to the case's first view, as the user's wishes have changed it. */
void fr_scene_start_afresh(fr_scene *scene);
/* Borrows a second session, or with NULL gives it back. */
void fr_scene_compare(fr_scene *scene, fr_session *other);
/* A difference needs other ranges than its fields, so this unlocks them. */
void fr_scene_show_difference(fr_scene *scene, bool shows);

/* Follows the sessions to a new case, mesh or frame, and subscribes to what is shown. A new mesh of the same case keeps
 * the camera, the ranges, the overlays, the cut and the probe. After a new frame, that frame itself is on show. */
FR_MUST_CHECK fr_status fr_scene_update(fr_scene *scene, bool *new_frame, fr_error *err);
/* Whether the picture would change with the clock alone. */
bool fr_scene_is_moving(const fr_scene *scene);
/* Moves it on to the present moment. */
void fr_scene_animate(fr_scene *scene);
/* For a driven scene: shows a time between the last two frames', and moves all else on by some seconds.
 * After infinitely many, all has come to rest. */
void fr_scene_drive(fr_scene *scene, double time, double seconds);
/* Before the panes are used: brings them and the surfaces into line with all that has changed. */
FR_MUST_CHECK fr_status fr_scene_settle(fr_scene *scene, fr_error *err);

void fr_scene_add_ripple(fr_scene *scene, const double place[3], double radius);
/* From 0 when it is made, to 1 or more when it has gone. */
double fr_ripple_age(const fr_ripple *ripple);

#endif
