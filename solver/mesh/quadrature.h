/* Rules of degree three on faces and in cells of any shape, which follow curved edges. */
#ifndef FR_MESH_QUADRATURE_H
#define FR_MESH_QUADRATURE_H

#include "mesh/mesh.h"

enum { FR_MAX_FACE_POINTS = 4, FR_MAX_CONE_POINTS = 2 * FR_MAX_FACE_POINTS };

typedef struct {
    double at[3];   /* from the face's centre */
    double area[3]; /* its share of the vector area, which leaves the left cell */
} fr_face_point;

typedef struct {
    double at[3]; /* from the cell's centre */
    double volume;
} fr_cell_point;

/* Both return the count of points, which depends on the dimension alone. */
int fr_face_rule(const fr_mesh *mesh, const fr_face *face, fr_face_point points[FR_MAX_FACE_POINTS]);
/* In the cone between a side and its cell's centre. A cell is the sum of its cones. */
int fr_cone_rule(const fr_mesh *mesh, int side, fr_cell_point points[FR_MAX_CONE_POINTS]);

/* Where a node of a cell's second-order form is. */
void fr_quadratic_node(const fr_mesh *mesh, int cell, int node, double at[3]);
/* Makes the sizes, normals and centres of a finished mesh those that these rules give, with faces that are curved or
 * warped. */
FR_MUST_CHECK fr_status fr_mesh_curve(fr_mesh *mesh, fr_error *err);
/* The cells' part of that, from the faces as they are. */
FR_MUST_CHECK fr_status fr_mesh_measure_by_faces(fr_mesh *mesh, fr_error *err);

#endif
