/* Colour maps whose lightness changes evenly, so that equal steps in a field look equal. */
#ifndef FR_VIEWER_COLOURS_H
#define FR_VIEWER_COLOURS_H

#include <stdint.h>

typedef uint32_t fr_colour; /* the bytes red, green, blue, alpha */
#define FR_RGB(r, g, b) ((fr_colour)(r) | (fr_colour)(g) << 8 | (fr_colour)(b) << 16 | 0xff000000U)

typedef enum { FR_SEQUENTIAL, FR_DIVERGING, FR_COLOUR_MAPS } fr_colour_map;

/* `share` runs from 0 to 1. */
fr_colour fr_colour_at(fr_colour_map map, double share);

#endif
