/* Frames that are evenly spaced in simulated time. The recorder steps the run itself, and blends the states on either
 * side of each frame's time, so the run takes the same steps as it would have. */
#ifndef FR_VIEWER_RECORDER_H
#define FR_VIEWER_RECORDER_H

#include "base/files.h"
#include "scene/scene.h"

typedef struct {
    double every, until; /* in simulated time; 0 where the recorder chooses */
    /* Draws the scene as it is, and saves that as a PNG. */
    fr_status (*save)(void *context, const char *path, fr_error *err);
    void *context;
} fr_recorder_settings;

typedef struct {
    fr_recorder_settings settings; /* the owner sets these; the rest starts as zeros */
    bool on, paused, was_running;
    long case_seen;
    fr_path folder;
    double start, every, until;
    int saved;
    double last_time; /* of the last frame that was used, or NaN */
} fr_recorder;

FR_MUST_CHECK fr_status fr_recorder_start(fr_recorder *recorder, fr_scene *scene, const char *folder, fr_error *err);
/* Saves the frames that are due, and asks for more steps. It stops at the run's end, at a new case, and on a failure.
 */
FR_MUST_CHECK fr_status fr_recorder_update(fr_recorder *recorder, fr_scene *scene, fr_error *err);
FR_MUST_CHECK fr_status fr_recorder_stop(fr_recorder *recorder, fr_scene *scene, fr_error *err);

#endif
