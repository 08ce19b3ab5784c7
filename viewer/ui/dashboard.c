#include "ui/dashboard.h"

#include "base/text.h"
#include "client/roles.h"
#include "ui/plot.h"

#include <assert.h>
#include <math.h>
#include <string.h>

enum { MOST_CURVES = FR_COUNT(fr_curve_colours), MOST_PLOTS = 5 };

typedef struct {
    char title[64];
    const char *columns[MOST_CURVES], *legend[MOST_CURVES];
    bool as_change, from_first_step, from_zero, logarithmic;
    bool by_its_end; /* the range is that of the later part, since the start is violent */
} chart;

static fr_curve curve_of(const fr_columns *history, const chart *c, int index)
{
    const double *time = fr_column(history, "time"), *values = fr_column(history, c->columns[index]);
    if (!time || !values || !history->rows)
        return (fr_curve){0};

    const size_t first = c->from_first_step ? 1 : 0;
    return (fr_curve){.x = time + first,
                      .y = values + first,
                      .count = history->rows - first,
                      .offset = c->as_change ? values[0] : 0,
                      .logarithmic = c->logarithmic};
}

static void draw_heading(const fr_plot *plot, const char *title, const char *const *legend, int count)
{
    const fr_rect box = plot->box;
    const float em = fr_ui_line_height();
    fr_ui_draw_text(box.x, box.y - 0.8F * em, 0, 0.5F, FR_INK, title);

    /* In the corners on the left, which curves that start from zero leave free. */
    for (int i = 0; i < count && legend[i]; i++) {
        const float indent = i % 2 ? fr_ui_text_width(legend[i - 1]) + em / 2 : 0;
        const float down = i < 2 ? 0 : 1;
        fr_ui_draw_text(box.x + em / 4 + indent, box.y + down * box.height, 0, down, fr_curve_colours[i], legend[i]);
    }
}

/* A mark at each change to the run, and a line at the time that is shown. */
static void draw_marks(const fr_plot *plot, const json_t *changes, double time)
{
    const fr_rect box = plot->box;
    const float scale = fr_ui_scale();
    fr_rect mark = {
        .x = -INFINITY, .y = box.y + box.height - 3 * scale, .width = ceilf(2 * scale), .height = 8 * scale};
    for (size_t i = 0; i < json_array_size(changes); i++) {
        const float x = floorf(fr_plot_x(plot, fr_number_of(json_array_get(changes, i), "time")));
        if (x == mark.x)
            continue;
        mark.x = x;
        fr_ui_draw_gradient(mark, FR_WARNING_INK, FR_WARNING_INK);
    }

    const float now = fr_plot_x(plot, time);
    fr_ui_draw_line(now, box.y, now, box.y + box.height, FR_FAINT_INK);
}

static void include_curve(fr_plot *plot, const chart *c, fr_curve curve)
{
    if (c->by_its_end && curve.y) {
        const size_t skipped = curve.count / 5;
        curve.y += skipped;
        curve.count -= skipped;
    }
    fr_plot_include(plot, &curve);
}

static void draw_chart(const fr_dashboard *dashboard, const chart *c, fr_rect box, double end)
{
    const fr_session *session = dashboard->session;
    fr_plot plot = fr_plot_over(box, 0, end);
    fr_curve old[MOST_CURVES] = {{0}}, present[MOST_CURVES] = {{0}};
    for (int i = 0; i < MOST_CURVES && c->columns[i]; i++) {
        old[i] = curve_of(&session->old_history, c, i);
        present[i] = curve_of(&session->history, c, i);
        include_curve(&plot, c, old[i]);
        include_curve(&plot, c, present[i]);
    }
    if (c->from_zero)
        fr_plot_include_value(&plot, 0);
    for (int margins = c->legend[0] ? 3 : 1; margins > 0; margins--)
        fr_plot_pad(&plot);

    fr_plot_ground(&plot);
    fr_plot_axes(&plot);
    draw_marks(&plot, session->changes, dashboard->scene->time);

    const float width = 1.5F * fr_ui_scale();
    for (int i = 0; i < MOST_CURVES; i++)
        fr_plot_curve(&plot, &old[i], FR_RGB(120, 120, 120), width);
    for (int i = 0; i < MOST_CURVES; i++)
        fr_plot_curve(&plot, &present[i], fr_curve_colours[i], width);
    draw_heading(&plot, c->title, c->legend, MOST_CURVES);
}

static void draw_cut(const fr_scene *scene, const fr_session *session, fr_rect box)
{
    enum { SAMPLES = 400 };
    const char *field = scene->views[scene->chosen].field;
    const float *values = fr_scene_values(scene, session, "", field);
    const double length = hypot(scene->cut[1][0] - scene->cut[0][0], scene->cut[1][1] - scene->cut[0][1]);

    double along[SAMPLES], found[SAMPLES];
    for (int i = 0; i < SAMPLES; i++) {
        const double share = i / (SAMPLES - 1.0);
        const double at[2] = {(1 - share) * scene->cut[0][0] + share * scene->cut[1][0],
                              (1 - share) * scene->cut[0][1] + share * scene->cut[1][1]};
        const int cell = fr_surface_cell_at(&scene->surface, at);
        along[i] = share * length;
        found[i] = cell >= 0 && values ? values[cell] : NAN;
    }

    const fr_curve curve = {.x = along, .y = found, .count = SAMPLES};
    fr_plot plot = fr_plot_over(box, 0, length);
    fr_plot_include(&plot, &curve);
    fr_plot_pad(&plot);
    fr_plot_ground(&plot);
    fr_plot_axes(&plot);
    fr_plot_curve(&plot, &curve, fr_curve_colours[2], 1.5F * fr_ui_scale());

    char title[100];
    fr_format(title, sizeof title, "%s along the cut", field);
    draw_heading(&plot, title, NULL, 0);
}

/* Upside down, as aerodynamicists draw it, so that the upper surface is on top. */
static void draw_pressure(const fr_scene *scene, const fr_array *x, const fr_array *pressure, fr_rect box)
{
    enum { MOST_DOTS = 2000 };
    const float *along = x->data, *values = pressure->data;
    fr_plot plot = fr_plot_over(box, scene->body[0][0], scene->body[1][0]);
    for (size_t i = 0; i < x->rows; i++)
        fr_plot_include_value(&plot, -values[i]);
    fr_plot_pad(&plot);
    fr_plot_ground(&plot);
    fr_plot_axes(&plot);

    const float size = ceilf(2 * fr_ui_scale());
    for (size_t i = 0; i < x->rows; i += 1 + x->rows / MOST_DOTS) {
        const fr_rect dot = {.x = fr_plot_x(&plot, along[i]) - size / 2,
                             .y = fr_plot_y(&plot, -values[i]) - size / 2,
                             .width = size,
                             .height = size};
        fr_ui_draw_gradient(dot, fr_curve_colours[1], fr_curve_colours[1]);
    }
    draw_heading(&plot, "-Cp against x", NULL, 0);
}

static chart chart_of_diagnostics(const json_t *names)
{
    chart c = {0};
    for (size_t i = 0; i < MOST_CURVES; i++)
        c.columns[i] = json_string_value(json_array_get(names, i));

    fr_format(c.title, sizeof c.title, "%s", c.columns[0]);
    for (char *underscore = strchr(c.title, '_'); underscore; underscore = strchr(underscore, '_'))
        *underscore = ' ';
    return c;
}

/* A curve keeps its colour when the run lacks another. With no legend, it goes by its column's name. */
static void set_curve(chart *c, int index, const char *column, const char *legend)
{
    assert(index < MOST_CURVES);
    c->columns[index] = column;
    c->legend[index] = legend && column[0] ? legend : column;
}

static chart chart_of_coefficients(const fr_session *session)
{
    chart c = {.title = "coefficients", .by_its_end = true};
    set_curve(&c, 0, fr_role_column(session, FR_ROLE_LIFT), NULL);
    set_curve(&c, 1, fr_role_column(session, FR_ROLE_DRAG), NULL);
    set_curve(&c, 2, fr_role_column(session, FR_ROLE_MOMENT), NULL);
    return c;
}

static chart chart_of_residuals(const fr_session *session)
{
    chart c = {.title = "log residual", .logarithmic = true};
    set_curve(&c, 0, fr_role_column(session, FR_ROLE_MASS_RESIDUAL), "mass");
    set_curve(&c, 1, fr_role_column(session, FR_ROLE_MOMENTUM_RESIDUAL), "mom.");
    set_curve(&c, 2, fr_role_column(session, FR_ROLE_ENERGY_RESIDUAL), "energy");
    set_curve(&c, 3, fr_role_column(session, FR_ROLE_TURBULENCE_RESIDUAL), "turb.");
    return c;
}

static chart chart_of_energies(const fr_session *session)
{
    chart c = {.title = "change of energy", .as_change = true};
    set_curve(&c, 0, fr_role_column(session, FR_ROLE_THERMAL_ENERGY), "heat");
    set_curve(&c, 1, fr_role_column(session, FR_ROLE_KINETIC_ENERGY), "flow");
    set_curve(&c, 2, fr_role_column(session, FR_ROLE_MAGNETIC_ENERGY), "magnetic");
    set_curve(&c, 3, fr_role_column(session, FR_ROLE_TOTAL_ENERGY), "total");
    return c;
}

static int list_charts(const fr_session *session, bool kiosk, chart charts[MOST_PLOTS])
{
    const bool steady = fr_session_is_steady(session), has_body = fr_session_has_body(session);
    const json_t *own = json_object_get(session->info, "diagnostics");
    int count = 0;
    if (json_is_string(json_array_get(own, 0)))
        charts[count++] = chart_of_diagnostics(own);
    if (has_body)
        charts[count++] = chart_of_coefficients(session);
    if (steady)
        charts[count++] = chart_of_residuals(session);
    if (!steady && !has_body)
        charts[count++] = chart_of_energies(session);
    if (kiosk)
        return count;

    if (steady)
        charts[count++] =
            (chart){.title = "log CFL number", .columns = {"cfl"}, .from_first_step = true, .logarithmic = true};
    else
        charts[count++] = (chart){.title = "dt", .columns = {"dt"}, .from_first_step = true, .from_zero = true};
    if (!has_body)
        charts[count++] =
            (chart){.title = "iterations", .columns = {"iterations"}, .from_first_step = true, .from_zero = true};
    assert(count <= MOST_PLOTS);
    return count;
}

static void draw_timeline(fr_session *session, bool recording, fr_rect area, double end)
{
    const double last = fr_number_of(session->status, "last_time");
    double time = fr_number_of(session->status, "time");
    char format[96];
    fr_format(format, sizeof format, fr_session_is_steady(session) ? "step %.0f" : "t = %.4g", time);
    if (last > time)
        fr_append(format, sizeof format, ", rewound from %.4g", last);

    fr_ui_begin_panel("timeline", area);
    fr_ui_begin_disabled(!session->client || recording);
    if (fr_ui_slider("time", &time, 0, end, false, format) && isfinite(time)) {
        json_t *target = time >= last ? json_pack("{sb}", "present", true) : json_pack("{sf}", "time", fmax(0, time));
        fr_session_ask(session, FR_ASK_REWIND, target);
    }
    fr_ui_end_disabled();
    fr_ui_end_panel();
}

/* A run with no end in sight is plotted as far as it has come. */
static double end_of_plots(const fr_session *session)
{
    const fr_columns *old = &session->old_history;
    const double *old_time = fr_column(old, "time");
    const double old_end = old_time && old->rows ? old_time[old->rows - 1] : 0;
    const double reached = fmax(fr_number_of(session->status, "last_time"), old_end);

    const double planned = fr_number_of(session->status, "end"), dt = fr_number_of(session->status, "dt");
    const bool endless = dt > 0 && (planned > 1e6 * dt || fr_session_is_steady(session));
    return fmax(reached, endless ? pow(2, ceil(log2(fmax(reached, dt)))) : planned);
}

static bool find_wall_pressure(const fr_session *session, fr_array *x, fr_array *pressure)
{
    return fr_packet_array(&session->frame, fr_role_name(session, FR_ROLE_WALL_POSITION), "float32", x) &&
           fr_packet_array(&session->frame, fr_role_name(session, FR_ROLE_WALL_PRESSURE), "float32", pressure) &&
           x->rows == pressure->rows;
}

void fr_dashboard_draw(const fr_dashboard *dashboard, fr_rect area)
{
    fr_session *session = dashboard->session;
    const fr_scene *scene = dashboard->scene;
    assert(scene->bytes);

    const double end = end_of_plots(session);
    const float em = fr_ui_line_height(), bar = ceilf(em + 29 * fr_ui_scale());
    const fr_rect timeline = {.x = area.x, .y = area.y + area.height - bar, .width = area.width, .height = bar};
    draw_timeline(session, dashboard->recording, timeline, end);

    chart charts[MOST_PLOTS];
    const int count = list_charts(session, dashboard->kiosk, charts);
    fr_array x, pressure;
    const bool has_walls = find_wall_pressure(session, &x, &pressure);
    const int boxes = count + has_walls + scene->has_cut;
    const float width = (area.width - em) / (float)boxes;
    if (width <= 7 * em)
        return;

    for (int i = 0; i < boxes; i++) {
        const fr_rect box = {.x = roundf(area.x + width * (float)i + 4 * em),
                             .y = roundf(area.y + 1.6F * em),
                             .width = roundf(width - 4.2F * em),
                             .height = roundf(area.height - bar - 3.3F * em)};
        if (i < count)
            draw_chart(dashboard, &charts[i], box, end);
        else if (i == count && has_walls)
            draw_pressure(scene, &x, &pressure, box);
        else
            draw_cut(scene, session, box);
    }
}
