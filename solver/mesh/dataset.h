/* Named arrays on cells from any source. The cells have only their corners, and need not fit one another. */
#ifndef FR_MESH_DATASET_H
#define FR_MESH_DATASET_H

#include "base/list.h"
#include "mesh/mesh.h"

typedef struct {
    const char *name;
    int components;
    double *values; /* by cell; NULL for an array that was not wanted */
} fr_named_array;

/* Zero is an empty one. */
typedef struct {
    fr_mesh *mesh; /* in 1D its cells are lines */
    FR_LIST_OF(fr_named_array) arrays;
    bool is_from_run;
    fr_pool pool;
} fr_dataset;

void fr_dataset_free(fr_dataset *data);
/* NULL if there is none. */
fr_named_array *fr_dataset_find(const fr_dataset *data, const char *name);
/* Gives room for its values, unless it has no components. The pointer holds until the next one is added. */
FR_MUST_CHECK fr_status fr_dataset_add(fr_dataset *data, const char *name, int components, fr_named_array **array,
                                       fr_error *err);
/* Makes lines of a single row of quads, which is how a case in 1D is stored. Any other mesh stays. */
void fr_dataset_flatten_strip(fr_dataset *data);

/* Gives it the corners of a mesh. */
FR_MUST_CHECK fr_status fr_dataset_copy_cells(fr_dataset *data, const fr_mesh *mesh, fr_error *err);

/* Tells a reader how many components the field of a name has, or 0 if its values are not wanted. */
typedef struct {
    int (*components_of)(const void *context, const char *name);
    const void *context;
} fr_array_choice;

/* In read/vtu_dataset.c. Free the data after a failure too. */
FR_MUST_CHECK fr_status fr_dataset_read_vtu(const char *path, const fr_array_choice *choice, fr_dataset *data,
                                            fr_error *err);

/* Cells as VTK lists them. The numbers are not checked yet. */
typedef struct {
    size_t points, cells, corners;
    const double *at, *connectivity, *ends, *types;
} fr_vtk_lists;

/* Makes the mesh of those cells that have the most dimensions. */
FR_MUST_CHECK fr_status fr_dataset_take_cells(fr_dataset *data, const fr_vtk_lists *lists, fr_error *err);
/* After that: an array that has a tuple for each of the listed cells or, `at_points`, for each point. A cell then gets
 * the mean of its corners, unless it has an array of that name already. */
FR_MUST_CHECK fr_status fr_dataset_take_array(fr_dataset *data, const fr_named_array *listed, bool at_points,
                                              fr_error *err);

#endif
