/* A 2D mesh, or what a camera sees of a 3D one: finding the cell at a point, and drawing contours. */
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
    fr_array points, centres, offsets, corners;
    double min[3], max[3];
} fr_mesh_arrays;

/* Of an answer to `mesh`, from which they are borrowed. */
FR_MUST_CHECK fr_status fr_mesh_arrays_of(const fr_packet *mesh, fr_mesh_arrays *arrays, fr_error *err);

enum { FR_MOST_SHADE = 15 };

typedef struct {
    int cells, polygons, nodes, bins[2];
    bool is_line;
    double min[2], max[2];
    float (*points)[2];   /* as shares too */
    int *start, *ring;    /* polygon i has the nodes ring[start[i] .. start[i + 1]), and covers those before it */
    int *cell_of, *shade; /* by polygon; these two and the next are NULL for a 2D mesh, whose polygons are its cells */
    double (*places)[3];
    double *centre_x;
    float *bin_edges[2];
    int *bin_start, *bin_cells;
    float *node_values, *ring_weights; /* the second is like `ring`: the cell's share in the value at that node */
    fr_pool pool;
} fr_surface;

/* Free the surface after a failure too. */
FR_MUST_CHECK fr_status fr_surface_init(fr_surface *surface, const fr_packet *mesh, fr_error *err);
/* Makes the polygons findable. */
FR_MUST_CHECK fr_status fr_surface_index(fr_surface *surface, fr_error *err);
void fr_surface_free(fr_surface *surface);

void fr_surface_share(const fr_surface *surface, const double point[2], float share[2]);
/* -1 outside the mesh. */
int fr_surface_cell_at(const fr_surface *surface, const double point[2]);
/* Likewise, with the place in the mesh that is seen there. */
int fr_surface_pick(const fr_surface *surface, const double point[2], double place[3]);
/* Adds the lines on which a field, given by cell, is an odd multiple of half the spacing. */
void fr_surface_contours(fr_surface *surface, const float *values, double spacing, fr_segments *lines);

#endif
