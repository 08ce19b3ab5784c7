/* The X and O points of a flux function, which are its saddles and its extrema. */
#ifndef FR_VIEWER_NULLS_H
#define FR_VIEWER_NULLS_H

#include "base/error.h"

enum { FR_MOST_NULLS = 32 };

typedef struct {
    bool is_saddle;
    double at[2], flux;
    double depth; /* how much the function would have to change for the point to go */
} fr_null;

typedef struct {
    fr_null points[FR_MOST_NULLS]; /* the deepest first */
    int count;
} fr_nulls;

/* Row by row, and NaN outside the mesh. */
typedef struct {
    const float *values;
    int size[2];
    bool is_periodic[2];
} fr_flux_grid;

/* It passes over ripples, and over points on a boundary. The places are in pixels, whose centres are at halves. */
FR_MUST_CHECK fr_status fr_nulls_find(const fr_flux_grid *grid, fr_nulls *nulls, fr_error *err);

#endif
