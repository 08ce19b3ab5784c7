/* The widgets and drawing that the viewer takes from Dear ImGui. Lengths are in the window's coordinates. */
#ifndef FR_VIEWER_UI_H
#define FR_VIEWER_UI_H

#include "scene/colours.h"
#include "scene/rect.h"

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

struct GLFWwindow;

typedef struct {
    float width, height; /* in the window's units */
    float scale;         /* of text and widgets */
    float pixels;        /* of the framebuffer, per unit of the window */
} fr_display;

#define FR_INK FR_RGB(228, 231, 238)
#define FR_DIM_INK FR_RGB(146, 153, 168)
#define FR_FAINT_INK FR_RGB(62, 68, 82)
#define FR_WARNING_INK FR_RGB(255, 190, 92)

/* Set the window's own callbacks first; they are still called. */
void fr_ui_start(struct GLFWwindow *window);
/* Between frames. Fonts are drawn anew for the scale, and for the framebuffer's pixels per unit of the window. */
void fr_ui_set_scale(float scale, float pixels);
float fr_ui_scale(void);
void fr_ui_stop(void);
/* Call it for each key press. Dear ImGui before 1.87 would miss one that is over within a frame. */
void fr_ui_note_key(int key);
void fr_ui_begin_frame(void);
void fr_ui_end_frame(void);
bool fr_ui_is_typing(void);
bool fr_ui_has_popup(void);
float fr_ui_text_width(const char *text);
float fr_ui_line_height(void);

/* A height of 0 fits the content, and centres the panel on y. */
void fr_ui_begin_panel(const char *id, fr_rect rect);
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
/* `format` shows the value, as in printf. */
bool fr_ui_slider(const char *id, double *value, double min, double max, bool logarithmic, const char *format);
/* A label, and a box that returns true when a new text has been entered. */
bool fr_ui_entry(const char *label, char *text, int size);
/* Puts the next widget in the right half of the line. */
void fr_ui_label(const char *label);
bool fr_ui_section(const char *title, bool open_at_first);
void fr_ui_push_id(const char *id);
void fr_ui_pop_id(void);
void fr_ui_tooltip(const char *text);
bool fr_ui_begin_menu(const char *id, const char *shown);
bool fr_ui_menu_item(const char *label, bool chosen);
void fr_ui_end_menu(void);

/* Drawing under the panels. An anchor of 0, 0.5 or 1 puts the text's start, middle or end at the point. */
void fr_ui_draw_text(float x, float y, float anchor_x, float anchor_y, fr_colour colour, const char *text);
void fr_ui_draw_line(float x0, float y0, float x1, float y1, fr_colour colour);
void fr_ui_draw_path(const float (*points)[2], int count, fr_colour colour, float width);
void fr_ui_draw_ring(float x, float y, float radius, fr_colour colour, float width);
void fr_ui_begin_clip(fr_rect rect);
void fr_ui_end_clip(void);
void fr_ui_draw_gradient(fr_rect rect, fr_colour top, fr_colour bottom);

#ifdef __cplusplus
}
#endif
#endif
