#include "scene/panes.h"

#include "client/roles.h"
#include "scene/colours.h"

#include <math.h>

enum { WALL_OVER_WAKE = 10 }; /* in vorticity: a range that held the wall's would leave the wake pale */

double fr_colouring_share(const fr_colouring *colouring, double value)
{
    if (colouring->is_logarithmic)
        return log(fmax(1e-37, fabs(value)) / colouring->low) / log(colouring->high / colouring->low);
    return (value - colouring->low) / (colouring->high - colouring->low);
}

static bool is_same_cell(const fr_layer *a, int cell, const fr_layer *b, int other)
{
    if (other >= b->surface.cells)
        return false;
    if (!a->volume.cells)
        return a->surface.centres[cell][0] == b->surface.centres[other][0] &&
               (a->surface.is_line || a->surface.centres[cell][1] == b->surface.centres[other][1]);

    double gap[3];
    fr_subtract3(a->volume.centres[cell], b->volume.centres[other], gap);
    return fr_dot3(gap, gap) == 0;
}

/* A line of cells may have any height. */
static void place_in(const fr_layer *a, int cell, const fr_layer *b, double point[2])
{
    point[0] = a->surface.centres[cell][0];
    point[1] = a->surface.is_line ? (b->surface.min[1] + b->surface.max[1]) / 2 : a->surface.centres[cell][1];
}

static int find_partner(const fr_layer *a, int cell, const fr_layer *b)
{
    if (is_same_cell(a, cell, b, cell))
        return cell;
    if (a->volume.cells)
        return fr_volume_cell_near(&b->volume, a->volume.centres[cell]);

    double point[2];
    place_in(a, cell, b, point);
    return fr_surface_polygon_at(&b->surface, point);
}

static bool has_partners(fr_scene *scene)
{
    const fr_layer *a = &scene->layers[0], *b = &scene->layers[1];
    if (scene->partners && scene->partners_for[0] == a->mesh_seen && scene->partners_for[1] == b->mesh_seen)
        return true;

    free(scene->partners);
    scene->partners = malloc((size_t)a->surface.cells * sizeof *scene->partners);
    for (int cell = 0; scene->partners && cell < a->surface.cells; cell++)
        scene->partners[cell] = find_partner(a, cell, b);
    scene->partners_for[0] = a->mesh_seen;
    scene->partners_for[1] = b->mesh_seen;
    return scene->partners;
}

/* On the first run's cells. It is NaN where the second has none. Returns false if that is everywhere. */
static bool subtract(fr_scene *scene, const float *first, const float *second, float *difference)
{
    const fr_layer *a = &scene->layers[0];
    fr_layer *b = &scene->layers[1];
    if (!b->volume.cells)
        fr_spline_fit(&b->spline, (const fr_channel_source[FR_CHANNELS]){{.values = second, .stride = 1}});

    bool overlaps = false;
    for (int cell = 0; cell < a->surface.cells; cell++) {
        const int partner = scene->partners[cell];
        overlaps |= partner >= 0;
        if (partner < 0) {
            difference[cell] = NAN;
        } else if (b->volume.cells || is_same_cell(a, cell, b, partner)) {
            difference[cell] = first[cell] - second[partner];
        } else {
            double point[2];
            place_in(a, cell, b, point);
            difference[cell] = first[cell] - fr_spline_at(&b->spline, partner, point)[0];
        }
    }
    return overlaps;
}

static const float *find_difference(fr_scene *scene, fr_pane *pane, const char *name)
{
    float *rooms[2] = {NULL, NULL};
    const float *first = fr_layer_scalar(&scene->layers[0], name, &rooms[0]);
    const float *second = fr_layer_scalar(&scene->layers[1], name, &rooms[1]);
    const size_t size = (size_t)scene->layers[0].surface.cells * sizeof *pane->room;
    float *difference = first && second && has_partners(scene) ? realloc(pane->room, size) : NULL;
    if (difference)
        pane->room = difference;
    const bool overlaps = difference && subtract(scene, first, second, difference);
    free(rooms[0]);
    free(rooms[1]);
    return overlaps ? difference : NULL;
}

static void widen(const fr_pane *pane, float range[2])
{
    float low = range[0], high = range[1];
    for (int cell = 0; pane->values && cell < pane->layer->surface.cells; cell++) {
        low = pane->values[cell] < low ? pane->values[cell] : low;
        high = pane->values[cell] > high ? pane->values[cell] : high;
    }
    range[0] = low;
    range[1] = high;
}

static fr_colouring fit_range(const float range[2], bool is_signed, bool is_logarithmic)
{
    const double low = range[0], high = range[1], largest = fmax(fabs(low), fabs(high));
    const bool has_size = largest > 1e-30 && isfinite(largest);
    const double size = has_size ? largest : 1;
    if (is_logarithmic) {
        const double least = low > 0 ? fmax(low, 1e-12 * size) : 1e-4 * size;
        return (fr_colouring){.low = fmin(size / 2, least), .high = size, .is_logarithmic = true};
    }
    if (is_signed || !has_size)
        return (fr_colouring){.low = -size, .high = size};

    /* A uniform field's rounding noise is not structure. */
    const double margin = fmax(0, 1e-4 * size - (high - low)) / 2;
    return (fr_colouring){.low = low - margin, .high = high + margin};
}

static fr_colouring colouring_for(const fr_scene *scene, const fr_field_style *style, const float range[2])
{
    const fr_session *session = scene->layers[0].session;
    const json_t *field = fr_session_field(session, style->name);
    const bool is_difference = fr_scene_subtracts(scene);
    const bool is_signed = is_difference || json_is_true(json_object_get(field, "signed"));
    fr_colouring colouring = fit_range(range, is_signed, style->is_logarithmic);
    if (style->is_locked) {
        colouring.low = style->low;
        colouring.high = style->high;
    } else if (fr_session_has_body(session) && fr_field_has_role(field, FR_ROLE_VORTICITY) && !style->is_logarithmic) {
        colouring.low /= WALL_OVER_WAKE;
        colouring.high /= WALL_OVER_WAKE;
    }

    const fr_inks *inks = &fr_looks[scene->view.look];
    const fr_colour_map usual = colouring.low == -colouring.high ? inks->signed_map : inks->unsigned_map;
    colouring.map = style->map == FR_AUTO_MAP ? usual : style->map;
    return colouring;
}

void fr_panes_refresh(fr_scene *scene)
{
    if (!scene->is_stale)
        return;
    scene->is_stale = false;

    const bool is_difference = fr_scene_subtracts(scene);
    const int each = fr_scene_compares(scene) && !is_difference ? 2 : 1;
    scene->pane_count = each * scene->view.field_count;
    for (int field = 0; field < scene->view.field_count; field++) {
        const fr_field_style *style = &scene->view.fields[field];
        fr_pane *panes = &scene->panes[(size_t)each * (size_t)field];
        float range[2] = {INFINITY, -INFINITY};
        for (int i = 0; i < each; i++) {
            fr_pane *pane = &panes[i];
            pane->field = field;
            pane->layer = &scene->layers[i];
            pane->values = is_difference ? find_difference(scene, pane, style->name)
                                         : fr_layer_scalar(pane->layer, style->name, &pane->room);
            pane->is_developed = false;
            widen(pane, range);
        }
        for (int i = 0; i < each; i++)
            panes[i].colouring = colouring_for(scene, style, range);
    }
}

fr_label fr_pane_name(const fr_scene *scene, const fr_pane *pane)
{
    fr_label name;
    const bool is_difference = fr_scene_subtracts(scene);
    fr_format(name.text, sizeof name.text, "%s%s", is_difference ? "\u0394" : "", scene->view.fields[pane->field].name);
    return name;
}

fr_status fr_pane_check(const fr_scene *scene, const fr_pane *pane, fr_error *err)
{
    const fr_layer *other = &scene->layers[1];
    const char *name = scene->view.fields[pane->field].name;
    if (pane->values || !other->session || !other->session->cases_seen)
        return FR_OK;
    if (!fr_session_field(other->session, name))
        return FR_FAIL(err, FR_ERR_INPUT, "the other run has no %s in its files; choose another field", name);

    float *rooms[2] = {NULL, NULL};
    const bool has_both = fr_layer_scalar(scene->layers, name, &rooms[0]) && fr_layer_scalar(other, name, &rooms[1]);
    free(rooms[0]);
    free(rooms[1]);
    return has_both ? FR_FAIL(err, FR_ERR_INPUT, "the two runs have no place in common, and so no difference") : FR_OK;
}

void fr_panes_free(fr_scene *scene)
{
    for (fr_pane *pane = scene->panes; pane < scene->panes + FR_MOST_PANES; pane++) {
        free(pane->room);
        free(pane->texels.values);
        free(pane->texels.marks);
        free(pane->shells[0].items);
        free(pane->shells[1].items);
    }
    free(scene->partners);
}
