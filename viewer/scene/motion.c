#include "scene/motion.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A cell that the remesh has left alone keeps its value, which the spline would smooth. */
static void carry(const fr_remesh *remesh, const int *old_cells, const fr_array *old, float *values)
{
    const size_t columns = old->columns;
    fr_channel_source sources[FR_CHANNELS] = {{0}};
    for (size_t d = 0; d < columns; d++)
        sources[d] = (fr_channel_source){.values = (const float *)old->data + d, .stride = (int)columns};
    fr_spline_fit(remesh->old, sources);

    for (int cell = 0; cell < remesh->fresh->cells; cell++) {
        const int was = old_cells[cell];
        if (was < 0)
            continue;
        const double *centre = remesh->fresh->centres[cell], *old_centre = remesh->old->surface->centres[was];
        const bool is_same = centre[0] == old_centre[0] && centre[1] == old_centre[1];
        const fr_channels value = is_same ? remesh->old->at_polygons[was] : fr_spline_at(remesh->old, was, centre);
        for (size_t d = 0; d < columns; d++)
            values[(size_t)cell * columns + d] = value[d];
    }
}

/* `from` starts as a copy of the frame, so an array that was not on show is there at once. */
static void start_from_shown(const fr_motion *before, const fr_packet *frame, const fr_remesh *remesh,
                             const int *old_cells, float *from)
{
    fr_array array, old;
    for (size_t i = 0; fr_packet_array_at(frame, i, &array); i++) {
        if (!fr_packet_array(&before->shown, array.name, "float32", &old) || old.columns != array.columns)
            continue;
        float *values = from + ((const char *)array.data - frame->bytes) / (ptrdiff_t)sizeof(float);
        if (!remesh && old.rows == array.rows)
            memcpy(values, old.data, old.rows * old.columns * sizeof *values);
        else if (remesh && old.rows == (size_t)remesh->old->surface->cells &&
                 array.rows == (size_t)remesh->fresh->cells && old.columns <= FR_CHANNELS)
            carry(remesh, old_cells, &old, values);
    }
}

static fr_status prepare_glide(const fr_motion *before, const fr_packet *frame, const fr_remesh *remesh, float *from,
                               fr_error *err)
{
    int *old_cells = remesh ? malloc((size_t)remesh->fresh->cells * sizeof *old_cells) : NULL;
    if (remesh && !old_cells)
        return FR_NO_MEMORY(err);
    for (int cell = 0; remesh && cell < remesh->fresh->cells; cell++)
        old_cells[cell] = fr_surface_polygon_at(remesh->old->surface, remesh->fresh->centres[cell]);

    start_from_shown(before, frame, remesh, old_cells, from);
    free(old_cells);
    return FR_OK;
}

static void *copy_of(const fr_packet *frame)
{
    void *copy = malloc(frame->size + 1);
    return copy ? memcpy(copy, frame->bytes, frame->size) : NULL;
}

fr_status fr_motion_take(fr_motion *motion, const fr_packet *frame, bool glides, const fr_remesh *remesh, fr_error *err)
{
    const double time = json_number_value(json_object_get(frame->content, "time"));
    glides &= motion->shown.message && time > motion->time && (!remesh || remesh->old);
    fr_motion fresh = {.shown = {.message = json_incref(frame->message),
                                 .content = frame->content,
                                 .bytes = copy_of(frame),
                                 .size = frame->size},
                       .from = glides ? copy_of(frame) : NULL,
                       .to = glides ? copy_of(frame) : NULL,
                       .from_time = glides ? motion->time : time,
                       .to_time = time,
                       .time = time};

    fr_status status = fresh.shown.bytes && (!glides || (fresh.from && fresh.to)) ? FR_OK : FR_NO_MEMORY(err);
    if (status == FR_OK && glides)
        status = prepare_glide(motion, frame, remesh, fresh.from, err);
    fr_motion_free(motion);
    *motion = fresh;
    if (status != FR_OK)
        fr_motion_free(motion);
    return status;
}

void fr_motion_set(fr_motion *motion, double share)
{
    if (!motion->from)
        return;

    float *values = (float *)motion->shown.bytes;
    const float left = (float)(1 - share);
    for (size_t i = 0; i < motion->shown.size / sizeof *values; i++)
        values[i] = motion->to[i] + left * (motion->from[i] - motion->to[i]);
    motion->time = motion->to_time + (1 - share) * (motion->from_time - motion->to_time);
}

void fr_motion_free(fr_motion *motion)
{
    fr_packet_free(&motion->shown);
    free(motion->from);
    free(motion->to);
    memset(motion, 0, sizeof *motion);
}
