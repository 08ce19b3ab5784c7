/* What a scene holds of one run: its mesh, its frame, and what is worked out from those for every picture of it. */
#ifndef FR_VIEWER_LAYER_H
#define FR_VIEWER_LAYER_H

#include "client/session.h"
#include "scene/camera.h"
#include "scene/motion.h"
#include "scene/streaks.h"
#include "scene/tubes.h"

/* It must not move. */
typedef struct {
    fr_session *session; /* borrowed; NULL while the layer is not in use */
    long case_seen, mesh_seen, frame_seen;

    fr_volume volume; /* it has no cells if the mesh is flat */
    fr_surface surface;
    fr_spline spline;
    double body[2][3]; /* the box round a gas's walls; a point if there is none */
    fr_motion motion;

    fr_raster raster; /* empty after the surface has changed */
    fr_topology topology;
    fr_streaks streaks;
    float *light; /* of the streaks, by pixel */
    fr_seeds seeds;
    fr_tubes field_lines, streamlines;
    double tilt; /* by which the picture is turned, so that the wind is level; in radians */
} fr_layer;

/* Takes the session's mesh. A volume then has no surface until it is looked at. */
FR_MUST_CHECK fr_status fr_layer_take_case(fr_layer *layer, fr_error *err);
/* Takes the session's frame, and its mesh if that is new. See fr_motion_take. */
FR_MUST_CHECK fr_status fr_layer_take_frame(fr_layer *layer, bool glides, fr_error *err);
FR_MUST_CHECK fr_status fr_layer_look(fr_layer *layer, const fr_camera *camera, const fr_view_settings *view,
                                      fr_error *err);
/* It keeps its session. */
void fr_layer_clear(fr_layer *layer);

static inline bool fr_layer_has_frame(const fr_layer *layer)
{
    return layer->motion.shown.message;
}

/* A field's values on show, by cell. NULL if the frame lacks them. */
const float *fr_layer_values(const fr_layer *layer, const char *prefix, const char *name);
/* Likewise for a scalar field or a magnitude, for which it makes *room as large as it needs. */
const float *fr_layer_scalar(const fr_layer *layer, const char *name, float **room);

#endif
