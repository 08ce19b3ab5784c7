/* VTK's XML format for unstructured grids. */
#ifndef FR_STORE_VTU_H
#define FR_STORE_VTU_H

#include "mesh/mesh.h"

#include <stdio.h>

typedef struct {
    const char *name; /* an identifier, so it needs no escaping */
    int components;
    bool at_nodes; /* too */
} fr_vtu_array;

typedef struct {
    const fr_mesh *mesh;
    double time;
    const fr_vtu_array *arrays;
    int array_count;
    /* Lends an array's values until the next call, so that only one is held at a time. */
    fr_status (*fetch)(void *context, const char *name, const double **values, fr_error *err);
    void *context;
    /* If this is not NULL, each cell is written in its second-order form, with nodes of its own. */
    fr_status (*fetch_at_nodes)(void *context, const char *name, const double **values, fr_error *err);
} fr_vtu_desc;

/* The caller checks the stream for errors. */
FR_MUST_CHECK fr_status fr_vtu_print(FILE *file, const fr_vtu_desc *desc, fr_error *err);
FR_MUST_CHECK fr_status fr_vtu_write(const char *path, const fr_vtu_desc *desc, fr_error *err);

#endif
