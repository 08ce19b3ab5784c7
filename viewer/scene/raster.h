/* A grid of pixels over a surface, each of which knows its place in a polygon. It is made when the camera moves, and a
 * frame is then one pass over it, which is fast with no help from a GPU. */
#ifndef FR_VIEWER_RASTER_H
#define FR_VIEWER_RASTER_H

#include "scene/spline.h"

/* Pixel (i, j) has its centre at (i + 0.5, j + 0.5), and j grows upwards. The axes are at right angles. */
typedef struct {
    int width, height;
    double origin[2], steps[2][2]; /* the lower left corner, and a pixel's two sides, on the surface */
} fr_grid;

void fr_grid_to_surface(const fr_grid *grid, const double pixel[2], double point[2]);
void fr_grid_to_pixel(const fr_grid *grid, const double point[2], double pixel[2]);
/* Likewise for a direction. */
void fr_grid_stride(const fr_grid *grid, const double vector[2], double pixels[2]);
bool fr_grids_agree(const fr_grid *a, const fr_grid *b);

typedef struct {
    int pixel;
    fr_spot spot;
} fr_sample;

/* Zero is an empty one. */
typedef struct {
    fr_grid grid;
    int *owners;        /* by pixel: the polygon that is seen there, or -1 */
    fr_sample *samples; /* polygon i has samples[start[i] .. start[i + 1]) */
    int *start, polygons;
    size_t capacity;
} fr_raster;

/* Replaces the raster. After a failure it is empty. */
FR_MUST_CHECK fr_status fr_raster_make(fr_raster *raster, const fr_surface *surface, const fr_grid *grid,
                                       fr_error *err);
void fr_raster_free(fr_raster *raster);
/* Writes the spline's values to the pixels that the surface covers. With `by_cell`, each cell is flat. */
void fr_raster_fill(const fr_raster *raster, const fr_spline *spline, bool by_cell, fr_channels *pixels);

static inline size_t fr_pixel_count(const fr_grid *grid)
{
    return (size_t)grid->width * (size_t)grid->height;
}

#endif
