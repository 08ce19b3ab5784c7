#include "figure.h"

#include "base/text.h"
#include "ticks.h"

#include <math.h>

static fr_colouring colouring_for(const float *values, size_t count, bool is_signed)
{
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        low = values[i] < low ? values[i] : low;
        high = values[i] > high ? values[i] : high;
    }
    const double size = fmax(fabs(low), fabs(high));
    if (!(size > 1e-30) || !isfinite(size))
        return (fr_colouring){FR_DIVERGING, -1, 1};
    if (is_signed)
        return (fr_colouring){FR_DIVERGING, -size, size};
    /* A uniform field's rounding noise is not structure. */
    const double margin = fmax(0, 1e-4 * size - (high - low)) / 2;
    return (fr_colouring){FR_SEQUENTIAL, low - margin, high + margin};
}

static void take_frame(fr_figure *figure, const fr_session *session)
{
    fr_array array;
    if (figure->frame == session->frames || !fr_packet_array(&session->frame, session->field, "float32", &array) ||
        array.rows != figure->picture.cells)
        return;
    const json_t *field = fr_session_field(session, session->field);
    figure->frame = session->frames;
    figure->colouring = colouring_for(array.data, array.rows, json_is_true(json_object_get(field, "signed")));
    fr_format(figure->name, sizeof figure->name, "%s", session->field);
    fr_format(figure->title, sizeof figure->title, "%s     t = %.4g", fr_text_of(field, "label"),
              fr_number_of(session->frame.content, "time"));
    fr_picture_set_values(&figure->picture, array.data);
}

/* The mesh keeps its proportions, unless it is a strip too thin to see. */
static fr_rect fit(const fr_picture *picture, fr_rect room)
{
    const double shape = (picture->max[1] - picture->min[1]) / (picture->max[0] - picture->min[0]);
    const float aspect = (float)fmin(8, fmax(0.125, shape));
    const float width = floorf(fminf(room.width, room.height / aspect)), height = floorf(width * aspect);
    return (fr_rect){floorf(room.x + (room.width - width) / 2), floorf(room.y + (room.height - height) / 2), width,
                     height};
}

/* A vertical scale with its labels on the left (side -1) or on the right (side 1) of x. */
static void draw_vertical_scale(fr_rect box, float x, float side, double low, double high)
{
    const float em = fr_ui_line_height();
    const fr_ticks ticks = fr_ticks_between(low, high, box.height / (2.5 * em));
    for (int i = 0; i < ticks.count; i++) {
        const float y = box.y + box.height * (float)((high - ticks.values[i]) / (high - low));
        fr_ui_draw_line(x, y, x + side * em / 3, y, FR_DIM_INK);
        fr_ui_draw_text(x + side * em / 2, y, side < 0 ? 1 : 0, 0.5F, FR_DIM_INK, ticks.labels[i]);
    }
}

static void draw_axes(const fr_picture *picture, fr_rect box)
{
    const float em = fr_ui_line_height(), bottom = box.y + box.height;
    const fr_ticks ticks = fr_ticks_between(picture->min[0], picture->max[0], box.width / (5 * em));
    for (int i = 0; i < ticks.count; i++) {
        const float x =
            box.x + box.width * (float)((ticks.values[i] - picture->min[0]) / (picture->max[0] - picture->min[0]));
        fr_ui_draw_line(x, bottom, x, bottom + em / 3, FR_DIM_INK);
        fr_ui_draw_text(x, bottom + em / 2, 0.5F, 0, FR_DIM_INK, ticks.labels[i]);
    }
    draw_vertical_scale(box, box.x, -1, picture->min[1], picture->max[1]);
    fr_ui_draw_text(box.x + box.width / 2, bottom + 1.7F * em, 0.5F, 0, FR_INK, "x");
    fr_ui_draw_text(box.x - em / 2, box.y - em, 1, 0.5F, FR_INK, "y");
}

static void draw_colour_bar(const fr_figure *figure, fr_rect bar)
{
    enum { BANDS = 48 };
    const fr_colouring *colouring = &figure->colouring;
    for (int band = 0; band < BANDS; band++) {
        const float top = roundf(bar.height * (float)band / BANDS),
                    bottom = roundf(bar.height * (float)(band + 1) / BANDS);
        fr_ui_draw_gradient((fr_rect){bar.x, bar.y + top, bar.width, bottom - top},
                            fr_colour_at(colouring->map, 1 - top / bar.height),
                            fr_colour_at(colouring->map, 1 - bottom / bar.height));
    }
    draw_vertical_scale(bar, bar.x + bar.width, 1, colouring->low, colouring->high);
    fr_ui_draw_text(bar.x, bar.y - 1.2F * fr_ui_line_height(), 0, 0.5F, FR_INK, figure->name);
}

void fr_figure_draw(fr_figure *figure, const fr_session *session, fr_rect area, float window_height, float pixels)
{
    take_frame(figure, session);
    const float em = fr_ui_line_height();
    const fr_rect room = {area.x + 4 * em, area.y + 3 * em, area.width - 11.5F * em, area.height - 6.5F * em};
    if (!figure->frame || room.width < 8 || room.height < 8)
        return;
    const fr_rect box = fit(&figure->picture, room);
    fr_picture_paint(&figure->picture, (int)(pixels * box.x), (int)(pixels * (window_height - box.y - box.height)),
                     (int)(pixels * box.width), (int)(pixels * box.height), &figure->colouring);
    draw_axes(&figure->picture, box);
    draw_colour_bar(figure, (fr_rect){box.x + box.width + em, box.y, 1.2F * em, box.height});
    fr_ui_draw_text(box.x + box.width / 2, box.y - 1.2F * em, 0.5F, 0.5F, FR_INK, figure->title);
}
