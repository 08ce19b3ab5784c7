/* Lines of a vector field in 3D, threaded through the slice. */
#ifndef FR_VIEWER_THREADS_H
#define FR_VIEWER_THREADS_H

#include "scene/camera.h"

enum { FR_THREADS = 24 };

typedef struct {
    int count;
    double seeds[FR_THREADS + 1][3]; /* one more, for the probe */
} fr_threads;

/* Scatters seeds on the slice, most of them where the values stand out from their mean. */
void fr_threads_seed(fr_threads *threads, const fr_surface *surface, const float *values);
/* Adds the lines through the seeds to lines[0], or to lines[1] where the surface hides them. */
void fr_threads_draw(const fr_threads *threads, const fr_volume *volume, const fr_camera *camera,
                     const fr_surface *surface, const float *vectors, fr_segments lines[2]);

#endif
