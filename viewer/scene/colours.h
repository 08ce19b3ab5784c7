/* Colour maps whose lightness changes evenly, so that equal steps in a field look equal, and the inks of each look. */
#ifndef FR_VIEWER_COLOURS_H
#define FR_VIEWER_COLOURS_H

#include "base/view.h"

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef uint32_t fr_colour; /* the bytes red, green, blue, alpha */
#define FR_RGB(r, g, b) ((fr_colour)(r) | (fr_colour)(g) << 8 | (fr_colour)(b) << 16 | 0xff000000U)

/* From 0 to 1. */
static inline float fr_channel(fr_colour colour, int index)
{
    return (float)(colour >> 8 * index & 0xff) / 255;
}

static inline fr_colour fr_veiled(fr_colour colour, double opacity)
{
    return (colour & 0xffffffU) | (fr_colour)(255 * opacity) << 24;
}

/* `share` runs from 0 to 1. The map is not FR_AUTO_MAP. */
fr_colour fr_colour_at(fr_colour_map map, double share);

enum { FR_CURVE_INKS = 4 };

typedef struct {
    fr_colour ground, plot_ground, panel, control, hovered, accent;
    fr_colour text, dim, faint, warning, alarm;
    fr_colour curves[FR_CURVE_INKS], old_curve;
    fr_colour sides[2], separatrix, contour, halo, streak; /* over a picture; a halo sets lines off from any colour */
    fr_colour ropes[FR_CURVE_INKS];
    fr_colour_map signed_map, unsigned_map;
} fr_inks;

extern const fr_inks fr_looks[FR_LOOKS];

#ifdef __cplusplus
}
#endif
#endif
