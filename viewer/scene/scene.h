/* What is shown, and from where: the fields, their ranges, the overlays and the camera. */
#ifndef FR_VIEWER_SCENE_H
#define FR_VIEWER_SCENE_H

#include "client/session.h"
#include "scene/picture.h"
#include "scene/streamlines.h"
#include "scene/tracers.h"
#include "ui/ui.h"

typedef enum { FR_LINES, FR_FLOW, FR_MESH, FR_LIMITER, FR_OVERLAYS } fr_overlay;
extern const char *const fr_overlay_names[FR_OVERLAYS];

typedef struct {
    char field[64];
    bool locked, logarithmic;
    bool ready; /* it has values */
    fr_colouring colouring;
    fr_rect box; /* where it was last drawn */
} fr_view;

typedef struct {
    fr_surface surface;
    fr_volume volume;
    fr_camera camera;
    bool camera_moved, reseeding; /* since the surface was made, and since the streamlines were seeded */
    fr_streamlines streamlines;
    fr_picture picture;
    fr_view views[FR_MOST_VIEWS];
    int view_count, chosen; /* keys act on the chosen view */
    bool overlays[FR_OVERLAYS];
    double body[2][3];        /* the box round a gas's walls; a point if there is none */
    double home[2], frame[2]; /* the middle and the size of what a zoom of 1 shows: the body, or else the mesh */
    double centre[2], zoom;
    double low[2], high[2]; /* what a view's box spans */

    long case_seen, frame_seen;
    char case_name[64];
    bool keeps_fields; /* the user named them, so they hold for other cases too */
    const char *bytes; /* the frame's, or a blend of two frames' */
    double time;
    double line_spacing;            /* of the flux function; fixed for a case, so that each line keeps its flux */
    fr_segments lines[2], tails[2]; /* in sight, and hidden */
    fr_tracers tracers;
    double traced_step;

    bool probing, has_cut;
    int probed_cell;
    double probe[3], cut[2][2]; /* a pinned place in the mesh, and the ends of the line-out on the surface */
} fr_scene;

/* Follows the session to a new case or frame, and subscribes to what is shown. Returns whether a frame was taken. */
FR_MUST_CHECK fr_status fr_scene_update(fr_scene *scene, fr_session *session, bool *new_frame, fr_error *err);
/* Shows bytes in the layout of the session's frame as the state at a time. */
void fr_scene_take(fr_scene *scene, const fr_session *session, const char *bytes, double time);
/* NULL if the frame lacks the field. */
const float *fr_scene_values(const fr_scene *scene, const fr_session *session, const char *prefix, const char *name);
void fr_scene_free(fr_scene *scene);

void fr_scene_show(fr_scene *scene, const fr_session *session, int view, const char *field);
void fr_scene_set_view_count(fr_scene *scene, const fr_session *session, int count);
/* Of a 3D mesh; in radians. */
void fr_scene_orbit(fr_scene *scene, double around, double up);
void fr_scene_slice(fr_scene *scene, int axis, double share);
/* Pins the probe on what is seen at a point of the surface, or takes it away if there is nothing. */
void fr_scene_pin(fr_scene *scene, const double point[2]);
/* Where a place in the mesh is on the surface. */
void fr_scene_project(const fr_scene *scene, const double place[3], double point[3]);
void fr_scene_fit(fr_scene *scene);
/* Keeps the point where it is on the screen. */
void fr_scene_zoom(fr_scene *scene, const double about[2], double factor);
void fr_scene_pan(fr_scene *scene, double dx, double dy);
void fr_scene_to_mesh(const fr_scene *scene, fr_rect box, double x, double y, double point[2]);
void fr_scene_to_window(const fr_scene *scene, fr_rect box, const double point[2], float at[2]);

#endif
