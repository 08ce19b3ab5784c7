#include "scene/fields.h"

#include "client/roles.h"

#include <assert.h>

bool fr_overlay_applies(const fr_session *session, fr_overlay overlay)
{
    const bool is_volume = fr_dimension_of(session) == 3;
    if (fr_dimension_of(session) == 1)
        return false;
    switch (overlay) {
    case FR_LINES:
        return !is_volume || fr_role_field(session, FR_ROLE_MAGNETIC_FIELD)[0];
    case FR_NULLS:
        return !is_volume && fr_role_field(session, FR_ROLE_FLUX_FUNCTION)[0];
    case FR_WIND:
        return !is_volume && fr_session_has_body(session);
    case FR_LIMITER:
        return fr_role_field(session, FR_ROLE_LIMITER)[0];
    case FR_ISOSURFACE:
    case FR_ORBIT:
        return is_volume;
    default:
        return true;
    }
}

const char *fr_overlay_field(const fr_scene *scene, const fr_layer *layer, fr_overlay overlay)
{
    if (!scene->view.overlays[overlay] || fr_scene_is_line(scene))
        return "";

    const bool is_volume = fr_scene_is_volume(scene);
    switch (overlay) {
    case FR_LINES:
        return fr_role_field(layer->session, is_volume ? FR_ROLE_MAGNETIC_FIELD : FR_ROLE_FLUX_FUNCTION);
    case FR_NULLS:
        return is_volume ? "" : fr_role_field(layer->session, FR_ROLE_FLUX_FUNCTION);
    case FR_TRACERS:
        return fr_role_field(layer->session, FR_ROLE_FLOW);
    case FR_LIMITER:
        return fr_role_field(layer->session, FR_ROLE_LIMITER);
    default:
        return "";
    }
}

static void want(json_t *fields, const char *prefix, const char *name)
{
    json_t *wanted = json_sprintf("%s%s", prefix, name);
    bool is_new = name[0];
    for (size_t i = 0; i < json_array_size(fields); i++)
        is_new &= !json_equal(wanted, json_array_get(fields, i));
    if (is_new)
        json_array_append(fields, wanted);
    json_decref(wanted);
}

json_t *fr_wanted_fields(const fr_scene *scene, const fr_layer *layer)
{
    const fr_session *session = layer->session;
    json_t *fields = json_array();
    for (int i = 0; i < scene->view.field_count; i++) {
        const char *name = scene->view.fields[i].name;
        const json_t *field = fr_session_field(session, name);
        char vector[FR_FIELD_NAME_SIZE];
        if (field)
            want(fields, "", fr_magnitude_of(name, vector) ? vector : name);
        if (fr_scene_is_line(scene) && json_object_get(field, "exact"))
            want(fields, "exact.", name);
    }
    if (!json_array_size(fields)) /* a run sends no frame for no field, and so would not tell its time */
        want(fields, "", fr_text_of(json_array_get(json_object_get(session->info, "fields"), 0), "name"));

    for (fr_overlay overlay = 0; overlay < FR_OVERLAYS; overlay++)
        want(fields, "", fr_overlay_field(scene, layer, overlay));
    if (fr_session_has_body(session) && !fr_scene_is_volume(scene) && !fr_session_is_stored(session)) {
        want(fields, "", fr_role_name(session, FR_ROLE_WALL_POSITION));
        want(fields, "", fr_role_name(session, FR_ROLE_WALL_PRESSURE));
    }
    return fields;
}

void fr_scene_show(fr_scene *scene, int index, const char *field)
{
    assert(index >= 0 && index < scene->view.field_count);
    fr_field_style fresh = {0};
    fr_format(fresh.name, sizeof fresh.name, "%s", field);
    scene->view.fields[index] = fresh;
    if (index == 0)
        scene->layers[0].seeds.count = scene->layers[1].seeds.count = 0;
    scene->is_stale = true;
}

void fr_scene_next_field(fr_scene *scene, bool backwards)
{
    const fr_session *session = scene->layers[0].session;
    const json_t *fields = json_object_get(session->info, "fields");
    const json_t *shown = fr_session_field(session, scene->view.fields[scene->chosen].name);
    const size_t count = json_array_size(fields);
    size_t at = 0;
    while (at < count && json_array_get(fields, at) != shown)
        at++;

    for (size_t away = 1; away < count; away++) {
        const size_t index = backwards ? at + count - away : at + away;
        const json_t *field = json_array_get(fields, index % count);
        if (fr_field_is_scalar(field)) {
            fr_scene_show(scene, scene->chosen, fr_text_of(field, "name"));
            return;
        }
    }
}

void fr_scene_lock_range(fr_scene *scene, bool locks)
{
    fr_field_style *style = &scene->view.fields[scene->chosen];
    const fr_pane *pane = fr_chosen_pane(scene);
    style->is_locked = locks && pane->values;
    style->low = pane->colouring.low;
    style->high = pane->colouring.high;
    scene->is_stale = true;
}

void fr_scene_set_logarithmic(fr_scene *scene, bool is_logarithmic)
{
    fr_field_style *style = &scene->view.fields[scene->chosen];
    style->is_logarithmic = is_logarithmic;
    style->is_locked = false;
    scene->is_stale = true;
}

void fr_scene_next_range(fr_scene *scene)
{
    const fr_field_style *style = &scene->view.fields[scene->chosen];
    if (style->is_locked || style->is_logarithmic)
        fr_scene_set_logarithmic(scene, !style->is_logarithmic);
    else
        fr_scene_lock_range(scene, true);
}

static bool is_shown(const fr_scene *scene, int before, const char *name)
{
    for (int i = 0; i < before; i++)
        if (!strcmp(scene->view.fields[i].name, name))
            return true;
    return false;
}

/* The run's own ranking, but a curve is most telling beside its exact solution, and then as a density; and an unsteady
 * flow in a plane is most telling in its vorticity. */
static int merit_of(const fr_scene *scene, const json_t *field)
{
    enum { RANKS = 8, FOR_DENSITY = 10, FOR_EXACT = 20 };
    const int rank = fr_field_rank(field);
    int merit = rank >= 1 && rank <= RANKS ? RANKS + 1 - rank : 0;

    if (fr_scene_is_line(scene)) {
        merit += json_object_get(field, "exact") ? FOR_EXACT : 0;
        merit += fr_field_has_role(field, FR_ROLE_MASS_DENSITY) ? FOR_DENSITY : 0;
    } else if (merit && !fr_scene_is_volume(scene) && !fr_session_is_steady(scene->layers[0].session)) {
        merit += fr_field_has_role(field, FR_ROLE_VORTICITY) ? RANKS : 0;
    }
    return merit;
}

static const char *most_telling(const fr_scene *scene, int index)
{
    const json_t *fields = json_object_get(scene->layers[0].session->info, "fields");
    const char *best = "";
    int best_merit = -1;
    for (size_t i = 0; i < json_array_size(fields); i++) {
        const json_t *field = json_array_get(fields, i);
        const char *name = fr_text_of(field, "name");
        const int merit = merit_of(scene, field);
        if (merit > best_merit && fr_field_is_scalar(field) && !is_shown(scene, index, name)) {
            best = name;
            best_merit = merit;
        }
    }
    return best;
}

void fr_scene_set_field_count(fr_scene *scene, int count)
{
    assert(count >= 1 && count <= FR_MOST_FIELDS_SHOWN);
    scene->view.field_count = count;
    if (scene->chosen >= count)
        scene->chosen = 0;

    for (int i = 0; i < count; i++) {
        fr_field_style *style = &scene->view.fields[i];
        fr_nearest meant;
        if (fr_session_find_scalar(scene->layers[0].session, style->name, &meant))
            fr_format(style->name, sizeof style->name, "%s", meant.best);
        else if (style->name[0])
            fr_scene_show(scene, i, most_telling(scene, i));
        else /* it keeps a range or a map that was given with no field */
            fr_format(style->name, sizeof style->name, "%s", most_telling(scene, i));
    }
    scene->is_stale = true;
}
