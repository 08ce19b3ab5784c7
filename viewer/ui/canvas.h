/* Text and lines, which go to the window under its panels or, for a figure, to Cairo's paper. */
#ifndef FR_VIEWER_CANVAS_H
#define FR_VIEWER_CANVAS_H

#include "ui/ui.h"

#include <cairo.h>

/* Sends all drawing there, in that look, until it is called with NULL. */
void fr_canvas_use_paper(cairo_t *paper, fr_look look);
/* NULL for the window. */
cairo_t *fr_canvas_paper(void);

const fr_inks *fr_inks_in_use(void);
/* The scale of text and lines, and the height of a line of text. */
float fr_canvas_scale(void);
float fr_em(void);
float fr_text_width(const char *text);
/* Cuts a text short with an ellipsis, until it fits. */
void fr_text_fit(char *text, float width);

/* An anchor of 0, 0.5 or 1 puts the text's start, middle or end at the point. */
void fr_draw_text(float x, float y, float anchor_x, float anchor_y, fr_colour colour, const char *text);
/* Likewise on a patch of the halo's colour, so that it can be read over a picture. */
void fr_draw_tag(float x, float y, float anchor_x, float anchor_y, fr_colour colour, const char *text);
/* In the window alone: wrapped to a box's width, and in its middle. */
void fr_draw_paragraph(fr_font font, fr_rect box, fr_colour colour, const char *text);
/* A thin one, which is level or upright. */
void fr_draw_rule(float x0, float y0, float x1, float y1, fr_colour colour);
void fr_draw_path(const float (*points)[2], int count, fr_colour colour, float width);
void fr_draw_ring(float x, float y, float radius, fr_colour colour, float width);
void fr_draw_gradient(fr_rect rect, fr_colour top, fr_colour bottom);
void fr_begin_clip(fr_rect rect);
void fr_end_clip(void);

void fr_paper_set_colour(cairo_t *paper, fr_colour colour);

#endif
