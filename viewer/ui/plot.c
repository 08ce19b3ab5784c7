#include "ui/plot.h"

#include "ui/ticks.h"

#include <assert.h>
#include <math.h>

double fr_curve_x(const fr_curve *curve, size_t row)
{
    return curve->x ? curve->x[row] : curve->narrow_x[row];
}

double fr_curve_value(const fr_curve *curve, size_t row)
{
    return curve->y ? curve->y[row] : curve->narrow_y[row];
}

double fr_curve_y(const fr_curve *curve, size_t row)
{
    const double y = (curve->factor != 0 ? curve->factor : 1) * (fr_curve_value(curve, row) - curve->offset);
    if (!curve->logarithmic)
        return y;
    return y != 0 ? log10(fabs(y)) : NAN;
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
    for (size_t i = 0; i < curve->count; i++) {
        /* A line comes in from the row before the first in sight, and goes out to the one after the last. */
        const size_t before = curve->x && i ? i - 1 : i, after = curve->x && i + 1 < curve->count ? i + 1 : i;
        if (fr_curve_x(curve, after) >= plot->low[0] && fr_curve_x(curve, before) <= plot->high[0])
            fr_plot_include_value(plot, fr_curve_y(curve, i));
    }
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
    const float em = fr_em();
    const double most = box.height / (1.7 * em);
    const fr_ticks ticks = logarithmic ? fr_decades_between(low, high, most) : fr_ticks_between(low, high, most);

    for (int i = 0; i < ticks.count; i++) {
        const double share =
            logarithmic ? log(high / ticks.values[i]) / log(high / low) : (high - ticks.values[i]) / (high - low);
        const float y = box.y + box.height * (float)share;
        fr_draw_rule(x, y, x + side * em / 3, y, fr_inks_in_use()->dim);
        fr_draw_text(x + side * em / 2, y, side < 0 ? 1 : 0, 0.5F, fr_inks_in_use()->dim, ticks.labels[i]);
    }
}

void fr_plot_ground(const fr_plot *plot)
{
    fr_draw_gradient(plot->box, fr_inks_in_use()->plot_ground, fr_inks_in_use()->plot_ground);
}

void fr_plot_outline(fr_rect box)
{
    const fr_colour ink = fr_canvas_paper() ? fr_inks_in_use()->dim : fr_inks_in_use()->faint;
    const float out = fr_canvas_paper() ? 0 : fmaxf(1, floorf(fr_canvas_scale()));
    const float left = box.x - out, right = box.x + box.width, top = box.y - out, bottom = box.y + box.height;
    fr_draw_rule(left, top, right + out, top, ink);
    fr_draw_rule(left, bottom, right + out, bottom, ink);
    fr_draw_rule(left, top, left, bottom, ink);
    fr_draw_rule(right, top, right, bottom, ink);
}

void fr_plot_axes(const fr_plot *plot)
{
    const float em = fr_em(), bottom = plot->box.y + plot->box.height;
    fr_ticks ticks = fr_ticks_between(plot->low[0], plot->high[0], plot->box.width / (3 * em));
    float widest = 0;
    for (int i = 0; i < ticks.count; i++)
        widest = fmaxf(widest, fr_text_width(ticks.labels[i]) + em);
    if (widest > 3 * em)
        ticks = fr_ticks_between(plot->low[0], plot->high[0], plot->box.width / widest);

    for (int i = 0; i < ticks.count; i++) {
        const float x = fr_plot_x(plot, ticks.values[i]);
        fr_draw_rule(x, bottom, x, bottom + em / 4, fr_inks_in_use()->dim);
        fr_draw_text(x, bottom + em / 3, 0.5F, 0, fr_inks_in_use()->dim, ticks.labels[i]);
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
    fr_draw_path((const float(*)[2])p->points, p->count, p->colour, p->width);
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
    fr_begin_clip(plot->box);
    for (size_t i = 0; i < curve->count; i++) {
        const float x = fr_plot_x(plot, fr_curve_x(curve, i)), y = fr_plot_y(plot, fr_curve_y(curve, i));
        const bool is_out_of_sight = (i + 1 < curve->count && fr_curve_x(curve, i + 1) < plot->low[0]) ||
                                     (i && fr_curve_x(curve, i - 1) > plot->high[0]);
        if (is_out_of_sight)
            continue;
        if (isfinite(x + y))
            extend_path(&p, x, y);
        else
            end_path(&p);
    }
    end_path(&p);
    fr_end_clip();
}

void fr_plot_dots(const fr_plot *plot, const fr_curve *curve, fr_colour colour, float size)
{
    enum { MOST_DOTS = 2000 };
    fr_begin_clip(plot->box);
    for (size_t i = 0; i < curve->count; i += 1 + curve->count / MOST_DOTS) {
        const fr_rect dot = {.x = fr_plot_x(plot, fr_curve_x(curve, i)) - size / 2,
                             .y = fr_plot_y(plot, fr_curve_y(curve, i)) - size / 2,
                             .width = size,
                             .height = size};
        fr_draw_gradient(dot, colour, colour);
    }
    fr_end_clip();
}
