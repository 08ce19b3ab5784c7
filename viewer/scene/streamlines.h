/* Lines of a vector field in 3D, threaded through the slice. */
#ifndef FR_VIEWER_STREAMLINES_H
#define FR_VIEWER_STREAMLINES_H

#include "scene/camera.h"

enum { FR_STREAMLINES = 24 };

typedef struct {
    int count;
    double seeds[FR_STREAMLINES + 1][3]; /* one more, for the probe */
} fr_streamlines;

/* Scatters seeds on the slice, most of them where the values stand out from their mean. */
void fr_streamlines_seed(fr_streamlines *streamlines, const fr_surface *surface, const float *values);
/* Adds the lines through the seeds to lines[0], or to lines[1] where the surface hides them. */
void fr_streamlines_draw(const fr_streamlines *streamlines, const fr_volume *volume, const fr_camera *camera,
                         const fr_surface *surface, const float *vectors, fr_segments lines[2]);

#endif
