/* Axes and curves. */
#ifndef FR_VIEWER_PLOT_H
#define FR_VIEWER_PLOT_H

#include "ui/canvas.h"

#include <stddef.h>

typedef struct {
    fr_rect box;
    double low[2], high[2];
} fr_plot;

typedef struct {
    const double *x, *y;
    const float *narrow_x, *narrow_y; /* in the place of those */
    size_t count;
    double offset;    /* taken off each y */
    double factor;    /* by which it is then multiplied; 0 stands for 1 */
    bool logarithmic; /* the decimal logarithm of its magnitude is drawn */
} fr_curve;

/* Of a row: its place, its value as the run has it, and its height as it is drawn. */
double fr_curve_x(const fr_curve *curve, size_t row);
double fr_curve_value(const fr_curve *curve, size_t row);
double fr_curve_y(const fr_curve *curve, size_t row);

/* A plot with no vertical range yet. */
fr_plot fr_plot_over(fr_rect box, double from, double to);
/* Widens the vertical range to hold the part of a curve that is in sight, and then by a margin. */
void fr_plot_include(fr_plot *plot, const fr_curve *curve);
void fr_plot_include_value(fr_plot *plot, double y);
void fr_plot_pad(fr_plot *plot);

float fr_plot_x(const fr_plot *plot, double x);
float fr_plot_y(const fr_plot *plot, double y);
/* A ground, for a plot that has no picture under it. */
void fr_plot_ground(const fr_plot *plot);
/* A thin line round a box. */
void fr_plot_outline(fr_rect box);
void fr_plot_axes(const fr_plot *plot);
/* x must grow along the curve. A value that is not finite leaves a gap. */
void fr_plot_curve(const fr_plot *plot, const fr_curve *curve, fr_colour colour, float width);
void fr_plot_dots(const fr_plot *plot, const fr_curve *curve, fr_colour colour, float size);
/* A scale beside a box, with its labels to the left (side -1) or the right (side 1) of x. */
void fr_plot_scale(fr_rect box, float x, float side, double low, double high, bool logarithmic);

#endif
