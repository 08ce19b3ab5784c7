#include "ui/canvas.h"

#include "ui/layout.h"

#include <assert.h>
#include <math.h>
#include <string.h>

static struct {
    cairo_t *paper;
    fr_look look;
} canvas;

/* Dear ImGui's size of a font is the height of its line, and Cairo's is that of its em. */
static const double em_of_line = 0.86, baseline = 0.8;

void fr_canvas_use_paper(cairo_t *paper, fr_look look)
{
    canvas.paper = paper;
    canvas.look = look;
    if (!paper)
        return;

    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_set_font_options(paper, options);
    cairo_font_options_destroy(options);
    cairo_select_font_face(paper, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(paper, em_of_line * FR_BODY_SIZE);
    cairo_set_line_join(paper, CAIRO_LINE_JOIN_ROUND);
}

cairo_t *fr_canvas_paper(void)
{
    return canvas.paper;
}

const fr_inks *fr_inks_in_use(void)
{
    return canvas.paper ? &fr_looks[canvas.look] : fr_ui_inks();
}

float fr_canvas_scale(void)
{
    return canvas.paper ? 1 : fr_ui_scale();
}

float fr_em(void)
{
    return roundf(FR_BODY_SIZE * fr_canvas_scale());
}

float fr_text_width(const char *text)
{
    if (canvas.paper) {
        cairo_text_extents_t extents;
        cairo_text_extents(canvas.paper, text, &extents);
        return (float)extents.x_advance;
    }
    float size[2];
    fr_ui_measure(FR_BODY_FONT, text, 0, size);
    return size[0];
}

void fr_text_fit(char *text, float width)
{
    static const char ellipsis[] = "\u2026";
    for (size_t end = strlen(text); end && fr_text_width(text) > width; end = strlen(text)) {
        end = end > sizeof ellipsis ? end - sizeof ellipsis : 0;
        while (end && (text[end] & 0xc0) == 0x80) /* inside a character */
            end--;
        memcpy(text + end, end ? ellipsis : "", end ? sizeof ellipsis : 1);
    }
}

void fr_paper_set_colour(cairo_t *paper, fr_colour colour)
{
    cairo_set_source_rgba(paper, fr_channel(colour, 0), fr_channel(colour, 1), fr_channel(colour, 2),
                          fr_channel(colour, 3));
}

static fr_rect place_text(float x, float y, float anchor_x, float anchor_y, const char *text)
{
    const float width = fr_text_width(text), em = fr_em();
    return (fr_rect){.x = roundf(x - anchor_x * width), .y = roundf(y - anchor_y * em), .width = width, .height = em};
}

static void write_at(fr_rect box, fr_colour colour, const char *text)
{
    if (!canvas.paper) {
        fr_ui_draw_text(FR_BODY_FONT, box.x, box.y, 0, colour, text);
        return;
    }
    fr_paper_set_colour(canvas.paper, colour);
    cairo_move_to(canvas.paper, box.x, box.y + baseline * box.height);
    cairo_show_text(canvas.paper, text);
    cairo_new_path(canvas.paper);
}

void fr_draw_text(float x, float y, float anchor_x, float anchor_y, fr_colour colour, const char *text)
{
    const fr_rect box = place_text(x, y, anchor_x, anchor_y, text);
    write_at(box, colour, text);
    fr_layout_note("text", text, box);
}

void fr_draw_tag(float x, float y, float anchor_x, float anchor_y, fr_colour colour, const char *text)
{
    const fr_rect box = place_text(x, y, anchor_x, anchor_y, text);
    const float margin = roundf(box.height / 5);
    const fr_colour patch = fr_veiled(fr_inks_in_use()->halo, 0.7);
    fr_draw_gradient((fr_rect){box.x - margin, box.y - margin / 2, box.width + 2 * margin, box.height + margin}, patch,
                     patch);
    write_at(box, colour, text);
    fr_layout_note("mark", text, box);
}

void fr_draw_paragraph(fr_font font, fr_rect box, fr_colour colour, const char *text)
{
    assert(!canvas.paper);
    float size[2];
    fr_ui_measure(font, text, box.width, size);
    const fr_rect used = {.x = roundf(box.x + (box.width - size[0]) / 2),
                          .y = roundf(box.y + (box.height - size[1]) / 2),
                          .width = size[0],
                          .height = size[1]};
    fr_ui_draw_text(font, used.x, used.y, box.width, colour, text);
    fr_layout_note("text", text, used);
}

void fr_draw_rule(float x0, float y0, float x1, float y1, fr_colour colour)
{
    const float width = fmaxf(1, floorf(fr_canvas_scale()));
    fr_rect rule = {.x = fminf(x0, x1), .y = fminf(y0, y1), .width = fabsf(x1 - x0), .height = fabsf(y1 - y0)};
    if (rule.width == 0)
        rule = (fr_rect){canvas.paper ? rule.x - width / 2 : floorf(rule.x), rule.y, width, rule.height};
    else
        rule = (fr_rect){rule.x, canvas.paper ? rule.y - width / 2 : floorf(rule.y), rule.width, width};
    fr_draw_gradient(rule, colour, colour);
}

static void stroke(fr_colour colour, float width)
{
    fr_paper_set_colour(canvas.paper, colour);
    cairo_set_line_width(canvas.paper, width);
    cairo_stroke(canvas.paper);
}

void fr_draw_path(const float (*points)[2], int count, fr_colour colour, float width)
{
    if (!canvas.paper) {
        fr_ui_draw_path(points, count, colour, width);
        return;
    }
    for (int i = 0; i < count; i++)
        cairo_line_to(canvas.paper, points[i][0], points[i][1]);
    stroke(colour, width);
}

void fr_draw_ring(float x, float y, float radius, fr_colour colour, float width)
{
    if (!canvas.paper) {
        fr_ui_draw_ring(x, y, radius, colour, width);
        return;
    }
    cairo_arc(canvas.paper, x, y, radius, 0, 2 * M_PI);
    stroke(colour, width);
}

void fr_draw_gradient(fr_rect rect, fr_colour top, fr_colour bottom)
{
    if (!canvas.paper) {
        fr_ui_draw_gradient(rect, top, bottom);
        return;
    }

    cairo_pattern_t *pattern = cairo_pattern_create_linear(0, rect.y, 0, rect.y + rect.height);
    for (int end = 0; end < 2; end++) {
        const fr_colour c = end ? bottom : top;
        cairo_pattern_add_color_stop_rgba(pattern, end, fr_channel(c, 0), fr_channel(c, 1), fr_channel(c, 2),
                                          fr_channel(c, 3));
    }
    if (top == bottom)
        fr_paper_set_colour(canvas.paper, top);
    else
        cairo_set_source(canvas.paper, pattern);
    cairo_rectangle(canvas.paper, rect.x, rect.y, rect.width, rect.height);
    cairo_fill(canvas.paper);
    cairo_pattern_destroy(pattern);
}

void fr_begin_clip(fr_rect rect)
{
    if (!canvas.paper) {
        fr_ui_begin_clip(rect);
        return;
    }
    cairo_save(canvas.paper);
    cairo_rectangle(canvas.paper, rect.x, rect.y, rect.width, rect.height);
    cairo_clip(canvas.paper);
}

void fr_end_clip(void)
{
    if (canvas.paper)
        cairo_restore(canvas.paper);
    else
        fr_ui_end_clip();
}
