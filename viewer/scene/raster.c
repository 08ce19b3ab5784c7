#include "scene/raster.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

void fr_grid_to_surface(const fr_grid *grid, const double pixel[2], double point[2])
{
    for (int d = 0; d < 2; d++)
        point[d] = grid->origin[d] + pixel[0] * grid->steps[0][d] + pixel[1] * grid->steps[1][d];
}

void fr_grid_stride(const fr_grid *grid, const double vector[2], double pixels[2])
{
    const double area = fr_cross2(grid->steps[0], grid->steps[1]);
    pixels[0] = fr_cross2(vector, grid->steps[1]) / area;
    pixels[1] = fr_cross2(grid->steps[0], vector) / area;
}

void fr_grid_to_pixel(const fr_grid *grid, const double point[2], double pixel[2])
{
    fr_grid_stride(grid, (const double[]){point[0] - grid->origin[0], point[1] - grid->origin[1]}, pixel);
}

bool fr_grids_agree(const fr_grid *a, const fr_grid *b)
{
    bool agree = a->width == b->width && a->height == b->height;
    for (int d = 0; d < 2; d++)
        agree &= a->origin[d] == b->origin[d] && a->steps[0][d] == b->steps[0][d] && a->steps[1][d] == b->steps[1][d];
    return agree;
}

void fr_raster_free(fr_raster *raster)
{
    free(raster->owners);
    free(raster->samples);
    free(raster->start);
    memset(raster, 0, sizeof *raster);
}

/* The first pixel whose centre is not below a coordinate, within a count of pixels. */
static int first_from(double at, int count)
{
    if (!(at > 0.5))
        return 0;
    if (at >= count)
        return count;
    const int below = (int)(at - 0.5);
    return below + (below + 0.5 < at);
}

typedef struct {
    int count;
    const double *corners[FR_MOST_CORNERS + 1]; /* in pixels; the first is repeated */
    double low[2], high[2];
} outline;

static void trace_outline(const fr_surface *s, const double (*nodes)[2], int polygon, outline *o)
{
    o->count = s->start[polygon + 1] - s->start[polygon];
    o->low[0] = o->low[1] = INFINITY;
    o->high[0] = o->high[1] = -INFINITY;
    for (int k = 0; k < o->count; k++) {
        o->corners[k] = nodes[s->ring[s->start[polygon] + k]];
        for (int d = 0; d < 2; d++) {
            o->low[d] = o->corners[k][d] < o->low[d] ? o->corners[k][d] : o->low[d];
            o->high[d] = o->corners[k][d] > o->high[d] ? o->corners[k][d] : o->high[d];
        }
    }
    o->corners[o->count] = nodes[s->ring[s->start[polygon]]];
}

/* Two polygons work out their common edge from the same end, so they leave no pixel out between them. */
static void cross_row(const outline *o, double y, double span[2])
{
    span[0] = INFINITY;
    span[1] = -INFINITY;
    for (int k = 0; k < o->count; k++) {
        const bool rises = o->corners[k][1] < o->corners[k + 1][1];
        const double *lower = o->corners[k + !rises], *upper = o->corners[k + rises];
        if (!(lower[1] <= y && y < upper[1]))
            continue;
        const double x = lower[0] + (y - lower[1]) / (upper[1] - lower[1]) * (upper[0] - lower[0]);
        span[0] = x < span[0] ? x : span[0];
        span[1] = x > span[1] ? x : span[1];
    }
}

static bool has_room(fr_raster *raster, size_t count)
{
    if (count <= raster->capacity)
        return true;
    fr_sample *larger = realloc(raster->samples, (count + count / 2) * sizeof *larger);
    if (larger) {
        raster->samples = larger;
        raster->capacity = count + count / 2;
    }
    return larger != NULL;
}

/* Returns false if there is no memory. */
static bool sample_polygon(fr_raster *raster, const fr_surface *s, const double (*nodes)[2], int polygon)
{
    const fr_grid *grid = &raster->grid;
    int *count = &raster->start[polygon + 1];
    *count = raster->start[polygon];

    outline o;
    trace_outline(s, nodes, polygon, &o);
    const int first_row = first_from(o.low[1], grid->height), end_row = first_from(o.high[1], grid->height);
    if (first_row == end_row || first_from(o.low[0], grid->width) == first_from(o.high[0], grid->width))
        return true;

    fr_fan fan;
    fr_fan_init(&fan, s, polygon);
    for (int j = first_row; j < end_row; j++) {
        double span[2];
        cross_row(&o, j + 0.5, span);
        if (!has_room(raster, (size_t)*count + (size_t)grid->width))
            return false;

        for (int i = first_from(span[0], grid->width), end = first_from(span[1], grid->width); i < end; i++) {
            double offset[2];
            fr_grid_to_surface(grid, (const double[]){i + 0.5, j + 0.5}, offset);
            offset[0] -= s->centres[polygon][0];
            offset[1] -= s->centres[polygon][1];
            raster->owners[j * grid->width + i] = polygon;
            raster->samples[(*count)++] = (fr_sample){.pixel = j * grid->width + i, .spot = fr_spot_in(&fan, offset)};
        }
    }
    return true;
}

static bool sample_all(fr_raster *raster, const fr_surface *s, double (*nodes)[2])
{
    for (int node = 0; node < s->nodes; node++)
        fr_grid_to_pixel(&raster->grid, s->points[node], nodes[node]);
    memset(raster->owners, -1, fr_pixel_count(&raster->grid) * sizeof *raster->owners);

    for (int polygon = 0; polygon < s->polygons; polygon++)
        if (!sample_polygon(raster, s, (const double(*)[2])nodes, polygon))
            return false;
    return true;
}

fr_status fr_raster_make(fr_raster *raster, const fr_surface *surface, const fr_grid *grid, fr_error *err)
{
    assert(grid->width > 0 && grid->height > 0);
    if (fr_pixel_count(grid) != fr_pixel_count(&raster->grid)) {
        free(raster->owners);
        raster->owners = malloc(fr_pixel_count(grid) * sizeof *raster->owners);
    }
    free(raster->start);
    raster->start = calloc((size_t)surface->polygons + 1, sizeof *raster->start);
    raster->grid = *grid;
    raster->polygons = surface->polygons;

    double(*nodes)[2] = calloc((size_t)surface->nodes + 1, sizeof *nodes);
    const bool is_whole = nodes && raster->owners && raster->start && sample_all(raster, surface, nodes);
    free(nodes);
    if (is_whole)
        return FR_OK;
    fr_raster_free(raster);
    return FR_NO_MEMORY(err);
}

void fr_raster_fill(const fr_raster *raster, const fr_spline *spline, bool by_cell, fr_channels *pixels)
{
    assert(raster->polygons == spline->surface->polygons);
    fr_patch patch;
    for (int polygon = 0; polygon < raster->polygons; polygon++) {
        const fr_sample *sample = raster->samples + raster->start[polygon];
        const fr_sample *end = raster->samples + raster->start[polygon + 1];
        if (sample < end)
            fr_spline_patch(spline, polygon, &patch);

        for (; sample < end; sample++) {
            fr_channels value = fr_patch_at(&patch, sample->spot);
            if (by_cell) /* lines and streaks stay smooth */
                value[0] = spline->at_polygons[polygon][0];
            pixels[sample->pixel] = value;
        }
    }
}
