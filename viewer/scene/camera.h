/* Looks at a volume from any side, in parallel projection. What it sees is a flat surface, which the rest of the viewer
 * paints and probes as it does a 2D mesh. */
#ifndef FR_VIEWER_CAMERA_H
#define FR_VIEWER_CAMERA_H

#include "base/view.h"
#include "scene/volume.h"

/* Its vectors point to the right, up, and towards the eye. */
typedef struct {
    double centre[3], frame[3][3];
    double reach; /* no part of the mesh is further from the centre */
} fr_camera;

fr_camera fr_camera_on(const fr_volume *volume, const fr_view_settings *view);
/* Makes the surface, which is to be freed after a failure too. */
FR_MUST_CHECK fr_status fr_camera_look(const fr_camera *camera, const fr_view_settings *view, const fr_volume *volume,
                                       fr_surface *surface, fr_error *err);
/* To the surface's coordinates, and the nearness to the eye. */
void fr_camera_project(const fr_camera *camera, const double place[3], double seen[3]);
/* From a nearness to OpenGL's depth, which runs from 0 at the eye to 1. */
static inline double fr_camera_depth(const fr_camera *camera, double nearness)
{
    return 0.5 - 0.45 * nearness / camera->reach;
}
/* Where the slice crosses its axis. */
double fr_slice_place(const fr_view_settings *view, const fr_volume *volume);

#endif
