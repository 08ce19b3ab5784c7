/* Coarser meshes for multigrid. Their cells are aggregates of a rank's own cells, and their sides are sums of faces. */
#ifndef FR_MESH_AGGREGATES_H
#define FR_MESH_AGGREGATES_H

#include "mesh/part.h"

/* All the faces between an aggregate and one neighbour, or those with a like normal on one boundary or cut. */
typedef struct {
    int other;      /* the aggregate across it; -1 at a boundary, another rank or a rotation */
    int side;       /* one of the mesh's that it is made of */
    int corner;     /* between subcells: that of the cell across the side */
    double area[3]; /* along the outward normal */
} fr_link;

typedef struct {
    int count;
    int *start; /* aggregate i has links[start[i] .. start[i + 1]) */
    fr_link *links;
    double *volumes;
    int *parent; /* for each cell of the finer level: its aggregate */
    fr_pool pool;
} fr_aggregates;

/* Room for so many aggregates and links. */
FR_MUST_CHECK fr_status fr_aggregates_allocate(fr_aggregates *aggregates, int count, int links, fr_error *err);
/* Each own cell as an aggregate, in the part's `nearby` order. Here `parent` is for each cell of the part's mesh, and
 * -1 for another rank's. Free the pool after a failure too, as for the next. */
FR_MUST_CHECK fr_status fr_aggregates_of_cells(const fr_part *part, fr_aggregates *cells, fr_error *err);
/* Aggregates that are about twice as wide as `fine`, in its order. Flat cells are joined across their largest faces. */
FR_MUST_CHECK fr_status fr_aggregates_coarsen(const fr_part *part, const fr_aggregates *fine, fr_aggregates *coarse,
                                              fr_error *err);

double fr_aggregate_surface(const fr_aggregates *aggregates, int aggregate);
/* The width that a box with its links and volume would have, along a unit vector. */
double fr_aggregate_width(const fr_aggregates *aggregates, int aggregate, const double direction[3]);
/* Whether most of its surface faces along one line, as that of a rectangle with sides of 4 to 1 does. */
bool fr_aggregate_is_flat(const fr_aggregates *aggregates, int aggregate);
/* No two linked aggregates get the same colour. Returns the count of colours. */
int fr_aggregates_colour(const fr_aggregates *aggregates, int *colour_of);

#endif
