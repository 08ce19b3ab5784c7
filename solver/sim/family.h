/* Turns a cell's state into its children's, and back. Each keeps the integral of every conserved variable. A cell's row
 * has its means, and then any slopes. */
#ifndef FR_SIM_FAMILY_H
#define FR_SIM_FAMILY_H

#include "mesh/mesh.h"
#include "models/model.h"

/* One time level, on the cells of a rank's piece of the old mesh. */
typedef struct {
    const fr_model *model;
    const fr_mesh *old, *fresh; /* the second is a whole mesh */
    int coefficients, children;
    const double *rows;
} fr_family_source;

/* The children are the new mesh's cells from `first` on. *limit is the share of the slopes that they get. If it is NaN,
 * it is found and set; all time levels should have the newest one's, so that their differences stay smooth. */
FR_MUST_CHECK fr_status fr_family_split(const fr_family_source *source, int cell, int first, double *limit,
                                        double *rows, fr_error *err);
/* The children are the piece's cells from `first` on, and `parent` is the new mesh's. */
FR_MUST_CHECK fr_status fr_family_merge(const fr_family_source *source, int first, int parent, double *row,
                                        fr_error *err);

#endif
