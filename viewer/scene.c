#include "scene.h"

#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FIELD_LINES = 18 };
const char *const fr_overlay_names[FR_OVERLAYS] = {"lines", "tracers", "mesh", "limiter"};

const float *fr_scene_values(const fr_scene *scene, const fr_session *session, const char *prefix, const char *name)
{
    char full[128];
    fr_array array;
    fr_format(full, sizeof full, "%s%s", prefix, name);
    if (!scene->bytes || !fr_packet_array(&session->frame, full, "float32", &array) ||
        array.rows != (size_t)scene->surface.cells ||
        (double)array.columns != fr_number_of(fr_session_field(session, name), "components"))
        return NULL;
    return (const float *)(scene->bytes + ((const char *)array.data - session->frame.bytes));
}

/* The last species' velocity, which is the ions' in the shipped cases. */
static const char *flow_field(const fr_session *session)
{
    const json_t *fields = json_object_get(session->info, "fields");
    for (size_t i = json_array_size(fields); i-- > 0;)
        if (fr_number_of(json_array_get(fields, i), "components") == 3 &&
            fr_text_of(json_array_get(fields, i), "name")[0] == 'u')
            return fr_text_of(json_array_get(fields, i), "name");
    return "";
}

static const char *overlay_field(const fr_scene *scene, const fr_session *session, fr_overlay overlay)
{
    const char *const names[FR_OVERLAYS] = {scene->volume.cells ? "B" : "Az", flow_field(session), "", "limiter"};
    return scene->overlays[overlay] && !scene->surface.is_line && fr_session_field(session, names[overlay])
               ? names[overlay]
               : "";
}

static json_t *wanted_fields(const fr_scene *scene, const fr_session *session)
{
    json_t *fields = json_array();
    for (const fr_view *view = scene->views; view < scene->views + scene->view_count; view++) {
        json_array_append_new(fields, json_string(view->field));
        if (scene->surface.is_line && json_object_get(fr_session_field(session, view->field), "exact"))
            json_array_append_new(fields, json_sprintf("exact.%s", view->field));
    }
    for (int overlay = 0; overlay < FR_OVERLAYS; overlay++)
        if (overlay_field(scene, session, (fr_overlay)overlay)[0])
            json_array_append_new(fields, json_string(overlay_field(scene, session, (fr_overlay)overlay)));
    return fields;
}

static fr_colouring colouring_for(const float *values, int count, bool is_signed, bool logarithmic)
{
    float low = INFINITY, high = -INFINITY;
    for (int i = 0; i < count; i++) {
        low = values[i] < low ? values[i] : low;
        high = values[i] > high ? values[i] : high;
    }
    const double found = fmaxf(fabsf(low), fabsf(high)), size = found > 1e-30 && isfinite(found) ? found : 1;
    if (logarithmic)
        return (fr_colouring){FR_SEQUENTIAL, fmin(size / 2, low > 0 ? fmax(low, 1e-12 * size) : 1e-4 * size), size,
                              true};
    if (is_signed || size != found)
        return (fr_colouring){FR_DIVERGING, -size, size, false};
    /* A uniform field's rounding noise is not structure. */
    const double margin = fmax(0, 1e-4 * size - (high - low)) / 2;
    return (fr_colouring){FR_SEQUENTIAL, low - margin, high + margin, false};
}

static void thread(fr_scene *scene, const fr_session *session, const float *vectors, fr_segments lines[2])
{
    const float *values = fr_scene_values(scene, session, "", scene->views[0].field);
    if (values && scene->reseeding)
        fr_threads_seed(&scene->threads, &scene->surface, values);
    scene->reseeding &= !values;
    fr_threads threads = scene->threads;
    if (scene->probing)
        memcpy(threads.seeds[threads.count++], scene->probe, sizeof scene->probe);
    if (vectors)
        fr_threads_draw(&threads, &scene->volume, &scene->camera, &scene->surface, vectors, lines);
}

static void take_overlays(fr_scene *scene, const fr_session *session)
{
    const int cells = scene->surface.cells;
    const float *flux = fr_scene_values(scene, session, "", overlay_field(scene, session, FR_LINES));
    const float *flow = fr_scene_values(scene, session, "", overlay_field(scene, session, FR_FLOW));
    const float *limiter = fr_scene_values(scene, session, "", overlay_field(scene, session, FR_LIMITER));
    fr_picture_set_values(&scene->picture, FR_TINT_SLOT, limiter ? limiter : (const float[]){0}, limiter ? cells : 1);
    for (int hidden = 0; hidden < 2; hidden++)
        scene->lines[hidden].count = scene->tails[hidden].count = 0;
    if (scene->volume.cells) {
        thread(scene, session, flux, scene->lines);
        thread(scene, session, flow, scene->tails);
        return;
    }
    if (flux && scene->line_spacing == 0) {
        const fr_colouring range = colouring_for(flux, cells, false, false);
        scene->line_spacing =
            range.map == FR_SEQUENTIAL && range.high - range.low > 1e-9 ? (range.high - range.low) / FIELD_LINES : 0;
    }
    if (flux && scene->line_spacing > 0)
        fr_surface_contours(&scene->surface, flux, scene->line_spacing, scene->lines);
    scene->tracers.seeded &= flow != NULL;
    if (flow)
        fr_tracers_advance(&scene->tracers, &scene->surface, flow, scene->time, scene->tails);
}

void fr_scene_take(fr_scene *scene, const fr_session *session, const char *bytes, double time)
{
    scene->bytes = bytes;
    scene->time = time;
    for (int i = 0; i < scene->view_count; i++) {
        fr_view *view = &scene->views[i];
        const float *values = fr_scene_values(scene, session, "", view->field);
        if (values && (!view->locked || !view->ready || view->colouring.logarithmic != view->logarithmic))
            view->colouring = colouring_for(
                values, scene->surface.cells,
                json_is_true(json_object_get(fr_session_field(session, view->field), "signed")), view->logarithmic);
        if (values)
            fr_picture_set_values(&scene->picture, i, values, scene->surface.cells);
        view->ready = values;
    }
    take_overlays(scene, session);
}

void fr_scene_show(fr_scene *scene, const fr_session *session, int view, const char *field)
{
    fr_view fresh = {.box = scene->views[view].box};
    fr_format(fresh.field, sizeof fresh.field, "%s", field);
    scene->views[view] = fresh;
    scene->reseeding |= view == 0;
    fr_scene_take(scene, session, session->frame.bytes, scene->time);
}

static bool is_shown(const fr_scene *scene, int before, const char *name)
{
    for (int i = 0; i < before; i++)
        if (!strcmp(scene->views[i].field, name))
            return true;
    return false;
}

/* Those that show a plasma's structure best; then any. A curve is most telling beside its exact solution. */
static const char *default_field(const fr_scene *scene, const fr_session *session, int view)
{
    static const char *const telling[] = {"Jz", "Bz", "n_i", "T_e"};
    const json_t *fields = json_object_get(session->info, "fields");
    const char *best = "";
    int best_merit = -1;
    for (size_t i = 0; i < json_array_size(fields); i++) {
        const json_t *field = json_array_get(fields, i);
        const char *name = fr_text_of(field, "name");
        int merit = scene->surface.is_line ? 20 * !!json_object_get(field, "exact") + 10 * !strncmp(name, "rho", 3) : 0;
        for (int k = 0; k < FR_COUNT(telling); k++)
            merit += strcmp(name, telling[k]) ? 0 : FR_COUNT(telling) - k;
        if (merit > best_merit && fr_number_of(field, "components") == 1 && !is_shown(scene, view, name)) {
            best = name;
            best_merit = merit;
        }
    }
    return best;
}

void fr_scene_set_view_count(fr_scene *scene, const fr_session *session, int count)
{
    scene->view_count = count;
    scene->chosen = scene->chosen < count ? scene->chosen : 0;
    for (int i = 0; i < count; i++)
        if (fr_number_of(fr_session_field(session, scene->views[i].field), "components") != 1)
            fr_format(scene->views[i].field, sizeof scene->views[i].field, "%s", default_field(scene, session, i));
    fr_scene_take(scene, session, session->frame.bytes, scene->time);
}

static fr_status look(fr_scene *scene, fr_error *err)
{
    scene->camera_moved = scene->has_cut = false;
    FR_TRY(fr_camera_look(&scene->camera, &scene->volume, &scene->surface, err));
    fr_scene_pan(scene, 0, 0);
    return fr_picture_set_mesh(&scene->picture, &scene->surface, err);
}

static fr_status take_mesh(fr_scene *scene, const fr_packet *mesh, fr_error *err)
{
    fr_surface_free(&scene->surface);
    fr_volume_free(&scene->volume);
    if (fr_number_of(mesh->content, "dim") == 3) {
        FR_TRY(fr_volume_init(&scene->volume, mesh, err));
        scene->reseeding = true;
        scene->zoom = 1;
        return look(scene, err);
    }
    FR_TRY(fr_surface_init(&scene->surface, mesh, err));
    return fr_picture_set_mesh(&scene->picture, &scene->surface, err);
}

static fr_status take_case(fr_scene *scene, const fr_session *session, fr_error *err)
{
    scene->case_seen = session->cases_seen;
    scene->bytes = NULL;
    scene->line_spacing = 0;
    scene->probing = scene->has_cut = scene->tracers.seeded = false;
    if (!scene->keeps_fields && strcmp(scene->case_name, fr_text_of(session->info, "case")) != 0)
        memset(scene->views, 0, sizeof scene->views);
    fr_format(scene->case_name, sizeof scene->case_name, "%s", fr_text_of(session->info, "case"));
    FR_TRY(take_mesh(scene, &session->mesh, err));
    fr_scene_fit(scene);
    fr_scene_set_view_count(scene, session, scene->view_count);
    return FR_OK;
}

fr_status fr_scene_update(fr_scene *scene, fr_session *session, bool *new_frame, fr_error *err)
{
    if (scene->case_seen != session->cases_seen)
        FR_TRY(take_case(scene, session, err));
    const bool moved = scene->camera_moved && scene->volume.cells;
    if (moved)
        FR_TRY(look(scene, err));
    *new_frame = scene->frame_seen != session->frames;
    scene->frame_seen = session->frames;
    if (*new_frame)
        fr_scene_take(scene, session, session->frame.bytes, fr_number_of(session->frame.content, "time"));
    else if (moved)
        fr_scene_take(scene, session, session->frame.bytes, scene->time);
    if (scene->surface.cells)
        fr_session_watch(session, wanted_fields(scene, session));
    return FR_OK;
}

void fr_scene_free(fr_scene *scene)
{
    fr_surface_free(&scene->surface);
    fr_volume_free(&scene->volume);
    for (int hidden = 0; hidden < 2; hidden++) {
        free(scene->lines[hidden].points);
        free(scene->tails[hidden].points);
    }
}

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
    fr_scene_pan(scene, 0, 0);
}

/* The camera never leaves the mesh's bounding box, so the picture cannot be lost. */
void fr_scene_pan(fr_scene *scene, double dx, double dy)
{
    const fr_surface *s = &scene->surface;
    for (int d = 0; d < 2; d++) {
        const double half = (s->max[d] - s->min[d]) / 2 / (d && s->is_line ? 1 : scene->zoom);
        scene->centre[d] = fmin(s->max[d] - half, fmax(s->min[d] + half, scene->centre[d] + (d ? dy : dx)));
        scene->low[d] = scene->centre[d] - half;
        scene->high[d] = scene->centre[d] + half;
    }
}

void fr_scene_zoom(fr_scene *scene, const double about[2], double factor)
{
    const double zoom = fmin(1e4, fmax(1, scene->zoom * factor)), pull = 1 - scene->zoom / zoom;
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
