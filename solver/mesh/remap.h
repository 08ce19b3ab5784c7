/* Carries the means of some variables from one mesh's cells to any other cell, conservatively. Within each of its own
 * cells, a variable is a linear function whose slope is limited by the cells that touch it. */
#ifndef FR_MESH_REMAP_H
#define FR_MESH_REMAP_H

#include "mesh/overlap.h"

enum { FR_MAX_REMAPPED = 128 };

typedef struct {
    const fr_mesh *mesh; /* it needs only its corners */
    int width;
    const double *rows;                                            /* by cell */
    bool (*is_admissible)(const void *context, const double *row); /* as the mean of any such rows must be too */
    const void *context;
    double period[3]; /* 0 along an axis in which the data do not repeat */
} fr_remap_source;

typedef struct {
    fr_remap_source source; /* all that it points to is borrowed */
    fr_bounds *bounds;
    double (*centres)[3];
    double *gradients; /* by cell, then by axis, then by variable */
    fr_box_tree tree;
} fr_remap;

FR_MUST_CHECK fr_status fr_remap_init(fr_remap *remap, const fr_remap_source *source, fr_pool *pool, fr_error *err);
/* At a point or, outside the cells, near it. */
void fr_remap_at(const fr_remap *remap, const double point[3], double *row);

/* The means, over a cell, of the functions and of their gradients. */
typedef struct {
    double row[FR_MAX_REMAPPED], gradient[3][FR_MAX_REMAPPED];
} fr_remapped;

/* Over as much of the cell as is covered. Returns false if none of it is, and no cell of the source is beside it. */
bool fr_remap_to_cell(const fr_remap *remap, const fr_mesh *mesh, int cell, fr_remapped *means);

#endif
