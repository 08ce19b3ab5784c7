#include "scene/layer.h"

#include <math.h>

static void drop_surface(fr_layer *layer)
{
    fr_topology_free(&layer->topology);
    fr_spline_free(&layer->spline);
    fr_surface_free(&layer->surface);
    layer->raster.polygons = -1; /* its memory serves again */
}

void fr_layer_clear(fr_layer *layer)
{
    drop_surface(layer);
    fr_volume_free(&layer->volume);
    fr_motion_free(&layer->motion);
    fr_raster_free(&layer->raster);
    free(layer->light);
    free(layer->field_lines.items);
    free(layer->streamlines.items);
    *layer = (fr_layer){.session = layer->session};
}

static fr_status take_mesh(fr_layer *layer, fr_error *err)
{
    const fr_packet *mesh = &layer->session->mesh;
    layer->mesh_seen = layer->session->meshes_seen;
    drop_surface(layer);
    fr_volume_free(&layer->volume);

    double body[2][3] = {{0}}, *low = body[0], *high = body[1];
    json_unpack(json_object_get(mesh->content, "body"), "{s[FFF] s[FFF]}", "min", low, low + 1, low + 2, "max", high,
                high + 1, high + 2);
    memcpy(layer->body, body, sizeof body);
    if (fr_number_of(mesh->content, "dim") == 3)
        return fr_volume_init(&layer->volume, mesh, low, high, err);

    FR_TRY(fr_surface_init(&layer->surface, mesh, err));
    return fr_spline_init(&layer->spline, &layer->surface, err);
}

fr_status fr_layer_take_case(fr_layer *layer, fr_error *err)
{
    fr_layer_clear(layer);
    layer->case_seen = layer->session->cases_seen;
    return take_mesh(layer, err);
}

fr_status fr_layer_take_frame(fr_layer *layer, bool glides, fr_error *err)
{
    const fr_session *session = layer->session;
    layer->frame_seen = session->frames;
    if (layer->mesh_seen == session->meshes_seen)
        return fr_motion_take(&layer->motion, &session->frame, glides, NULL, err);

    fr_surface old_surface = layer->surface;
    fr_spline old_spline = layer->spline;
    old_spline.surface = &old_surface;
    layer->surface = (fr_surface){0};
    layer->spline = (fr_spline){0};

    fr_status status = take_mesh(layer, err);
    const fr_remesh remesh = {.old = layer->volume.cells ? NULL : &old_spline, .fresh = &layer->surface};
    if (status == FR_OK)
        status = fr_motion_take(&layer->motion, &session->frame, glides, &remesh, err);
    fr_spline_free(&old_spline);
    fr_surface_free(&old_surface);
    return status;
}

fr_status fr_layer_look(fr_layer *layer, const fr_camera *camera, const fr_view_settings *view, fr_error *err)
{
    drop_surface(layer);
    FR_TRY(fr_camera_look(camera, view, &layer->volume, &layer->surface, err));
    return fr_spline_init(&layer->spline, &layer->surface, err);
}

const float *fr_layer_values(const fr_layer *layer, const char *prefix, const char *name)
{
    char full[2 * FR_FIELD_NAME_SIZE];
    fr_format(full, sizeof full, "%s%s", prefix, name);
    fr_array array;
    if (!fr_layer_has_frame(layer) || !fr_packet_array(&layer->motion.shown, full, "float32", &array))
        return NULL;

    const double components = fr_number_of(fr_session_field(layer->session, name), "components");
    return array.rows == (size_t)layer->surface.cells && (double)array.columns == components ? array.data : NULL;
}

const float *fr_layer_scalar(const fr_layer *layer, const char *name, float **room)
{
    char vector[FR_FIELD_NAME_SIZE];
    if (!fr_magnitude_of(name, vector))
        return fr_field_is_scalar(fr_session_field(layer->session, name)) ? fr_layer_values(layer, "", name) : NULL;

    const float *v = fr_session_field(layer->session, name) ? fr_layer_values(layer, "", vector) : NULL;
    float *sizes = v ? realloc(*room, (size_t)layer->surface.cells * sizeof *sizes) : NULL;
    if (!sizes)
        return NULL;
    for (int cell = 0; cell < layer->surface.cells; cell++, v += 3)
        sizes[cell] = (float)fr_norm3((const double[]){v[0], v[1], v[2]});
    *room = sizes;
    return sizes;
}
