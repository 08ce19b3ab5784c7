/* Moving about a scene, and between its coordinates and the window's. */
#ifndef FR_VIEWER_NAVIGATION_H
#define FR_VIEWER_NAVIGATION_H

#include "scene/scene_state.h"

/* Of a 3D mesh; in radians. */
void fr_scene_orbit(fr_scene *scene, double around, double up);
void fr_scene_slice(fr_scene *scene, int axis, double share);
void fr_scene_next_body(fr_scene *scene);
/* Where a place in the mesh is on the surface. */
void fr_scene_project(const fr_scene *scene, const double place[3], double point[3]);

/* Follows a new surface. The picture keeps its place about the scene's home. */
void fr_scene_find_home(fr_scene *scene);
/* Gives the pictures a shape, as their height over their width. */
void fr_scene_shape(fr_scene *scene, double aspect);
void fr_scene_fit(fr_scene *scene);
/* These take the window's coordinates. A zoom keeps what is at the point where it is. */
void fr_scene_zoom(fr_scene *scene, fr_rect box, double x, double y, double factor);
void fr_scene_drag(fr_scene *scene, fr_rect box, double dx, double dy);

/* So many pixels over a pane's picture. */
fr_grid fr_pane_grid(const fr_scene *scene, const fr_pane *pane, int width, int height);
void fr_pane_to_surface(const fr_scene *scene, const fr_pane *pane, double x, double y, double point[2]);
void fr_pane_to_window(const fr_scene *scene, const fr_pane *pane, const double point[2], float at[2]);

#endif
