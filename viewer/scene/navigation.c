#include "scene/navigation.h"

#include <assert.h>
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
    assert(axis >= 0 && axis < 3);
    scene->camera.axis = axis;
    scene->camera.slice = fmax(0, fmin(1, share));
    scene->camera_moved = scene->reseeding = true;
}

void fr_scene_next_body(fr_scene *scene)
{
    scene->camera.body = (fr_body)((scene->camera.body + 1) % FR_BODIES);
    scene->camera_moved = true;
}

void fr_scene_pin(fr_scene *scene, const double point[2])
{
    scene->probed_cell = fr_surface_pick(&scene->surface, point, scene->probe);
    scene->probing = scene->probed_cell >= 0;
    if (scene->probing && scene->volume.cells)
        for (int d = 0; d < 3; d++) /* off the face, and into the cell */
            scene->probe[d] += 1e-3 * (scene->volume.centres[scene->probed_cell][d] - scene->probe[d]);
    scene->camera_moved = true; /* a line runs through the probe */
}

void fr_scene_find_probe(fr_scene *scene)
{
    if (scene->surface.is_line) /* only x counts, and a finer line of cells may be thinner */
        scene->probe[1] = scene->centre[1];

    if (scene->volume.cells)
        scene->probed_cell = fr_volume_cell_at(&scene->volume, scene->probe);
    else
        scene->probed_cell = fr_surface_cell_at(&scene->surface, scene->probe);
}

json_t *fr_scene_coordinates(const fr_scene *scene, const double at[3])
{
    return scene->volume.cells ? json_pack("[fff]", at[0], at[1], at[2]) : json_pack("[ff]", at[0], at[1]);
}

void fr_scene_ask_probe(const fr_scene *scene, fr_session *session)
{
    assert(scene->probing);
    fr_session_ask(session, FR_ASK_PROBE, json_pack("{so}", "at", fr_scene_coordinates(scene, scene->probe)));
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
    const double shift[2] = {dx, dy}, zoom[2] = {scene->zoom, s->is_line ? 1 : scene->zoom};
    for (int d = 0; d < 2; d++) {
        const double half = scene->frame[d] / 2 / zoom[d];
        const double margin = fmin(half, (s->max[d] - s->min[d]) / 2);
        scene->centre[d] = fmin(s->max[d] - margin, fmax(s->min[d] + margin, scene->centre[d] + shift[d]));
        scene->low[d] = scene->centre[d] - half;
        scene->high[d] = scene->centre[d] + half;
    }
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
            place[d] = scene->body[corner >> d & 1][d];
        fr_scene_project(scene, place, seen);
        for (int d = 0; d < 2; d++) {
            low[d] = fmin(low[d], seen[d]);
            high[d] = fmax(high[d], seen[d]);
        }
    }
}

/* A far field is many times the size of what people came to see. There is more room behind the body, for its wake. */
void fr_scene_find_home(fr_scene *scene)
{
    const fr_surface *s = &scene->surface;
    double low[2], high[2];
    bound_body(scene, low, high);

    const bool is_flat = !scene->volume.cells;
    const double size = fmax(high[0] - low[0], high[1] - low[1]);
    const bool sheds = is_flat && high[1] - low[1] > 0.5 * size;
    const double slender_widths = is_flat ? 3 : 2;
    const double width = size * (sheds ? 14 : slender_widths);
    const bool in_far_field = size > 0 && width < s->max[0] - s->min[0] && 0.6 * width < s->max[1] - s->min[1];
    if (!in_far_field) {
        for (int d = 0; d < 2; d++) {
            scene->frame[d] = s->max[d] - s->min[d];
            scene->home[d] = (s->min[d] + s->max[d]) / 2;
        }
        return;
    }

    scene->frame[0] = width;
    scene->frame[1] = width * (is_flat ? 0.5 : 0.6);
    scene->home[0] = (low[0] + high[0]) / 2 + (sheds ? 0.35 * width : 0);
    scene->home[1] = (low[1] + high[1]) / 2;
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
