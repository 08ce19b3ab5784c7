#include "scene/navigation.h"

#include <assert.h>
#include <math.h>

static void move_camera(fr_scene *scene)
{
    scene->camera_moved = true;
    scene->has_cut = false; /* it lies on the surface that was seen */
}

void fr_scene_orbit(fr_scene *scene, double around, double up)
{
    scene->view.azimuth += around;
    scene->view.elevation = fmax(-M_PI / 2, fmin(M_PI / 2, scene->view.elevation + up));
    move_camera(scene);
}

void fr_scene_slice(fr_scene *scene, int axis, double share)
{
    assert(axis >= 0 && axis < 3);
    if (!fr_scene_is_volume(scene))
        return;
    scene->view.axis = axis;
    scene->view.slice = fmax(0, fmin(1, share));
    scene->layers[0].seeds.count = scene->layers[1].seeds.count = 0;
    move_camera(scene);
}

void fr_scene_next_body(fr_scene *scene)
{
    if (!fr_scene_is_volume(scene))
        return;
    scene->view.body = (fr_body)((scene->view.body + 1) % FR_BODIES);
    move_camera(scene);
}

void fr_scene_project(const fr_scene *scene, const double place[3], double point[3])
{
    if (fr_scene_is_volume(scene))
        fr_camera_project(&scene->camera, place, point);
    else
        memcpy(point, place, 3 * sizeof *point);
}

/* The camera never leaves the mesh's bounding box, so the picture cannot be lost. */
static void place_picture(fr_scene *scene)
{
    const fr_surface *s = &scene->layers[0].surface;
    double size[2] = {scene->frame[0], scene->frame[1]};
    if (scene->fills_room && scene->aspect > 0) {
        size[0] = fmax(scene->frame[0], scene->frame[1] / scene->aspect);
        size[1] = size[0] * scene->aspect;
    }

    for (int d = 0; d < 2; d++) {
        const double half = size[d] / 2 / (d == 1 && s->is_line ? 1 : scene->view.zoom);
        const double margin = fmin(half, (s->max[d] - s->min[d]) / 2);
        double *centre = &scene->view.centre[d];
        *centre = fmin(s->max[d] - margin, fmax(s->min[d] + margin, isnan(*centre) ? scene->home[d] : *centre));
        scene->low[d] = *centre - half;
        scene->high[d] = *centre + half;
    }
}

void fr_scene_shape(fr_scene *scene, double aspect)
{
    scene->aspect = aspect;
    place_picture(scene);
}

void fr_scene_fit(fr_scene *scene)
{
    scene->view.zoom = 1;
    scene->view.centre[0] = scene->view.centre[1] = NAN;
    place_picture(scene);
}

static void bound_body(const fr_scene *scene, double low[2], double high[2])
{
    for (int d = 0; d < 2; d++) {
        low[d] = INFINITY;
        high[d] = -INFINITY;
    }

    for (int corner = 0; corner < 8; corner++) {
        double place[3], seen[3];
        for (int d = 0; d < 3; d++)
            place[d] = scene->layers[0].body[corner >> d & 1][d];
        fr_scene_project(scene, place, seen);
        for (int d = 0; d < 2; d++) {
            low[d] = fmin(low[d], seen[d]);
            high[d] = fmax(high[d], seen[d]);
        }
    }
}

/* A far field is many times the size of what people came to see. There is more room behind the body, for its wake.
 * Returns false if the mesh is no far field. */
static bool frame_body(fr_scene *scene)
{
    const fr_layer *layer = &scene->layers[0];
    double low[2], high[2], diagonal[3];
    bound_body(scene, low, high);
    fr_subtract3(layer->body[1], layer->body[0], diagonal);

    const bool is_flat = !fr_scene_is_volume(scene);
    const double size = is_flat ? fmax(high[0] - low[0], high[1] - low[1]) : fr_norm3(diagonal);
    const bool sheds = is_flat && high[1] - low[1] > 0.5 * size;
    const double width = size * (sheds ? 14 : 2.4);
    const fr_surface *s = &layer->surface;
    if (!(size > 0 && width < s->max[0] - s->min[0] && 0.6 * width < s->max[1] - s->min[1]))
        return false;

    scene->frame[0] = width;
    scene->frame[1] = width * (is_flat ? 0.45 : 0.6);
    scene->home[0] = (low[0] + high[0]) / 2 + (sheds ? 0.35 * width : 0);
    scene->home[1] = (low[1] + high[1]) / 2;
    return true;
}

void fr_scene_find_home(fr_scene *scene)
{
    const fr_surface *s = &scene->layers[0].surface;
    const double old[2] = {scene->home[0], scene->home[1]};
    const bool had_home = scene->frame[0] > 0, is_far_field = frame_body(scene);
    for (int d = 0; d < 2 && !is_far_field; d++) {
        scene->frame[d] = s->max[d] - s->min[d];
        scene->home[d] = (s->min[d] + s->max[d]) / 2;
    }
    scene->fills_room = is_far_field || fr_scene_is_volume(scene);

    for (int d = 0; d < 2 && had_home; d++)
        scene->view.centre[d] += scene->home[d] - old[d];
    place_picture(scene);
}

void fr_scene_drag(fr_scene *scene, fr_rect box, double dx, double dy)
{
    scene->view.centre[0] -= dx / box.width * (scene->high[0] - scene->low[0]);
    scene->view.centre[1] += dy / box.height * (scene->high[1] - scene->low[1]);
    place_picture(scene);
}

void fr_scene_zoom(fr_scene *scene, fr_rect box, double x, double y, double factor)
{
    const fr_surface *s = &scene->layers[0].surface;
    const double whole = fmin(scene->frame[0] / (s->max[0] - s->min[0]), scene->frame[1] / (s->max[1] - s->min[1]));
    const double zoom = fmin(1e4, fmax(whole, scene->view.zoom * factor)), pull = 1 - scene->view.zoom / zoom;
    scene->view.zoom = zoom;
    fr_scene_drag(scene, box, pull * (box.x + box.width / 2 - x), pull * (box.y + box.height / 2 - y));
}

/* It turns about the middle of the body. */
fr_grid fr_pane_grid(const fr_scene *scene, const fr_pane *pane, int width, int height)
{
    const fr_layer *layer = pane->layer;
    const double axes[2][2] = {{cos(layer->tilt), sin(layer->tilt)}, {-sin(layer->tilt), cos(layer->tilt)}};
    const int counts[2] = {width, height};
    fr_grid grid = {.width = width, .height = height};
    for (int side = 0; side < 2; side++) {
        const double pivot = layer->tilt == 0 ? 0 : (layer->body[0][side] + layer->body[1][side]) / 2;
        grid.origin[side] += pivot;
        for (int d = 0; d < 2; d++) {
            grid.origin[d] += (scene->low[side] - pivot) * axes[side][d];
            grid.steps[side][d] = (scene->high[side] - scene->low[side]) / counts[side] * axes[side][d];
        }
    }
    return grid;
}

void fr_pane_to_surface(const fr_scene *scene, const fr_pane *pane, double x, double y, double point[2])
{
    const fr_rect box = pane->box;
    const fr_grid whole = fr_pane_grid(scene, pane, 1, 1);
    fr_grid_to_surface(&whole, (const double[]){(x - box.x) / box.width, 1 - (y - box.y) / box.height}, point);
    if (fr_scene_is_line(scene))
        point[1] = (pane->layer->surface.min[1] + pane->layer->surface.max[1]) / 2;
}

void fr_pane_to_window(const fr_scene *scene, const fr_pane *pane, const double point[2], float at[2])
{
    const fr_grid whole = fr_pane_grid(scene, pane, 1, 1);
    double share[2];
    fr_grid_to_pixel(&whole, point, share);
    at[0] = pane->box.x + pane->box.width * (float)share[0];
    at[1] = pane->box.y + pane->box.height * (float)(1 - share[1]);
}
