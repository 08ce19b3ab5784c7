#include "scene/scene.h"

#include "base/text.h"
#include "client/roles.h"
#include "scene/navigation.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FIELD_LINES = 18 };
enum { WALL_OVER_WAKE = 10 }; /* in vorticity: a range that held the wall's would leave the wake pale */

const char *const fr_overlay_names[FR_OVERLAYS] = {
    [FR_LINES] = "lines", [FR_FLOW] = "tracers", [FR_MESH] = "mesh", [FR_LIMITER] = "limiter"};

void fr_scene_set_up(fr_scene *scene, const fr_first_view *first)
{
    assert(first->field_count <= FR_MOST_VIEWS);
    memset(scene->views, 0, sizeof scene->views);
    for (int i = 0; i < first->field_count; i++)
        memcpy(scene->views[i].field, first->fields[i], FR_FIELD_NAME_SIZE);
    scene->keeps_fields = first->field_count > 0;
    scene->view_count = scene->keeps_fields ? first->field_count : 1;
    scene->chosen = 0;

    memcpy(scene->overlays, first->overlays, sizeof scene->overlays);
    scene->camera = first->camera;
    scene->camera_moved = true;
}

const float *fr_scene_values(const fr_scene *scene, const fr_session *session, const char *prefix, const char *name)
{
    char full[128];
    fr_format(full, sizeof full, "%s%s", prefix, name);
    fr_array array;
    if (!scene->bytes || !fr_packet_array(&session->frame, full, "float32", &array))
        return NULL;

    const double components = fr_number_of(fr_session_field(session, name), "components");
    if (array.rows != (size_t)scene->surface.cells || (double)array.columns != components)
        return NULL;

    const ptrdiff_t offset = (const char *)array.data - session->frame.bytes;
    return (const float *)(scene->bytes + offset);
}

/* "" if the overlay is off, or has no field. */
static const char *overlay_field(const fr_scene *scene, const fr_session *session, fr_overlay overlay)
{
    if (!scene->overlays[overlay] || scene->surface.is_line)
        return "";

    switch (overlay) {
    case FR_LINES:
        return fr_role_field(session, scene->volume.cells ? FR_ROLE_MAGNETIC_FIELD : FR_ROLE_FLUX_FUNCTION);
    case FR_FLOW:
        return fr_role_field(session, FR_ROLE_FLOW);
    case FR_LIMITER:
        return fr_role_field(session, FR_ROLE_LIMITER);
    case FR_MESH:
    case FR_OVERLAYS:
        break;
    }
    return "";
}

static void want(json_t *fields, const char *name)
{
    if (name[0])
        json_array_append_new(fields, json_string(name));
}

static json_t *wanted_fields(const fr_scene *scene, const fr_session *session)
{
    json_t *fields = json_array();
    for (const fr_view *view = scene->views; view < scene->views + scene->view_count; view++) {
        want(fields, view->field);
        if (scene->surface.is_line && json_object_get(fr_session_field(session, view->field), "exact"))
            json_array_append_new(fields, json_sprintf("exact.%s", view->field));
    }

    for (fr_overlay overlay = 0; overlay < FR_OVERLAYS; overlay++)
        want(fields, overlay_field(scene, session, overlay));
    if (fr_session_has_body(session) && !scene->volume.cells) {
        want(fields, fr_role_name(session, FR_ROLE_WALL_POSITION));
        want(fields, fr_role_name(session, FR_ROLE_WALL_PRESSURE));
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
    const double largest = fmaxf(fabsf(low), fabsf(high));
    const bool has_size = largest > 1e-30 && isfinite(largest);
    const double size = has_size ? largest : 1;

    if (logarithmic) {
        const double least = low > 0 ? fmax(low, 1e-12 * size) : 1e-4 * size;
        return (fr_colouring){.map = FR_SEQUENTIAL, .low = fmin(size / 2, least), .high = size, .logarithmic = true};
    }
    if (is_signed || !has_size)
        return (fr_colouring){.map = FR_DIVERGING, .low = -size, .high = size};

    /* A uniform field's rounding noise is not structure. */
    const double margin = fmax(0, 1e-4 * size - (high - low)) / 2;
    return (fr_colouring){.map = FR_SEQUENTIAL, .low = low - margin, .high = high + margin};
}

static void trace_streamlines(fr_scene *scene, const fr_session *session, const float *vectors, fr_segments lines[2])
{
    const float *values = fr_scene_values(scene, session, "", scene->views[0].field);
    if (values && scene->reseeding) {
        fr_streamlines_seed(&scene->streamlines, &scene->surface, values);
        scene->reseeding = false;
    }
    if (!vectors)
        return;

    fr_streamlines streamlines = scene->streamlines;
    assert(streamlines.count <= FR_STREAMLINES);
    if (scene->probing) {
        memcpy(streamlines.seeds[streamlines.count], scene->probe, sizeof scene->probe);
        streamlines.count++;
    }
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

static void move_tracers(fr_scene *scene, const fr_session *session, const float *flow)
{
    if (!flow) {
        scene->tracers.seeded = false;
        return;
    }

    memcpy(scene->tracers.home, scene->home, sizeof scene->home);
    memcpy(scene->tracers.frame, scene->frame, sizeof scene->frame);
    const double time = tracers_time(scene, session, flow);
    fr_tracers_advance(&scene->tracers, &scene->surface, flow, time, scene->tails);
}

static void contour_flux(fr_scene *scene, const float *flux)
{
    if (scene->line_spacing == 0) {
        const fr_colouring whole = colouring_for(flux, scene->surface.cells, false, false);
        if (whole.map == FR_SEQUENTIAL && whole.high - whole.low > 1e-9)
            scene->line_spacing = (whole.high - whole.low) / FIELD_LINES;
    }
    if (scene->line_spacing > 0)
        fr_surface_contours(&scene->surface, flux, scene->line_spacing, scene->lines);
}

static void contour_first_view(fr_scene *scene, const fr_session *session)
{
    const fr_view *view = &scene->views[0];
    const float *values = fr_scene_values(scene, session, "", view->field);
    const double spacing = (view->colouring.high - view->colouring.low) / FIELD_LINES;
    if (values && scene->overlays[FR_LINES] && !scene->surface.is_line)
        fr_surface_contours(&scene->surface, values, spacing, scene->lines);
}

static void take_overlays(fr_scene *scene, const fr_session *session)
{
    const float *magnetic = fr_scene_values(scene, session, "", overlay_field(scene, session, FR_LINES));
    const float *flow = fr_scene_values(scene, session, "", overlay_field(scene, session, FR_FLOW));
    const float *limiter = fr_scene_values(scene, session, "", overlay_field(scene, session, FR_LIMITER));
    if (limiter)
        fr_picture_set_values(&scene->picture, FR_TINT_SLOT, limiter, scene->surface.cells);
    else
        fr_picture_set_values(&scene->picture, FR_TINT_SLOT, (const float[]){0}, 1);

    for (int hidden = 0; hidden < 2; hidden++)
        scene->lines[hidden].count = scene->tails[hidden].count = 0;
    if (scene->volume.cells) {
        trace_streamlines(scene, session, magnetic, scene->lines);
        trace_streamlines(scene, session, flow, scene->tails);
        return;
    }

    if (magnetic)
        contour_flux(scene, magnetic);
    else if (!fr_role_field(session, FR_ROLE_FLUX_FUNCTION)[0])
        contour_first_view(scene, session);
    move_tracers(scene, session, flow);
}

static void follow_range(fr_view *view, const fr_session *session, const float *values, int cells)
{
    if (view->locked && view->ready && view->colouring.logarithmic == view->logarithmic)
        return;

    const json_t *field = fr_session_field(session, view->field);
    view->colouring = colouring_for(values, cells, json_is_true(json_object_get(field, "signed")), view->logarithmic);

    const bool has_wake = fr_session_has_body(session) && fr_field_has_role(field, FR_ROLE_VORTICITY);
    if (has_wake && !view->locked && !view->logarithmic) {
        view->colouring.low /= WALL_OVER_WAKE;
        view->colouring.high /= WALL_OVER_WAKE;
    }
}

void fr_scene_take(fr_scene *scene, const fr_session *session, const char *bytes, double time)
{
    scene->bytes = bytes;
    scene->time = time;

    for (int i = 0; i < scene->view_count; i++) {
        fr_view *view = &scene->views[i];
        const float *values = fr_scene_values(scene, session, "", view->field);
        if (values) {
            follow_range(view, session, values, scene->surface.cells);
            fr_picture_set_values(&scene->picture, i, values, scene->surface.cells);
        }
        view->ready = values != NULL;
    }
    take_overlays(scene, session);
}

void fr_scene_refresh(fr_scene *scene, const fr_session *session)
{
    fr_scene_take(scene, session, session->frame.bytes, scene->time);
}

void fr_scene_show(fr_scene *scene, const fr_session *session, int view, const char *field)
{
    assert(view >= 0 && view < scene->view_count);
    fr_view fresh = {.box = scene->views[view].box};
    fr_format(fresh.field, sizeof fresh.field, "%s", field);
    scene->views[view] = fresh;
    scene->reseeding |= view == 0;
    fr_scene_refresh(scene, session);
}

void fr_scene_next_field(fr_scene *scene, const fr_session *session, bool backwards)
{
    const json_t *fields = json_object_get(session->info, "fields");
    const json_t *shown = fr_session_field(session, scene->views[scene->chosen].field);
    const size_t count = json_array_size(fields);
    size_t at = 0;
    while (at < count && json_array_get(fields, at) != shown)
        at++;

    for (size_t away = 1; away < count; away++) {
        const size_t index = backwards ? at + count - away : at + away;
        const json_t *field = json_array_get(fields, index % count);
        if (fr_field_is_scalar(field)) {
            fr_scene_show(scene, session, scene->chosen, fr_text_of(field, "name"));
            return;
        }
    }
}

void fr_scene_next_range(fr_scene *scene, const fr_session *session)
{
    fr_view *view = &scene->views[scene->chosen];
    const bool was_locked = view->locked;
    view->locked = !was_locked && !view->logarithmic;
    view->logarithmic = was_locked && !view->logarithmic;
    fr_scene_refresh(scene, session);
}

static bool is_shown(const fr_scene *scene, int before, const char *name)
{
    for (int i = 0; i < before; i++)
        if (!strcmp(scene->views[i].field, name))
            return true;
    return false;
}

/* The run's own ranking, but a curve is most telling beside its exact solution, and then as a density; and an unsteady
 * flow in a plane is most telling in its vorticity. */
static int merit_of(const fr_scene *scene, const fr_session *session, const json_t *field)
{
    enum { RANKS = 8, FOR_DENSITY = 10, FOR_EXACT = 20 };
    const int rank = fr_field_rank(field);
    int merit = rank >= 1 && rank <= RANKS ? RANKS + 1 - rank : 0;

    if (scene->surface.is_line) {
        merit += json_object_get(field, "exact") ? FOR_EXACT : 0;
        merit += fr_field_has_role(field, FR_ROLE_MASS_DENSITY) ? FOR_DENSITY : 0;
    } else if (merit && !scene->volume.cells && !fr_session_is_steady(session)) {
        merit += fr_field_has_role(field, FR_ROLE_VORTICITY) ? RANKS : 0;
    }
    return merit;
}

static const char *default_field(const fr_scene *scene, const fr_session *session, int view)
{
    const json_t *fields = json_object_get(session->info, "fields");
    const char *best = "";
    int best_merit = -1;
    for (size_t i = 0; i < json_array_size(fields); i++) {
        const json_t *field = json_array_get(fields, i);
        const char *name = fr_text_of(field, "name");
        const int merit = merit_of(scene, session, field);
        if (merit > best_merit && fr_field_is_scalar(field) && !is_shown(scene, view, name)) {
            best = name;
            best_merit = merit;
        }
    }
    return best;
}

void fr_scene_set_view_count(fr_scene *scene, const fr_session *session, int count)
{
    assert(count >= 1 && count <= FR_MOST_VIEWS);
    scene->view_count = count;
    if (scene->chosen >= count)
        scene->chosen = 0;

    for (int i = 0; i < count; i++) {
        fr_view *view = &scene->views[i];
        fr_nearest meant;
        const bool known = fr_session_find_scalar(session, view->field, &meant);
        fr_format(view->field, sizeof view->field, "%s", known ? meant.best : default_field(scene, session, i));
    }
    fr_scene_refresh(scene, session);
}

/* The picture keeps its place about the scene's home. */
static fr_status show_surface(fr_scene *scene, fr_error *err)
{
    const double old[2] = {scene->home[0], scene->home[1]};
    fr_scene_find_home(scene);
    fr_scene_pan(scene, scene->home[0] - old[0], scene->home[1] - old[1]);
    return fr_picture_set_mesh(&scene->picture, &scene->surface, err);
}

static fr_status look(fr_scene *scene, fr_error *err)
{
    if (scene->camera_moved) /* a cut lies on the surface that was seen */
        scene->has_cut = false;
    scene->camera_moved = false;
    FR_TRY(fr_camera_look(&scene->camera, &scene->volume, &scene->surface, err));
    return show_surface(scene, err);
}

static fr_status take_mesh(fr_scene *scene, const fr_packet *mesh, fr_error *err)
{
    fr_surface_free(&scene->surface);
    fr_volume_free(&scene->volume);

    memset(scene->body, 0, sizeof scene->body);
    double *low = scene->body[0], *high = scene->body[1];
    json_unpack(json_object_get(mesh->content, "body"), "{s[FFF] s[FFF]}", "min", low, low + 1, low + 2, "max", high,
                high + 1, high + 2);

    if (fr_number_of(mesh->content, "dim") == 3) {
        FR_TRY(fr_volume_init(&scene->volume, mesh, err));
        return look(scene, err);
    }
    FR_TRY(fr_surface_init(&scene->surface, mesh, err));
    return show_surface(scene, err);
}

static fr_status take_case(fr_scene *scene, const fr_session *session, fr_error *err)
{
    scene->case_seen = session->cases_seen;
    scene->mesh_seen = session->meshes_seen;
    scene->bytes = NULL;
    scene->line_spacing = 0;
    scene->zoom = 1;
    scene->probing = scene->has_cut = scene->tracers.seeded = false;
    scene->reseeding = true;

    const char *name = fr_text_of(session->info, "case");
    if (!scene->keeps_fields && strcmp(scene->case_name, name) != 0)
        memset(scene->views, 0, sizeof scene->views);
    fr_format(scene->case_name, sizeof scene->case_name, "%s", name);

    FR_TRY(take_mesh(scene, &session->mesh, err));
    fr_scene_fit(scene);
    fr_scene_set_view_count(scene, session, scene->view_count);
    return FR_OK;
}

static fr_status take_next_mesh(fr_scene *scene, fr_session *session, fr_error *err)
{
    assert(scene->frame_seen != session->frames); /* a next mesh comes with its first frame */
    scene->mesh_seen = session->meshes_seen;
    FR_TRY(take_mesh(scene, &session->mesh, err));
    if (scene->probing) {
        fr_scene_find_probe(scene);
        fr_scene_ask_probe(scene, session); /* the values on show are an old cell's */
    }
    return FR_OK;
}

fr_status fr_scene_update(fr_scene *scene, fr_session *session, bool *new_frame, fr_error *err)
{
    if (scene->case_seen != session->cases_seen)
        FR_TRY(take_case(scene, session, err));
    else if (scene->mesh_seen != session->meshes_seen)
        FR_TRY(take_next_mesh(scene, session, err));

    const bool moved = scene->camera_moved && scene->volume.cells;
    if (moved)
        FR_TRY(look(scene, err));

    *new_frame = scene->frame_seen != session->frames;
    scene->frame_seen = session->frames;
    if (*new_frame)
        fr_scene_take(scene, session, session->frame.bytes, fr_number_of(session->frame.content, "time"));
    else if (moved)
        fr_scene_refresh(scene, session);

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
