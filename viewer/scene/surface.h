/* A 2D mesh, or what a camera sees of a 3D one, and the polygon that lies at a point of it. */
#ifndef FR_VIEWER_SURFACE_H
#define FR_VIEWER_SURFACE_H

#include "base/pool.h"
#include "control/client.h"

typedef struct {
    fr_array points, centres, offsets, corners;
    double min[3], max[3];
} fr_mesh_arrays;

/* Of an answer to `mesh`, from which they are borrowed. */
FR_MUST_CHECK fr_status fr_mesh_arrays_of(const fr_packet *mesh, fr_mesh_arrays *arrays, fr_error *err);

enum { FR_MOST_CORNERS = 32 };

/* Its polygons are convex, and go round anticlockwise. */
typedef struct {
    int cells, polygons, nodes;
    bool is_line, is_periodic[2];
    double min[2], max[2];
    double (*points)[2], (*centres)[2];
    int *start, *ring; /* polygon i has the nodes ring[start[i] .. start[i + 1]), and covers those before it */
    double *centre_x;  /* of a line's cells */

    /* NULL for a 2D mesh, whose polygons are its cells. */
    int *cell_of;
    float *shade; /* by polygon: how far it stands back, from 0 on the slice to 1 */
    double (*places)[3];

    int bins[2];
    double *bin_edges[2];
    int *bin_start, *bin_polygons;
    fr_pool pool;
} fr_surface;

/* Free the surface after a failure too. */
FR_MUST_CHECK fr_status fr_surface_init(fr_surface *surface, const fr_packet *mesh, fr_error *err);
/* Makes the polygons findable. */
FR_MUST_CHECK fr_status fr_surface_index(fr_surface *surface, fr_error *err);
void fr_surface_free(fr_surface *surface);

/* These give -1 outside the mesh. */
int fr_surface_polygon_at(const fr_surface *surface, const double point[2]);
int fr_surface_cell_at(const fr_surface *surface, const double point[2]);
/* The cell, with the place in the mesh that is seen there. */
int fr_surface_pick(const fr_surface *surface, const double point[2], double place[3]);
/* Of a view of a volume: the place in a polygon's plane that is seen at a point. Returns false if it is seen edge on.
 */
bool fr_surface_place(const fr_surface *surface, int polygon, const double point[2], double place[3]);

static inline int fr_cell_of(const fr_surface *surface, int polygon)
{
    return surface->cell_of ? surface->cell_of[polygon] : polygon;
}

static inline double fr_cross2(const double a[2], const double b[2])
{
    return a[0] * b[1] - a[1] * b[0];
}

#endif
