/* A frame's mesh as VTK's formats list it. */
#ifndef FR_STORE_VTK_GRID_H
#define FR_STORE_VTK_GRID_H

#include "store/frame.h"

typedef struct {
    size_t node_count, corner_count;
    double (*nodes)[3];
    int *corners, *starts; /* the second has one more than the cells */
    uint8_t *types;
    double *converted; /* room for a field at the nodes, if those are not in our order */
} fr_vtk_grid;

/* What it does not borrow from the mesh lies in the pool. */
FR_MUST_CHECK fr_status fr_vtk_grid_init(fr_vtk_grid *grid, const fr_frame *frame, fr_pool *pool, fr_error *err);
/* Lends one of the frame's arrays at the grid's nodes. */
FR_MUST_CHECK fr_status fr_vtk_grid_fetch(const fr_vtk_grid *grid, const fr_frame *frame, const fr_frame_array *array,
                                          const double **values, fr_error *err);

#endif
