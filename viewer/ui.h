/* The widgets and drawing that the viewer takes from Dear ImGui. Lengths are in the window's coordinates. */
#ifndef FR_VIEWER_UI_H
#define FR_VIEWER_UI_H

#include "colours.h"

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

struct GLFWwindow;

typedef struct {
    float x, y, width, height; /* y grows downwards */
} fr_rect;

#define FR_INK FR_RGB(228, 231, 238)
#define FR_DIM_INK FR_RGB(146, 153, 168)
#define FR_WARNING_INK FR_RGB(255, 190, 92)

/* Set the window's own callbacks first; they are still called. */
void fr_ui_start(struct GLFWwindow *window, float scale);
void fr_ui_stop(void);
void fr_ui_begin_frame(void);
void fr_ui_end_frame(void);
bool fr_ui_is_typing(void);
float fr_ui_line_height(void);

void fr_ui_begin_panel(fr_rect rect);
void fr_ui_end_panel(void);
void fr_ui_begin_disabled(bool disabled);
void fr_ui_end_disabled(void);
void fr_ui_heading(const char *text);
void fr_ui_text(fr_colour colour, const char *text);
/* A name on the left of a line, and its value on the right. */
void fr_ui_pair(const char *name, const char *value);
void fr_ui_gap(void);
/* Shown while the pointer rests on the last widget. */
void fr_ui_help(const char *text);
/* Button `index` of a row of `count`. */
bool fr_ui_button(const char *label, int index, int count, bool lit);
bool fr_ui_log_slider(const char *id, double *value, double min, double max);
void fr_ui_progress(double share);
bool fr_ui_begin_menu(const char *id, const char *shown);
bool fr_ui_menu_item(const char *label, bool chosen);
void fr_ui_end_menu(void);

/* Drawing under the panels. An anchor of 0, 0.5 or 1 puts the text's start, middle or end at the point. */
void fr_ui_draw_text(float x, float y, float anchor_x, float anchor_y, fr_colour colour, const char *text);
void fr_ui_draw_line(float x0, float y0, float x1, float y1, fr_colour colour);
void fr_ui_draw_gradient(fr_rect rect, fr_colour top, fr_colour bottom);

#ifdef __cplusplus
}
#endif
#endif
