/* Contours as line segments, for figures that are drawn with vectors. The window's are painted pixel by pixel. */
#ifndef FR_VIEWER_CONTOURS_H
#define FR_VIEWER_CONTOURS_H

#include "scene/texels.h"

/* Its ends are in pixels, and the function grows to its left. */
typedef void fr_segment_taker(void *context, const double from[2], const double to[2]);

/* Of the texels' FR_TEXEL_LINES, where it is `level`; with NaN, where it is any whole number. It looks at every
 * `stride`th pixel. */
void fr_contours_trace(const fr_texels *texels, int stride, double level, fr_segment_taker *take, void *context);

#endif
