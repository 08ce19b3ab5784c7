/* A figure for a paper, as PDF, SVG or PNG. */
#ifndef FR_VIEWER_PAPER_H
#define FR_VIEWER_PAPER_H

#include "ui/charts.h"
#include "ui/figure.h"

typedef struct {
    const char *path; /* its ending names the format */
    fr_look look;
    int width, height;     /* in the canvas's units, of which 120 make an inch; 0 where it chooses */
    const fr_chart *chart; /* to draw in the place of the pictures, or NULL */
} fr_paper;

FR_MUST_CHECK fr_status fr_paper_check_name(const char *path, fr_error *err);
FR_MUST_CHECK fr_status fr_paper_save(const fr_paper *paper, const fr_figure *figure, fr_error *err);

#endif
