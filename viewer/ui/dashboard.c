/* Under the pictures: the timeline, the history's plots and the line-out. */
#include "base/text.h"
#include "ui/plot.h"
#include "viewer.h"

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
    return (fr_curve){time + c->from_first_step,          values + c->from_first_step,  NULL,
                      history->rows - c->from_first_step, c->as_change ? values[0] : 0, c->logarithmic};
}

static void draw_heading(const fr_plot *plot, const char *title, const char *const *legend, int count)
{
    const float em = fr_ui_line_height(), y = plot->box.y - 0.8F * em;
    fr_ui_draw_text(plot->box.x, y, 0, 0.5F, FR_INK, title);
    /* In the corners on the left, which curves that start from zero leave free. */
    for (int i = 0; i < count && legend[i]; i++) {
        const float indent = i % 2 ? fr_ui_text_width(legend[i - 1]) + em / 2 : 0;
        fr_ui_draw_text(plot->box.x + em / 4 + indent, plot->box.y + (i < 2 ? 0 : plot->box.height), 0, i < 2 ? 0 : 1,
                        fr_curve_colours[i], legend[i]);
    }
}

static void draw_moments(const fr_viewer *v, const fr_plot *plot)
{
    const fr_rect box = plot->box;
    float last = -INFINITY;
    for (size_t i = 0; i < json_array_size(v->session.changes); i++) {
        const float x = floorf(fr_plot_x(plot, fr_number_of(json_array_get(v->session.changes, i), "time")));
        if (x != last)
            fr_ui_draw_gradient((fr_rect){x, box.y + box.height - 3 * v->scale, ceilf(2 * v->scale), 8 * v->scale},
                                FR_WARNING_INK, FR_WARNING_INK);
        last = x;
    }
    const float now = fr_plot_x(plot, v->scene.time);
    fr_ui_draw_line(now, box.y, now, box.y + box.height, FR_FAINT_INK);
}

static void draw_chart(const fr_viewer *v, const chart *c, fr_rect box, double end)
{
    const fr_columns *branches[] = {&v->session.old_history, &v->session.history};
    fr_plot plot = fr_plot_over(box, 0, end);
    fr_curve curves[2][MOST_CURVES] = {{{0}}};
    for (int branch = 0; branch < 2; branch++)
        for (int i = 0; i < MOST_CURVES && c->columns[i]; i++) {
            curves[branch][i] = curve_of(branches[branch], c, i);
            fr_curve later = curves[branch][i];
            const size_t skipped = c->by_its_end && later.y ? later.count / 5 : 0;
            later.y = skipped ? later.y + skipped : later.y;
            later.count -= skipped;
            fr_plot_include(&plot, &later);
        }
    if (c->from_zero)
        fr_plot_include(&plot, &(fr_curve){.y = (const double[]){0}, .count = 1});
    for (int margins = c->legend[0] ? 3 : 1; margins > 0; margins--)
        fr_plot_pad(&plot);
    fr_plot_ground(&plot);
    fr_plot_axes(&plot);
    draw_moments(v, &plot);
    for (int branch = 0; branch < 2; branch++)
        for (int i = 0; i < MOST_CURVES; i++)
            fr_plot_curve(&plot, &curves[branch][i], branch ? fr_curve_colours[i] : FR_RGB(120, 120, 120),
                          1.5F * v->scale);
    draw_heading(&plot, c->title, c->legend, MOST_CURVES);
}

static void draw_cut(const fr_viewer *v, fr_rect box)
{
    enum { SAMPLES = 400 };
    const fr_scene *scene = &v->scene;
    const char *field = scene->views[scene->chosen].field;
    const float *values = fr_scene_values(scene, &v->session, "", field);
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
    const fr_curve curve = {along, found, NULL, SAMPLES};
    fr_plot plot = fr_plot_over(box, 0, length);
    fr_plot_include(&plot, &curve);
    fr_plot_pad(&plot);
    fr_plot_ground(&plot);
    fr_plot_axes(&plot);
    fr_plot_curve(&plot, &curve, fr_curve_colours[2], 1.5F * v->scale);
    char title[100];
    fr_format(title, sizeof title, "%s along the cut", field);
    draw_heading(&plot, title, NULL, 0);
}

/* Upside down, as aerodynamicists draw it, so that the upper surface is on top. */
static void draw_pressure(const fr_viewer *v, const fr_array *x, const fr_array *pressure, fr_rect box)
{
    const float *along = x->data, *values = pressure->data;
    fr_plot plot = fr_plot_over(box, v->scene.body[0][0], v->scene.body[1][0]);
    for (size_t i = 0; i < x->rows; i++)
        fr_plot_include(&plot, &(fr_curve){.y = (const double[]){-values[i]}, .count = 1});
    fr_plot_pad(&plot);
    fr_plot_ground(&plot);
    fr_plot_axes(&plot);
    const float dot = ceilf(2 * v->scale);
    for (size_t i = 0; i < x->rows; i += 1 + x->rows / 2000) {
        const float y = box.y + box.height * (float)((plot.high[1] + values[i]) / (plot.high[1] - plot.low[1]));
        fr_ui_draw_gradient((fr_rect){fr_plot_x(&plot, along[i]) - dot / 2, y - dot / 2, dot, dot}, fr_curve_colours[1],
                            fr_curve_colours[1]);
    }
    draw_heading(&plot, "-Cp against x", NULL, 0);
}

static int list_charts(const fr_viewer *v, chart charts[MOST_PLOTS])
{
    const json_t *own = json_object_get(v->session.info, "diagnostics");
    int count = 0;
    if (json_is_string(json_array_get(own, 0))) {
        chart *c = &charts[count++];
        for (size_t i = 0; i < MOST_CURVES; i++)
            c->columns[i] = json_string_value(json_array_get(own, i));
        fr_format(c->title, sizeof c->title, "%s", c->columns[0]);
        for (char *underscore = strchr(c->title, '_'); underscore; underscore = strchr(underscore, '_'))
            *underscore = ' ';
    }
    const bool steady = fr_session_is_steady(&v->session), has_body = fr_session_has_body(&v->session);
    if (has_body)
        charts[count++] = (chart){"coefficients", {"CL", "CD", "CM"}, {"CL", "CD", "CM"}, .by_its_end = true};
    if (steady)
        charts[count++] =
            (chart){"log residual",
                    {"residual_mass", "residual_momentum", "residual_energy", "residual_turbulence"},
                    {"mass", "mom.", "energy", fr_session_field(&v->session, "nu_tilde") ? "turb." : NULL},
                    .logarithmic = true};
    if (!steady && !has_body)
        charts[count++] = (chart){"change of energy",
                                  {"energy_thermal", "energy_kinetic", "energy_magnetic", "energy"},
                                  {"heat", "flow", fr_session_field(&v->session, "B") ? "magnetic" : "", "total"},
                                  true};
    if (v->options.kiosk)
        return count;
    charts[count++] = steady ? (chart){"log CFL number", {"cfl"}, .from_first_step = true, .logarithmic = true}
                             : (chart){"dt", {"dt"}, .from_first_step = true, .from_zero = true};
    if (has_body)
        return count;
    charts[count++] = (chart){"iterations", {"iterations"}, .from_first_step = true, .from_zero = true};
    return count;
}

static void draw_timeline(fr_viewer *v, fr_rect area, double end)
{
    fr_session *session = &v->session;
    const double last = fr_number_of(session->status, "last_time");
    double time = fr_number_of(session->status, "time");
    char format[96];
    fr_format(format, sizeof format, fr_session_is_steady(session) ? "step %.0f" : "t = %.4g", time);
    if (last > time)
        fr_append(format, sizeof format, ", rewound from %.4g", last);
    fr_ui_begin_panel("timeline", area);
    fr_ui_begin_disabled(!session->client || v->recorder.on);
    if (fr_ui_slider("time", &time, 0, end, false, format) && isfinite(time))
        fr_session_ask(session, FR_ASK_REWIND, json_pack("{sf}", "time", fmax(0, fmin(time, last))));
    fr_ui_end_disabled();
    fr_ui_end_panel();
}

void fr_dashboard_draw(fr_viewer *v, fr_rect area)
{
    if (!v->scene.bytes)
        return;
    /* A run with no end in sight is plotted as far as it has come. */
    const fr_columns *old = &v->session.old_history;
    const double *old_time = fr_column(old, "time"), dt = fr_number_of(v->session.status, "dt");
    const double reached =
        fmax(fr_number_of(v->session.status, "last_time"), old_time && old->rows ? old_time[old->rows - 1] : 0);
    const double planned = fr_number_of(v->session.status, "end");
    const double end = fmax(reached, (planned > 1e6 * dt || fr_session_is_steady(&v->session)) && dt > 0
                                         ? pow(2, ceil(log2(fmax(reached, dt))))
                                         : planned);
    const float em = fr_ui_line_height(), bar = ceilf(em + 29 * v->scale);
    draw_timeline(v, (fr_rect){area.x, area.y + area.height - bar, area.width, bar}, end);

    chart charts[MOST_PLOTS] = {{""}};
    const int count = list_charts(v, charts);
    fr_array x, pressure;
    const bool has_walls = fr_packet_array(&v->session.frame, "walls.x", "float32", &x) &&
                           fr_packet_array(&v->session.frame, "walls.Cp", "float32", &pressure) &&
                           x.rows == pressure.rows;
    const int boxes = count + has_walls + v->scene.has_cut;
    const float width = (area.width - em) / (float)boxes;
    for (int i = 0; i < boxes && width > 7 * em; i++) {
        const fr_rect box = {roundf(area.x + width * (float)i + 4 * em), roundf(area.y + 1.6F * em),
                             roundf(width - 4.2F * em), roundf(area.height - bar - 3.3F * em)};
        if (i < count)
            draw_chart(v, &charts[i], box, end);
        else if (i == count && has_walls)
            draw_pressure(v, &x, &pressure, box);
        else
            draw_cut(v, box);
    }
}
