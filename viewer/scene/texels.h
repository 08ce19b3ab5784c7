/* A picture's pixels as numbers, to which the painter gives colours. */
#ifndef FR_VIEWER_TEXELS_H
#define FR_VIEWER_TEXELS_H

#include "scene/raster.h"

/* All are 0 outside the mesh, so that their means divided by that of the cover are right at its edge. */
enum {
    FR_TEXEL_COLOUR, /* the place in the colour map, from 0 to 1 */
    FR_TEXEL_LINES,  /* a function that is a whole number on each line */
    FR_TEXEL_STREAK,
    FR_TEXEL_COVER
};

enum {
    FR_MARK_EDGE,  /* 1 where a cell's neighbour begins */
    FR_MARK_HATCH, /* how far the limiter acts */
    FR_MARK_SHADE,
    FR_MARK_DEPTH /* from 0 at the eye to 1 */
};

/* Zero is an empty one. */
typedef struct {
    fr_grid grid;
    fr_channels *values, *marks;
    bool has_marks;
} fr_texels;

#endif
