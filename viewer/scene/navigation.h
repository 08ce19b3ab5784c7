/* Moving about a scene, and between its coordinates and the window's. */
#ifndef FR_VIEWER_NAVIGATION_H
#define FR_VIEWER_NAVIGATION_H

#include "client/session.h"
#include "scene/scene_state.h"

/* Of a 3D mesh; in radians. */
void fr_scene_orbit(fr_scene *scene, double around, double up);
void fr_scene_slice(fr_scene *scene, int axis, double share);
void fr_scene_next_body(fr_scene *scene);
/* Pins the probe on what is seen at a point of the surface, or takes it away if there is nothing. */
void fr_scene_pin(fr_scene *scene, const double point[2]);
/* Finds the cell that holds the probe, in a new mesh. */
void fr_scene_find_probe(fr_scene *scene);
/* A place or a direction as the run takes it: with z only in a volume. */
json_t *fr_scene_coordinates(const fr_scene *scene, const double at[3]);
/* Asks the run for all values at the probe. */
void fr_scene_ask_probe(const fr_scene *scene, fr_session *session);
/* Where a place in the mesh is on the surface. */
void fr_scene_project(const fr_scene *scene, const double place[3], double point[3]);
/* Sets `home` and `frame`, for a new surface. */
void fr_scene_find_home(fr_scene *scene);
void fr_scene_fit(fr_scene *scene);
/* Keeps the point where it is on the screen. */
void fr_scene_zoom(fr_scene *scene, const double about[2], double factor);
void fr_scene_pan(fr_scene *scene, double dx, double dy);
void fr_scene_to_mesh(const fr_scene *scene, fr_rect box, double x, double y, double point[2]);
void fr_scene_to_window(const fr_scene *scene, fr_rect box, const double point[2], float at[2]);

#endif
