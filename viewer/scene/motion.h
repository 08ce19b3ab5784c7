/* The values on show, which glide from one frame's to the next's. */
#ifndef FR_VIEWER_MOTION_H
#define FR_VIEWER_MOTION_H

#include "scene/spline.h"

/* Zero has no frame. */
typedef struct {
    fr_packet shown;  /* the newest frame's content, with the bytes of the blend */
    float *from, *to; /* in the same layout */
    double from_time, to_time, time;
} fr_motion;

/* After a remesh, what was on show is carried from the old surface to the new. */
typedef struct {
    fr_spline *old; /* NULL if that cannot be done */
    const fr_surface *fresh;
} fr_remesh;

/* Takes a frame of float32 arrays, and shows it. If it `glides`, fr_motion_set can then show any time back to that of
 * what was on show. `remesh` is NULL if the mesh is the same. */
FR_MUST_CHECK fr_status fr_motion_take(fr_motion *motion, const fr_packet *frame, bool glides, const fr_remesh *remesh,
                                       fr_error *err);
/* From 0 to 1. */
void fr_motion_set(fr_motion *motion, double share);
void fr_motion_free(fr_motion *motion);

#endif
