#include "scene/streaks.h"

#include "base/hash.h"

#include <math.h>
#include <string.h>

/* As shares of the picture's size: the tail in the fastest flow, the way that such a tracer goes in its life, and its
 * way in a step of a steady run. */
static const double tail_length = 0.09, life_length = 0.5, steady_stride = 0.012;
enum { TAIL_STEPS = 12, MOST_SUBSTEPS = 16 };

typedef struct {
    const fr_raster *raster;
    const fr_channels *pixels;
    double turn[2][2]; /* from a velocity to pixels in a unit of time */
    float *light;
} stream;

/* Returns false outside the picture or the mesh. */
static bool velocity_at(const stream *s, const double at[2], double velocity[2])
{
    const fr_grid *grid = &s->raster->grid;
    if (!(at[0] >= 0 && at[1] >= 0 && at[0] < grid->width && at[1] < grid->height))
        return false;
    const int pixel = (int)at[1] * grid->width + (int)at[0];
    for (int d = 0; d < 2; d++)
        velocity[d] =
            s->turn[0][d] * s->pixels[pixel][FR_FLOW_CHANNEL] + s->turn[1][d] * s->pixels[pixel][FR_FLOW_CHANNEL + 1];
    return s->raster->owners[pixel] >= 0 && isfinite(velocity[0] + velocity[1]);
}

/* By the midpoint rule. */
static bool drift(const stream *s, double span, double at[2])
{
    double velocity[2];
    if (!velocity_at(s, at, velocity) ||
        !velocity_at(s, (const double[]){at[0] + span / 2 * velocity[0], at[1] + span / 2 * velocity[1]}, velocity))
        return false;
    at[0] += span * velocity[0];
    at[1] += span * velocity[1];
    return true;
}

static void splat(const stream *s, double x, double y, float amount)
{
    const fr_grid *grid = &s->raster->grid;
    if (!(x >= 0.5 && y >= 0.5 && x < grid->width - 0.5 && y < grid->height - 0.5))
        return;
    const int i = (int)(x - 0.5), j = (int)(y - 0.5);
    const float right = (float)(x - 0.5 - i), up = (float)(y - 0.5 - j);
    float *light = &s->light[j * grid->width + i];
    light[0] += amount * (1 - right) * (1 - up);
    light[1] += amount * right * (1 - up);
    light[grid->width] += amount * (1 - right) * up;
    light[grid->width + 1] += amount * right * up;
}

static void draw_tail(const stream *s, const double head[2], double span, double brightness)
{
    double at[2] = {head[0], head[1]};
    for (int k = 0; k < TAIL_STEPS; k++) {
        const double from[2] = {at[0], at[1]};
        if (!drift(s, -span / TAIL_STEPS, at))
            return;

        const double length = hypot(at[0] - from[0], at[1] - from[1]);
        const int dots = 1 + (int)fmin(length, 100);
        for (int dot = 0; dot < dots; dot++) {
            const double along = (dot + 0.5) / dots, left = 1 - (k + along) / TAIL_STEPS;
            splat(s, from[0] + along * (at[0] - from[0]), from[1] + along * (at[1] - from[1]),
                  (float)(brightness * left * left * length / dots));
        }
    }
}

/* In the surface's units. A few pixels may be far faster than what fills the picture, so it is a high moment. */
static double typical_speed(const fr_raster *raster, const fr_channels *pixels)
{
    enum { STRIDE = 37 };
    double sum = 0, count = 0;
    for (size_t pixel = 0; pixel < fr_pixel_count(&raster->grid); pixel += STRIDE) {
        const double x = pixels[pixel][FR_FLOW_CHANNEL], y = pixels[pixel][FR_FLOW_CHANNEL + 1];
        if (raster->owners[pixel] >= 0 && isfinite(x + y)) {
            sum += (x * x + y * y) * (x * x + y * y);
            count++;
        }
    }
    return count > 0 ? 1.5 * pow(sum / count, 0.25) : 0;
}

static void scatter(fr_streaks *streaks, const fr_grid *grid, double at[2])
{
    at[0] = fr_uniform(streaks->draws++) * grid->width;
    at[1] = fr_uniform(streaks->draws++) * grid->height;
}

/* After a zoom the old ones would crowd together, or be too few. */
static void start_afresh(fr_streaks *streaks, const fr_grid *grid)
{
    streaks->draws = 0;
    for (int i = 0; i < FR_STREAKS; i++) {
        double at[2];
        scatter(streaks, grid, at);
        fr_grid_to_surface(grid, at, streaks->heads[i]);
        streaks->ages[i] = (float)fr_uniform(streaks->draws++);
    }
}

static double width_of(const fr_grid *grid)
{
    return grid->width * hypot(grid->steps[0][0], grid->steps[0][1]);
}

void fr_streaks_draw(fr_streaks *streaks, const fr_raster *raster, const fr_channels *pixels, double time,
                     bool is_steady, float *light)
{
    const fr_grid *grid = &raster->grid;
    const bool goes_on = time >= streaks->time && fabs(width_of(&streaks->grid) / width_of(grid) - 1) < 1e-6;
    const double passed = goes_on ? time - streaks->time : 0, speed = typical_speed(raster, pixels);
    if (!goes_on)
        start_afresh(streaks, grid);
    streaks->grid = *grid;
    streaks->time = time;
    streaks->speed = goes_on ? fmax(speed, streaks->speed * (passed > 0 ? 0.99 : 1)) : speed;
    memset(light, 0, fr_pixel_count(grid) * sizeof *light);
    if (!(streaks->speed > 1e-30))
        return;

    stream s = {.raster = raster, .pixels = pixels, .light = light};
    fr_grid_stride(grid, (const double[]){1, 0}, s.turn[0]);
    fr_grid_stride(grid, (const double[]){0, 1}, s.turn[1]);
    const double crossing = width_of(grid) * sqrt((double)grid->height / grid->width) / streaks->speed;
    const double span = fmin(is_steady ? steady_stride * crossing * passed : passed, life_length * crossing / 4);
    const int substeps = (int)fmin(MOST_SUBSTEPS, ceil(span / (0.01 * crossing)));
    const double weight = fmax(1, sqrt((double)fr_pixel_count(grid)) / 600);

    for (int i = 0; i < FR_STREAKS; i++) {
        double at[2], unused[2];
        fr_grid_to_pixel(grid, streaks->heads[i], at);
        bool is_lost = !velocity_at(&s, at, unused) && span > 0;
        for (int k = 0; k < substeps && !is_lost; k++)
            is_lost = !drift(&s, span / substeps, at);

        streaks->ages[i] += (float)(span / (life_length * crossing));
        if (is_lost || streaks->ages[i] >= 1) {
            scatter(streaks, grid, at);
            streaks->ages[i] = (float)(0.1 * fr_uniform(streaks->draws++));
        }
        fr_grid_to_surface(grid, at, streaks->heads[i]);
        draw_tail(&s, at, tail_length * crossing, weight * fmin(1, 1.5 * sin(M_PI * streaks->ages[i])));
    }
}
