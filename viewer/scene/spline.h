/* Turns values by cell into a smooth function on a surface.
 *
 * Lines from a polygon's centre to the middles of its edges cut it into a quad at each corner, on which the function is
 * biquadratic. On a regular grid that is the quadratic B-spline. On any mesh it is continuous, has no new extremum to
 * speak of, and gives a linear field back. */
#ifndef FR_VIEWER_SPLINE_H
#define FR_VIEWER_SPLINE_H

#include "scene/surface.h"

#include <stdint.h>

/* Four fields go through together, for the cost of one. */
enum { FR_CHANNELS = 4 };
typedef float fr_channels __attribute__((vector_size(FR_CHANNELS * sizeof(float)), aligned(sizeof(float))));

/* Where a channel's values by cell are. With no values it is zero. */
typedef struct {
    const float *values;
    int stride;
    bool keeps_slope; /* up to the boundary, so that its contours do not hook there; others level off */
} fr_channel_source;

/* A point in a polygon: the corner whose quad holds it, and its coordinates there, from the centre outwards. */
typedef struct {
    uint16_t corner, u, v;
} fr_spot;

typedef struct {
    int neighbour;       /* beyond the edge from this corner to the next, or -1 */
    float across, along; /* the edge's middle, by the way to that neighbour's centre and along the edge */
    float weight;        /* of the polygon's value at this corner's node */
    bool is_outer;       /* the polygons at that node lie to one side of it */
} fr_corner;

typedef struct {
    const fr_surface *surface; /* borrowed */
    fr_corner *corners;        /* like the surface's `ring` */
    bool *is_parallelogram;    /* by polygon */
    fr_channels *at_polygons, *at_nodes;
    bool keeps_slope[FR_CHANNELS];
    fr_pool pool;
} fr_spline;

/* Free the spline after a failure too. */
FR_MUST_CHECK fr_status fr_spline_init(fr_spline *spline, const fr_surface *surface, fr_error *err);
void fr_spline_free(fr_spline *spline);
void fr_spline_fit(fr_spline *spline, const fr_channel_source sources[FR_CHANNELS]);

/* A polygon's corners from its centre, made ready for fr_spot_in. */
typedef struct {
    int count;
    double spokes[FR_MOST_CORNERS + 1][2], inverse_areas[FR_MOST_CORNERS];
    bool is_parallelogram;
} fr_fan;

void fr_fan_init(fr_fan *fan, const fr_surface *surface, int polygon);
/* `offset` is from the centre. */
fr_spot fr_spot_in(const fr_fan *fan, const double offset[2]);

/* The control points of the quad at each of a polygon's corners. */
typedef struct {
    fr_channels points[FR_MOST_CORNERS][3][3];
} fr_patch;

void fr_spline_patch(const fr_spline *spline, int polygon, fr_patch *patch);

static inline fr_channels fr_bezier(const fr_channels points[3], float t)
{
    return (1 - t) * (1 - t) * points[0] + 2 * t * (1 - t) * points[1] + t * t * points[2];
}

static inline fr_channels fr_patch_at(const fr_patch *patch, fr_spot spot)
{
    const fr_channels(*net)[3] = patch->points[spot.corner];
    const float u = (float)spot.u * (1.0F / UINT16_MAX), v = (float)spot.v * (1.0F / UINT16_MAX);
    const fr_channels rows[3] = {fr_bezier(net[0], v), fr_bezier(net[1], v), fr_bezier(net[2], v)};
    return fr_bezier(rows, u);
}

/* At a point of a polygon. */
fr_channels fr_spline_at(const fr_spline *spline, int polygon, const double point[2]);

#endif
