#include "ui/plot.h"

#include "ui/ticks.h"

#include <assert.h>
#include <math.h>

const fr_colour fr_curve_colours[4] = {FR_RGB(102, 178, 255), FR_RGB(255, 159, 67), FR_RGB(98, 214, 150),
                                       FR_RGB(236, 128, 205)};

static double y_of(const fr_curve *curve, size_t i)
{
    const double y = (curve->y ? curve->y[i] : curve->narrow_y[i]) - curve->offset;
    if (!curve->logarithmic)
        return y;
    return y > 0 ? log10(y) : NAN;
}

fr_plot fr_plot_over(fr_rect box, double from, double to)
{
    return (fr_plot){.box = box, .low = {from, INFINITY}, .high = {to > from ? to : from + 1, -INFINITY}};
}

void fr_plot_include_value(fr_plot *plot, double y)
{
    if (y < plot->low[1])
        plot->low[1] = y;
    if (y > plot->high[1])
        plot->high[1] = y;
}

void fr_plot_include(fr_plot *plot, const fr_curve *curve)
{
    assert(!curve->count || curve->y || curve->narrow_y);
    for (size_t i = 0; i < curve->count; i++)
        fr_plot_include_value(plot, y_of(curve, i));
}

void fr_plot_pad(fr_plot *plot)
{
    if (!isfinite(plot->high[1] - plot->low[1]))
        plot->low[1] = plot->high[1] = 0;

    const double size = fmax(fabs(plot->low[1]), fabs(plot->high[1])), span = plot->high[1] - plot->low[1];
    const double flat_margin = size > 1e-30 ? 0.1 * size : 1;
    const double margin = span > 1e-6 * size ? 0.07 * span : flat_margin;
    plot->low[1] -= margin;
    plot->high[1] += margin;
}

float fr_plot_x(const fr_plot *plot, double x)
{
    return plot->box.x + plot->box.width * (float)((x - plot->low[0]) / (plot->high[0] - plot->low[0]));
}

float fr_plot_y(const fr_plot *plot, double y)
{
    return plot->box.y + plot->box.height * (float)((plot->high[1] - y) / (plot->high[1] - plot->low[1]));
}

void fr_plot_scale(fr_rect box, float x, float side, double low, double high, bool logarithmic)
{
    const float em = fr_ui_line_height();
    const double most = box.height / (1.7 * em);
    const fr_ticks ticks = logarithmic ? fr_decades_between(low, high, most) : fr_ticks_between(low, high, most);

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

enum { PATH_POINTS = 512 };

typedef struct {
    float points[PATH_POINTS][2];
    int count;
    fr_colour colour;
    float width;
} path;

static void end_path(path *p)
{
    fr_ui_draw_path((const float(*)[2])p->points, p->count, p->colour, p->width);
    p->count = 0;
}

static void add_point(path *p, float x, float y)
{
    assert(p->count < PATH_POINTS);
    p->points[p->count][0] = x;
    p->points[p->count][1] = y;
    p->count++;
}

/* Of the points in one pixel column only the highest and the lowest are drawn, so a long history costs little. */
static void extend_path(path *p, float x, float y)
{
    if (p->count == PATH_POINTS) {
        end_path(p);
        add_point(p, p->points[PATH_POINTS - 1][0], p->points[PATH_POINTS - 1][1]);
    }
    if (p->count < 2 || floorf(x) != floorf(p->points[p->count - 2][0])) {
        add_point(p, x, y);
        return;
    }

    float *first = &p->points[p->count - 2][1], *second = &p->points[p->count - 1][1];
    const float upper = fminf(y, fminf(*first, *second)), lower = fmaxf(y, fmaxf(*first, *second));
    const bool falling = y > *first;
    *first = falling ? upper : lower;
    *second = falling ? lower : upper;
}

void fr_plot_curve(const fr_plot *plot, const fr_curve *curve, fr_colour colour, float width)
{
    path p = {.colour = colour, .width = width};
    fr_ui_begin_clip(plot->box);
    for (size_t i = 0; i < curve->count; i++) {
        const float x = fr_plot_x(plot, curve->x[i]), y = fr_plot_y(plot, y_of(curve, i));
        if (isfinite(x + y))
            extend_path(&p, x, y);
        else
            end_path(&p);
    }
    end_path(&p);
    fr_ui_end_clip();
}
