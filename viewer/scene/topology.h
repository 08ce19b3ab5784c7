/* How the field lines of a 2D frame are connected: their X and O points, and the two sides that they come from. */
#ifndef FR_VIEWER_TOPOLOGY_H
#define FR_VIEWER_TOPOLOGY_H

#include "scene/nulls.h"
#include "scene/raster.h"

enum { FR_VALUE_CHANNEL, FR_FLUX_CHANNEL, FR_FLOW_CHANNEL /* and the next */ };

/* Zero is an empty one. */
typedef struct {
    fr_raster raster; /* a coarse one, over the whole mesh */
    fr_channels *pixels;
    float *flux;
    fr_nulls nulls; /* on the surface */
} fr_topology;

/* The spline has a flux function in FR_FLUX_CHANNEL. Free the topology whenever the surface changes. */
FR_MUST_CHECK fr_status fr_topology_sample(fr_topology *topology, const fr_spline *spline, fr_error *err);
void fr_topology_free(fr_topology *topology);

/* These two take the samples of that spline. */
FR_MUST_CHECK fr_status fr_topology_find_nulls(fr_topology *topology, const fr_spline *spline, fr_error *err);
/* The direction along which the flux changes most. It grows that way on one side of a sheet, and falls on the other. */
void fr_topology_find_sides(const fr_topology *topology, double direction[2]);

#endif
