#include "ui/plot.h"

#include "ui/ticks.h"

#include <math.h>

const fr_colour fr_curve_colours[4] = {FR_RGB(102, 178, 255), FR_RGB(255, 159, 67), FR_RGB(98, 214, 150),
                                       FR_RGB(236, 128, 205)};

static double y_of(const fr_curve *curve, size_t i)
{
    const double y = (curve->y ? curve->y[i] : curve->narrow_y[i]) - curve->offset;
    return !curve->logarithmic ? y : y > 0 ? log10(y) : NAN;
}

fr_plot fr_plot_over(fr_rect box, double from, double to)
{
    return (fr_plot){box, {from, INFINITY}, {to > from ? to : from + 1, -INFINITY}};
}

void fr_plot_include(fr_plot *plot, const fr_curve *curve)
{
    for (size_t i = 0; i < curve->count; i++) {
        const double y = y_of(curve, i);
        plot->low[1] = y < plot->low[1] ? y : plot->low[1];
        plot->high[1] = y > plot->high[1] ? y : plot->high[1];
    }
}

void fr_plot_pad(fr_plot *plot)
{
    if (!isfinite(plot->high[1] - plot->low[1]))
        plot->low[1] = plot->high[1] = 0;
    const double size = fmax(fabs(plot->low[1]), fabs(plot->high[1])), span = plot->high[1] - plot->low[1];
    const double margin = span > 1e-6 * size ? 0.07 * span : size > 1e-30 ? 0.1 * size : 1;
    plot->low[1] -= margin;
    plot->high[1] += margin;
}

float fr_plot_x(const fr_plot *plot, double x)
{
    return plot->box.x + plot->box.width * (float)((x - plot->low[0]) / (plot->high[0] - plot->low[0]));
}

void fr_plot_scale(fr_rect box, float x, float side, double low, double high, bool logarithmic)
{
    const float em = fr_ui_line_height();
    const fr_ticks ticks = (logarithmic ? fr_decades_between : fr_ticks_between)(low, high, box.height / (1.7 * em));
    for (int i = 0; i < ticks.count; i++) {
        const double share =
            logarithmic ? log(high / ticks.values[i]) / log(high / low) : (high - ticks.values[i]) / (high - low);
        const float y = box.y + box.height * (float)share;
        fr_ui_draw_line(x, y, x + side * em / 3, y, FR_DIM_INK);
        fr_ui_draw_text(x + side * em / 2, y, side < 0 ? 1 : 0, 0.5F, FR_DIM_INK, ticks.labels[i]);
    }
}

void fr_plot_ground(const fr_plot *plot)
{
    fr_ui_draw_gradient(plot->box, FR_RGB(27, 31, 40), FR_RGB(27, 31, 40));
}

void fr_plot_axes(const fr_plot *plot)
{
    const float em = fr_ui_line_height(), bottom = plot->box.y + plot->box.height;
    fr_ticks ticks = fr_ticks_between(plot->low[0], plot->high[0], plot->box.width / (3 * em));
    const float widest = ticks.count ? fr_ui_text_width(ticks.labels[ticks.count - 1]) + em / 2 : 0;
    if (widest > 3 * em)
        ticks = fr_ticks_between(plot->low[0], plot->high[0], plot->box.width / widest);
    for (int i = 0; i < ticks.count; i++) {
        const float x = fr_plot_x(plot, ticks.values[i]);
        fr_ui_draw_line(x, bottom, x, bottom + em / 4, FR_DIM_INK);
        fr_ui_draw_text(x, bottom + em / 3, 0.5F, 0, FR_DIM_INK, ticks.labels[i]);
    }
    fr_plot_scale(plot->box, plot->box.x, -1, plot->low[1], plot->high[1], false);
}

/* Of the points in one pixel column only the highest and the lowest are drawn, so a long history costs little. */
void fr_plot_curve(const fr_plot *plot, const fr_curve *curve, fr_colour colour, float width)
{
    enum { BATCH = 512 };
    const fr_rect box = plot->box;
    float path[BATCH][2];
    int count = 0;
    fr_ui_begin_clip(box);
    for (size_t i = 0; i < curve->count; i++) {
        const float x = fr_plot_x(plot, curve->x[i]);
        const float y = box.y + box.height * (float)((plot->high[1] - y_of(curve, i)) / (plot->high[1] - plot->low[1]));
        if (!isfinite(x + y) || count == BATCH) {
            fr_ui_draw_path((const float(*)[2])path, count, colour, width);
            if (count == BATCH) {
                path[0][0] = path[BATCH - 1][0];
                path[0][1] = path[BATCH - 1][1];
            }
            count = count == BATCH && isfinite(x + y);
        }
        if (count >= 2 && floorf(x) == floorf(path[count - 2][0])) {
            const float upper = fminf(y, fminf(path[count - 2][1], path[count - 1][1]));
            const float lower = fmaxf(y, fmaxf(path[count - 2][1], path[count - 1][1]));
            const bool falling = y > path[count - 2][1];
            path[count - 2][1] = falling ? upper : lower;
            path[count - 1][1] = falling ? lower : upper;
        } else if (isfinite(x + y)) {
            path[count][0] = x;
            path[count++][1] = y;
        }
    }
    fr_ui_draw_path((const float(*)[2])path, count, colour, width);
    fr_ui_end_clip();
}
