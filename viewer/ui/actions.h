/* Does what a key, a button or a controller asks for. */
#ifndef FR_VIEWER_ACTIONS_H
#define FR_VIEWER_ACTIONS_H

#include "client/comparison.h"
#include "outreach/recorder.h"
#include "outreach/sound.h"
#include "outreach/tour.h"
#include "ui/controls.h"

/* What actions act on. All are borrowed. */
typedef struct {
    fr_session *session;
    fr_comparison *comparison;
    fr_scene *scene;
    fr_controls *controls;
    fr_recorder *recorder;
    fr_tour *tour;
    fr_sound **sound; /* to NULL while it is silent */
} fr_targets;

/* A failure becomes a notice. */
void fr_act(const fr_targets *targets, fr_action action);
/* Does what the widgets have noted. Returns whether there was anything. */
bool fr_act_on_clicks(const fr_targets *targets);
void fr_stop_comparing(const fr_targets *targets);
/* While it records, the recorder steps a run that is paused. */
bool fr_is_playing(const fr_targets *targets);

#endif
