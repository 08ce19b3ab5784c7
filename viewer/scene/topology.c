#include "scene/topology.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PIXELS = 8192, LEAST_ACROSS = 16 };

static fr_status cover(fr_topology *topology, const fr_surface *surface, fr_error *err)
{
    const double width = surface->max[0] - surface->min[0], height = surface->max[1] - surface->min[1];
    const double pixels = PIXELS / (surface->is_periodic[0] && surface->is_periodic[1] ? 2.0 : 1.0);
    fr_grid grid = {.origin = {surface->min[0], surface->min[1]}};
    grid.width = (int)fmax(LEAST_ACROSS, fmin(pixels / LEAST_ACROSS, sqrt(pixels * width / height))) | 1;
    grid.height = (int)(pixels / grid.width) | 1; /* odd, for a sheet in the middle */
    grid.steps[0][0] = width / grid.width;
    grid.steps[1][1] = height / grid.height;

    topology->pixels = calloc(fr_pixel_count(&grid), sizeof *topology->pixels);
    topology->flux = calloc(fr_pixel_count(&grid), sizeof *topology->flux);
    const fr_status status =
        topology->pixels && topology->flux ? fr_raster_make(&topology->raster, surface, &grid, err) : FR_NO_MEMORY(err);
    if (status != FR_OK)
        fr_topology_free(topology);
    return status;
}

fr_status fr_topology_sample(fr_topology *topology, const fr_spline *spline, fr_error *err)
{
    const fr_raster *raster = &topology->raster;
    if (!topology->pixels)
        FR_TRY(cover(topology, spline->surface, err));
    fr_raster_fill(raster, spline, false, topology->pixels);
    for (size_t pixel = 0; pixel < fr_pixel_count(&raster->grid); pixel++)
        topology->flux[pixel] = raster->owners[pixel] < 0 ? NAN : topology->pixels[pixel][FR_FLUX_CHANNEL];
    return FR_OK;
}

void fr_topology_free(fr_topology *topology)
{
    fr_raster_free(&topology->raster);
    free(topology->pixels);
    free(topology->flux);
    memset(topology, 0, sizeof *topology);
}

static double flux_at(const fr_spline *spline, double x, double y)
{
    const double point[2] = {x, y};
    const int polygon = fr_surface_polygon_at(spline->surface, point);
    return polygon < 0 ? NAN : fr_spline_at(spline, polygon, point)[FR_FLUX_CHANNEL];
}

/* One step of Newton's method, with differences over `h`. Returns false at a boundary, or if it would go astray. */
static bool approach(const fr_spline *spline, double h, double reach, fr_null *null)
{
    double f[3][3];
    for (int j = 0; j < 3; j++)
        for (int i = 0; i < 3; i++)
            f[j][i] = flux_at(spline, null->at[0] + (i - 1) * h, null->at[1] + (j - 1) * h);

    const double fx = (f[1][2] - f[1][0]) / 2, fy = (f[2][1] - f[0][1]) / 2;
    const double fxx = f[1][2] - 2 * f[1][1] + f[1][0], fyy = f[2][1] - 2 * f[1][1] + f[0][1];
    const double fxy = (f[2][2] - f[2][0] - f[0][2] + f[0][0]) / 4, determinant = fxx * fyy - fxy * fxy;
    const double step[2] = {h * (fxy * fy - fyy * fx) / determinant, h * (fxy * fx - fxx * fy) / determinant};
    const double flux = flux_at(spline, null->at[0] + step[0], null->at[1] + step[1]);
    if ((determinant < 0) != null->is_saddle || !(hypot(step[0], step[1]) < reach) || isnan(flux))
        return false;

    null->at[0] += step[0];
    null->at[1] += step[1];
    null->flux = flux;
    return true;
}

fr_status fr_topology_find_nulls(fr_topology *topology, const fr_spline *spline, fr_error *err)
{
    enum { ITERATIONS = 3 };
    const fr_grid *grid = &topology->raster.grid;
    const bool *is_periodic = spline->surface->is_periodic;
    const fr_flux_grid flux = {
        .values = topology->flux, .size = {grid->width, grid->height}, .is_periodic = {is_periodic[0], is_periodic[1]}};
    FR_TRY(fr_nulls_find(&flux, &topology->nulls, err));

    const double pixel = fmax(grid->steps[0][0], grid->steps[1][1]);
    for (fr_null *null = topology->nulls.points; null < topology->nulls.points + topology->nulls.count; null++) {
        fr_grid_to_surface(grid, (const double[]){null->at[0], null->at[1]}, null->at);
        int iteration = 0;
        while (iteration < ITERATIONS && approach(spline, ldexp(pixel, -iteration), 2 * pixel, null))
            iteration++;
    }
    return FR_OK;
}

/* The leading eigenvector of the sum of the gradient's outer products. */
void fr_topology_find_sides(const fr_topology *topology, double direction[2])
{
    const fr_grid *grid = &topology->raster.grid;
    double xx = 0, xy = 0, yy = 0;
    for (int j = 1; j < grid->height; j++)
        for (int i = 1; i < grid->width; i++) {
            const float *flux = &topology->flux[j * grid->width + i];
            const double x = (*flux - flux[-1]) / grid->steps[0][0],
                         y = (*flux - flux[-grid->width]) / grid->steps[1][1];
            if (isnan(x + y))
                continue;
            xx += x * x;
            xy += x * y;
            yy += y * y;
        }

    const double angle = atan2(2 * xy, xx - yy) / 2, sense = cos(angle) + 2 * sin(angle) < 0 ? -1 : 1;
    direction[0] = sense * cos(angle);
    direction[1] = sense * sin(angle);
}
