/* Generates a box as an unstructured mesh, with the patches xmin, xmax, ymin, ymax, zmin and zmax. */
#ifndef FR_MESH_BOX_H
#define FR_MESH_BOX_H

#include "mesh/mesh.h"

/* In 3D, quads stand for hexahedra and triangles for prisms, and the other way round. */
typedef enum { FR_BOX_QUAD, FR_BOX_TRI, FR_BOX_MIXED, FR_BOX_HEX, FR_BOX_TET, FR_BOX_PRISM } fr_box_shape;

_Static_assert(sizeof(fr_box_shape) == sizeof(int), "the parameter registry writes a choice as an int");

typedef struct {
    int dim; /* 1 gives a strip of squares, one cell high and periodic across */
    int cells[3];
    double min[3], max[3];
    bool periodic[3];
    fr_box_shape shape;
    double jitter;   /* interior nodes move by up to this share of a cell */
    int refinements; /* each halves the cells along every axis, so that the new ones nest in the old */
} fr_box;

/* Moves the box's nodes. Those that a refinement adds lie midway between the others. */
typedef struct {
    fr_status (*move)(void *context, double point[3], fr_error *err);
    void *context;
} fr_box_map;

/* The most cells that one square or cube is cut into. */
int fr_box_max_cells_per_square(const fr_box *box);
/* Refuses a box whose halved cells would not nest. */
FR_MUST_CHECK fr_status fr_box_check_refinable(const fr_box *box, fr_error *err);
/* For some cells of a refined box, in rising order: the cells that they lie in, with one refinement less. */
void fr_box_find_parents(const fr_box *box, const fr_global *cells, int count, fr_global *parents);
FR_MUST_CHECK fr_status fr_mesh_box(const fr_box *box, fr_mesh **out, fr_error *err);

/* The squares or cubes from `first` to just before `end`, along each axis. */
typedef struct {
    int first[3], end[3];
} fr_box_block;

int fr_box_count_cells(const fr_box *box);
/* All of them, with the refinements. */
fr_box_block fr_box_all_squares(const fr_box *box);
/* For some cells, in rising order: each one's square or cube, by its index along each axis. */
void fr_box_find_squares(const fr_box *box, const fr_global *cells, int count, int (*squares)[3]);
/* The patches keep the names of their sides, wherever the map takes them. It may be NULL. With a block, the mesh is a
 * window on the box: that block and two layers round it, with the numbers of the whole. */
FR_MUST_CHECK fr_status fr_mesh_mapped_box(const fr_box *box, const fr_box_map *map, const fr_box_block *block,
                                           fr_mesh **out, fr_error *err);

#endif
