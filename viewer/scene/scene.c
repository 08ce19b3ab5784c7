#include "scene/scene.h"

#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FIELD_LINES = 18 };
enum { WALL_OVER_WAKE = 10 }; /* in vorticity: a range that held the wall's would leave the wake pale */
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
    if (fr_session_has_body(session) && !scene->volume.cells) {
        json_array_append_new(fields, json_string("walls.x"));
        json_array_append_new(fields, json_string("walls.Cp"));
    }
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

static void trace_streamlines(fr_scene *scene, const fr_session *session, const float *vectors, fr_segments lines[2])
{
    const float *values = fr_scene_values(scene, session, "", scene->views[0].field);
    if (values && scene->reseeding)
        fr_streamlines_seed(&scene->streamlines, &scene->surface, values);
    scene->reseeding &= !values;
    fr_streamlines streamlines = scene->streamlines;
    if (scene->probing)
        memcpy(streamlines.seeds[streamlines.count++], scene->probe, sizeof scene->probe);
    if (vectors)
        fr_streamlines_draw(&streamlines, &scene->volume, &scene->camera, &scene->surface, vectors, lines);
}

/* A steady run's time is none that the flow knows, so there the fastest tracer goes a fixed way for each new step. */
static double tracers_time(fr_scene *scene, const fr_session *session, const float *flow)
{
    if (!fr_session_is_steady(session))
        return scene->time;
    float fastest = 1e-30F;
    for (size_t i = 0; i < 3 * (size_t)scene->surface.cells; i++)
        fastest = fmaxf(fastest, fabsf(flow[i]));
    const bool moved = scene->traced_step != scene->time;
    scene->traced_step = scene->time;
    return scene->tracers.time + (moved ? 0.01 * scene->frame[0] / fastest : 0);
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
        trace_streamlines(scene, session, flux, scene->lines);
        trace_streamlines(scene, session, flow, scene->tails);
        return;
    }
    if (flux && scene->line_spacing == 0) {
        const fr_colouring whole = colouring_for(flux, cells, false, false);
        scene->line_spacing =
            whole.map == FR_SEQUENTIAL && whole.high - whole.low > 1e-9 ? (whole.high - whole.low) / FIELD_LINES : 0;
    }
    if (flux && scene->line_spacing > 0)
        fr_surface_contours(&scene->surface, flux, scene->line_spacing, scene->lines);
    const float *shown = fr_scene_values(scene, session, "", scene->views[0].field);
    const fr_colouring *range = &scene->views[0].colouring;
    if (scene->overlays[FR_LINES] && shown && !scene->surface.is_line && !fr_session_field(session, "Az"))
        fr_surface_contours(&scene->surface, shown, (range->high - range->low) / FIELD_LINES, scene->lines);
    scene->tracers.seeded &= flow != NULL;
    memcpy(scene->tracers.home, scene->home, sizeof scene->home);
    memcpy(scene->tracers.frame, scene->frame, sizeof scene->frame);
    if (flow)
        fr_tracers_advance(&scene->tracers, &scene->surface, flow, tracers_time(scene, session, flow), scene->tails);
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
        if (values && !view->locked && !view->logarithmic && fr_session_has_body(session) &&
            !strncmp(view->field, "omega", 5))
            view->colouring = (fr_colouring){FR_DIVERGING, view->colouring.low / WALL_OVER_WAKE,
                                             view->colouring.high / WALL_OVER_WAKE};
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

/* Those that show a flow's structure best; then any. A curve is most telling beside its exact solution. */
static const char *default_field(const fr_scene *scene, const fr_session *session, int view)
{
    static const char *const telling[] = {"Jz", "Bz", "n_i", "T_e", "mach", "Cp", "omegaz", "eddy_ratio"};
    const bool whirls = !fr_session_is_steady(session) && !scene->volume.cells && !scene->surface.is_line;
    const json_t *fields = json_object_get(session->info, "fields");
    const char *best = "";
    int best_merit = -1;
    for (size_t i = 0; i < json_array_size(fields); i++) {
        const json_t *field = json_array_get(fields, i);
        const char *name = fr_text_of(field, "name");
        int merit = scene->surface.is_line ? 20 * !!json_object_get(field, "exact") + 10 * !strncmp(name, "rho", 3) : 0;
        for (int k = 0; k < FR_COUNT(telling); k++)
            merit += strcmp(name, telling[k]) ? 0 : FR_COUNT(telling) - k;
        merit += whirls && !strcmp(name, "omegaz") ? FR_COUNT(telling) : 0;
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
    for (int i = 0; i < count; i++) {
        fr_nearest meant;
        const bool known = fr_session_find_scalar(session, scene->views[i].field, &meant);
        fr_format(scene->views[i].field, sizeof scene->views[i].field, "%s",
                  known ? meant.best : default_field(scene, session, i));
    }
    fr_scene_take(scene, session, session->frame.bytes, scene->time);
}

/* A far field is many times the size of what people came to see. There is more room behind the body, for its wake. */
static void find_home(fr_scene *scene)
{
    const fr_surface *s = &scene->surface;
    double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY}, seen[3];
    for (int corner = 0; corner < 8; corner++) {
        fr_scene_project(
            scene,
            (const double[]){scene->body[corner & 1][0], scene->body[corner >> 1 & 1][1], scene->body[corner >> 2][2]},
            seen);
        for (int d = 0; d < 2; d++) {
            low[d] = fmin(low[d], seen[d]);
            high[d] = fmax(high[d], seen[d]);
        }
    }
    const double size = fmax(high[0] - low[0], high[1] - low[1]);
    const bool sheds = !scene->volume.cells && high[1] - low[1] > 0.5 * size;
    const double width = size * (sheds ? 14 : scene->volume.cells ? 2 : 3);
    const bool framed = size > 0 && width < s->max[0] - s->min[0] && 0.6 * width < s->max[1] - s->min[1];
    for (int d = 0; d < 2; d++) {
        scene->frame[d] = !framed ? s->max[d] - s->min[d] : d ? width * (scene->volume.cells ? 0.6 : 0.5) : width;
        scene->home[d] =
            framed ? (low[d] + high[d]) / 2 + (sheds && !d ? 0.35 * width : 0) : (s->min[d] + s->max[d]) / 2;
    }
}

static fr_status look(fr_scene *scene, fr_error *err)
{
    scene->camera_moved = scene->has_cut = false;
    FR_TRY(fr_camera_look(&scene->camera, &scene->volume, &scene->surface, err));
    const double old[2] = {scene->home[0], scene->home[1]};
    find_home(scene);
    fr_scene_pan(scene, scene->home[0] - old[0], scene->home[1] - old[1]);
    return fr_picture_set_mesh(&scene->picture, &scene->surface, err);
}

static fr_status take_mesh(fr_scene *scene, const fr_packet *mesh, fr_error *err)
{
    fr_surface_free(&scene->surface);
    fr_volume_free(&scene->volume);
    double *low = memset(scene->body, 0, sizeof scene->body), *high = scene->body[1];
    json_unpack(json_object_get(mesh->content, "body"), "{s[FFF] s[FFF]}", "min", low, low + 1, low + 2, "max", high,
                high + 1, high + 2);
    if (fr_number_of(mesh->content, "dim") == 3) {
        FR_TRY(fr_volume_init(&scene->volume, mesh, err));
        scene->reseeding = true;
        scene->zoom = 1;
        return look(scene, err);
    }
    FR_TRY(fr_surface_init(&scene->surface, mesh, err));
    find_home(scene);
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
