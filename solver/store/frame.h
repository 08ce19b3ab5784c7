/* A mesh and its fields at one time, as a writer of either format is given them. */
#ifndef FR_STORE_FRAME_H
#define FR_STORE_FRAME_H

#include "mesh/mesh.h"

typedef struct {
    const char *name;
    int components;
    bool at_nodes;            /* too */
    const char *label, *unit; /* each may be NULL */
} fr_frame_array;

/* Lends an array's values until the next call, so that only one is held at a time. */
typedef fr_status fr_frame_fetch(void *context, const char *name, const double **values, fr_error *err);

typedef struct {
    const fr_mesh *mesh; /* it needs no faces */
    int cells;
    double time;
    const char *length_unit, *time_unit; /* each may be NULL */
    const fr_frame_array *arrays;
    int array_count;
    bool is_single, is_compressed;

    fr_frame_fetch *fetch;
    /* If this is not NULL, each cell is written in its second-order form, with nodes of its own. */
    fr_frame_fetch *fetch_at_nodes;
    /* If this is not NULL, an HDF file only gets room for the cells' arrays. This then writes each at its offset. */
    fr_status (*deposit)(void *context, const char *path, const fr_frame_array *arrays, const int64_t *offsets,
                         int count, fr_error *err);
    void *context;
} fr_frame;

#endif
