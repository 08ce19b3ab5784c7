/* Values on some of a mesh's boundary faces, as CSV and as VTU. */
#ifndef FR_STORE_SURFACE_H
#define FR_STORE_SURFACE_H

#include "mesh/mesh.h"

/* A boundary face apart from its mesh, with the whole mesh's numbers. */
typedef struct {
    fr_global id, nodes[FR_MAX_FACE_NODES];
    double corners[FR_MAX_FACE_NODES][3], centre[3], normal[3], area;
    int patch, corner_count;
} fr_surface_face;

fr_surface_face fr_surface_face_of(const fr_mesh *mesh, int face);

typedef struct {
    const fr_mesh *mesh; /* or any piece of it, for its dimension and its boundaries' names */
    int rows, columns;
    const fr_surface_face *faces; /* per row */
    const char *const *names;     /* identifiers */
    double *values;               /* column after column */
} fr_surface_table;

static inline double *fr_surface_column(const fr_surface_table *table, int column)
{
    return table->values + (size_t)column * (size_t)table->rows;
}

/* Its first column has the boundaries' names. */
FR_MUST_CHECK fr_status fr_surface_write_csv(const char *path, const fr_surface_table *table, fr_error *err);
/* The array `boundary` numbers them. */
FR_MUST_CHECK fr_status fr_surface_write_vtu(const char *path, const fr_surface_table *table, double time,
                                             fr_error *err);

#endif
