/* A 2D mesh as the viewer works on it: finding the cell at a point, and drawing contours. */
#ifndef FR_VIEWER_SURFACE_H
#define FR_VIEWER_SURFACE_H

#include "base/pool.h"
#include "control/client.h"

/* Pairs of points, as shares of the mesh's bounding box, so that floats lose nothing on a mesh far from the origin. */
typedef struct {
    float (*points)[2];
    int count, capacity;
} fr_segments;

void fr_segments_add(fr_segments *segments, const float from[2], const float to[2]);

typedef struct {
    int cells, nodes, bins[2];
    bool is_line;
    double min[2], max[2];
    float (*points)[2]; /* as shares too */
    int *start, *ring;  /* cell i has the nodes ring[start[i] .. start[i + 1]) */
    double *centre_x;
    int *bin_start, *bin_cells;
    float *node_values, *node_weights;
    fr_pool pool;
} fr_surface;

/* Free the surface after a failure too. */
FR_MUST_CHECK fr_status fr_surface_init(fr_surface *surface, const fr_packet *mesh, fr_error *err);
void fr_surface_free(fr_surface *surface);

void fr_surface_share(const fr_surface *surface, const double point[2], float share[2]);
/* -1 outside the mesh. */
int fr_surface_cell_at(const fr_surface *surface, const double point[2]);
/* Adds the lines on which a field, given by cell, is an odd multiple of half the spacing. */
void fr_surface_contours(fr_surface *surface, const float *values, double spacing, fr_segments *lines);

#endif
