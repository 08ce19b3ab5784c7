/* Looks at a volume from any side, in parallel projection. What it sees is a flat surface, which the rest of the viewer
 * paints and probes as it does a 2D mesh. */
#ifndef FR_VIEWER_CAMERA_H
#define FR_VIEWER_CAMERA_H

#include "scene/volume.h"

/* What is drawn beside the slice: the far walls, all of the body that lies behind it, or nothing. */
typedef enum { FR_WALLS, FR_SOLID, FR_ALONE, FR_BODIES } fr_body;
extern const char *const fr_body_names[FR_BODIES];

typedef struct {
    double azimuth, elevation; /* about z and above its plane, in radians */
    int axis;                  /* the slice's normal */
    double slice;              /* as a share of the mesh's extent */
    fr_body body;
    double centre[3], frame[3][3]; /* to the right, up, and towards the eye; set by fr_camera_look */
} fr_camera;

#define FR_FIRST_CAMERA ((fr_camera){.azimuth = -1.05, .elevation = 0.45, .axis = 2, .slice = 0.5})

/* Replaces the surface. */
FR_MUST_CHECK fr_status fr_camera_look(fr_camera *camera, const fr_volume *volume, fr_surface *surface, fr_error *err);
/* To the surface's coordinates, and the nearness to the eye. */
void fr_camera_project(const fr_camera *camera, const double place[3], double seen[3]);
double fr_camera_slice_at(const fr_camera *camera, const fr_volume *volume);

#endif
