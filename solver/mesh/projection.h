/* Finds the points near a given one. They are sorted along one direction, so that few need to be looked at. */
#ifndef FR_MESH_PROJECTION_H
#define FR_MESH_PROJECTION_H

typedef struct {
    double along;
    int index; /* of the node or the face that the point stands for */
} fr_projection;

/* Two points are at least as far apart as these numbers of theirs. */
double fr_project(const double point[3]);
void fr_sort_projections(fr_projection *list, int count);
/* The position of the first one that is not below `along`; `count` if there is none. */
int fr_first_projection(const fr_projection *list, int count, double along);

#endif
