/* Moving about a scene, and between its coordinates and the window's. */
#include "scene/scene.h"

#include <math.h>
#include <string.h>

void fr_scene_orbit(fr_scene *scene, double around, double up)
{
    scene->camera.azimuth += around;
    scene->camera.elevation = fmax(-M_PI / 2, fmin(M_PI / 2, scene->camera.elevation + up));
    scene->camera_moved = true;
}

void fr_scene_slice(fr_scene *scene, int axis, double share)
{
    scene->camera.axis = axis;
    scene->camera.slice = fmax(0, fmin(1, share));
    scene->camera_moved = scene->reseeding = true;
}

void fr_scene_pin(fr_scene *scene, const double point[2])
{
    scene->probed_cell = fr_surface_pick(&scene->surface, point, scene->probe);
    scene->probing = scene->probed_cell >= 0;
    for (int d = 0; d < 3 && scene->probing && scene->volume.cells; d++) /* off the face, and into the cell */
        scene->probe[d] += 1e-3 * (scene->volume.centres[scene->probed_cell][d] - scene->probe[d]);
    scene->camera_moved = true; /* a line runs through the probe */
}

void fr_scene_project(const fr_scene *scene, const double place[3], double point[3])
{
    if (scene->volume.cells)
        fr_camera_project(&scene->camera, place, point);
    else
        memcpy(point, place, 3 * sizeof *point);
}

void fr_scene_fit(fr_scene *scene)
{
    scene->zoom = 1;
    fr_scene_pan(scene, scene->home[0] - scene->centre[0], scene->home[1] - scene->centre[1]);
}

/* The camera never leaves the mesh's bounding box, so the picture cannot be lost. */
void fr_scene_pan(fr_scene *scene, double dx, double dy)
{
    const fr_surface *s = &scene->surface;
    for (int d = 0; d < 2; d++) {
        const double half = scene->frame[d] / 2 / (d && s->is_line ? 1 : scene->zoom),
                     margin = fmin(half, (s->max[d] - s->min[d]) / 2);
        scene->centre[d] = fmin(s->max[d] - margin, fmax(s->min[d] + margin, scene->centre[d] + (d ? dy : dx)));
        scene->low[d] = scene->centre[d] - half;
        scene->high[d] = scene->centre[d] + half;
    }
}

void fr_scene_zoom(fr_scene *scene, const double about[2], double factor)
{
    const fr_surface *s = &scene->surface;
    const double whole = fmin(scene->frame[0] / (s->max[0] - s->min[0]), scene->frame[1] / (s->max[1] - s->min[1]));
    const double zoom = fmin(1e4, fmax(whole, scene->zoom * factor)), pull = 1 - scene->zoom / zoom;
    scene->zoom = zoom;
    fr_scene_pan(scene, pull * (about[0] - scene->centre[0]), pull * (about[1] - scene->centre[1]));
}

void fr_scene_to_mesh(const fr_scene *scene, fr_rect box, double x, double y, double point[2])
{
    point[0] = scene->low[0] + (x - box.x) / box.width * (scene->high[0] - scene->low[0]);
    point[1] = scene->surface.is_line ? scene->centre[1]
                                      : scene->high[1] - (y - box.y) / box.height * (scene->high[1] - scene->low[1]);
}

void fr_scene_to_window(const fr_scene *scene, fr_rect box, const double point[2], float at[2])
{
    at[0] = box.x + box.width * (float)((point[0] - scene->low[0]) / (scene->high[0] - scene->low[0]));
    at[1] = box.y + box.height * (float)((scene->high[1] - point[1]) / (scene->high[1] - scene->low[1]));
}
