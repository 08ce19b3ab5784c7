/* Cells divided at their corners. Finite volumes on these subcells have about the waves of a Galerkin method on the
 * cells, the shortest too, and so can precondition it. */
#ifndef FR_MESH_SUBCELLS_H
#define FR_MESH_SUBCELLS_H

#include "mesh/aggregates.h"

/* The subcells of a cell follow one another, and have equal volumes. Cells are in the part's `nearby` order, and
 * `parent` is as for fr_aggregates_of_cells, with a cell's first subcell. Free the pool after a failure too. */
FR_MUST_CHECK fr_status fr_subcells_of_cells(const fr_part *part, fr_aggregates *subcells, fr_error *err);

/* The points at which a cell's subcells sample its polynomial, in the coordinates of cell_basis.h. The basis is
 * orthonormal over them too, if the cell is not distorted. */
typedef struct {
    int count;
    double xi[FR_MAX_CORNERS][3];
} fr_subcell_points;
FR_MUST_CHECK fr_status fr_subcell_points_find(const fr_mesh *mesh, int cell, fr_subcell_points *points, fr_error *err);

#endif
