/* What is shown, and from where: the fields, their ranges, the overlays and the camera. */
#ifndef FR_VIEWER_SCENE_STATE_H
#define FR_VIEWER_SCENE_STATE_H

#include "scene/picture.h"
#include "scene/rect.h"
#include "scene/streamlines.h"
#include "scene/tracers.h"

enum { FR_FIELD_NAME_SIZE = 64 };

typedef enum { FR_LINES, FR_FLOW, FR_MESH, FR_LIMITER, FR_OVERLAYS } fr_overlay;

typedef struct {
    char field[FR_FIELD_NAME_SIZE];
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

    long case_seen, mesh_seen, frame_seen;
    char case_name[64];
    bool keeps_fields; /* the user named them, so they hold for other cases too */
    const char *bytes; /* the frame's, or a blend of two frames' */
    double time;
    double line_spacing;            /* of the flux function; fixed for a case, so that each line keeps its flux */
    fr_segments lines[2], tails[2]; /* in sight, and hidden */
    fr_tracers tracers;
    double traced_step;

    bool probing, has_cut;
    int probed_cell;            /* -1 if a new mesh has none there */
    double probe[3], cut[2][2]; /* a pinned place in the mesh, and the ends of the line-out on the surface */
} fr_scene;

#endif
