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

typedef enum { FR_BODY_FONT, FR_HEADING_FONT, FR_CAPTION_FONT, FR_FONTS } fr_font;
enum { FR_BODY_SIZE = 15, FR_PADDING = 14, FR_SPACING = 5 }; /* at a scale of 1 */

/* Set the window's own callbacks first; they are still called. Without `takes_typing`, no slider becomes a text box. */
void fr_ui_start(struct GLFWwindow *window, bool takes_typing);
/* Between frames. Fonts are drawn anew for the scale, and for the framebuffer's pixels per unit of the window. */
void fr_ui_set_scale(float scale, float pixels);
float fr_ui_scale(void);
void fr_ui_stop(void);
/* Call it for each key press. Dear ImGui before 1.87 would miss one that is over within a frame. */
void fr_ui_note_key(int key);
void fr_ui_begin_frame(fr_look look);
void fr_ui_end_frame(void);
const fr_inks *fr_ui_inks(void);
bool fr_ui_is_typing(void);
bool fr_ui_has_popup(void);

/* With `wrap` 0, the text is one line. */
void fr_ui_measure(fr_font font, const char *text, float wrap, float size[2]);
/* Of a row of buttons, with the gap after it. */
float fr_ui_row_height(void);

/* One that is not `solid` lets what is drawn under the panels show. */
void fr_ui_begin_panel(const char *id, fr_rect rect, bool is_solid);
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
/* Button `index` of a row of `count`. What follows ### in a label names the button, and is not shown. */
bool fr_ui_button(const char *label, int index, int count, bool lit);
/* One at a place of its own. */
bool fr_ui_button_at(const char *label, fr_rect box);
/* A track with no words on it, which its handle would cover. With a `box`, it is at a place of its own. */
bool fr_ui_slider(const char *id, double *value, double min, double max, bool logarithmic, const fr_rect *box);
/* A label, and a box that returns true when a new text has been entered. */
bool fr_ui_entry(const char *label, char *text, int size);
/* Puts the next widget in the right half of the line. */
void fr_ui_label(const char *label);
void fr_ui_push_id(const char *id);
void fr_ui_pop_id(void);
void fr_ui_tooltip(const char *text);
bool fr_ui_begin_menu(const char *id, const char *shown);
bool fr_ui_menu_item(const char *label, bool chosen);
void fr_ui_end_menu(void);

/* What the pointer does in an area that the caller draws. */
typedef struct {
    bool is_hovered, is_clicked;
    float x, y, dragged, scrolled; /* the drag is sideways, since the last frame */
} fr_touch;
fr_touch fr_ui_area(const char *id, fr_rect box);

/* Drawing under the panels, for ui/canvas.h. */
void fr_ui_draw_text(fr_font font, float x, float y, float wrap, fr_colour colour, const char *text);
void fr_ui_draw_path(const float (*points)[2], int count, fr_colour colour, float width);
void fr_ui_draw_ring(float x, float y, float radius, fr_colour colour, float width);
void fr_ui_draw_gradient(fr_rect rect, fr_colour top, fr_colour bottom);
void fr_ui_draw_image(fr_rect rect, unsigned texture);
void fr_ui_begin_clip(fr_rect rect);
void fr_ui_end_clip(void);

#ifdef __cplusplus
}
#endif
#endif
