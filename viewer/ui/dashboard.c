#include "ui/dashboard.h"

#include "ui/chart_view.h"

#include <assert.h>
#include <math.h>

enum { USUAL_HEIGHT = 200, TIMELINE_HEIGHT = 36, NARROWEST_CHART = 13 /* lines of text */ };

bool fr_enlarged_chart(const fr_scene *scene, const fr_controls *controls, fr_chart *chart)
{
    if (!fr_chart_applies(scene, controls->enlarged))
        return false;
    fr_chart_make(chart, scene, controls->enlarged);
    chart->is_zoomed = controls->chart_span[0] < controls->chart_span[1];
    if (chart->is_zoomed)
        memcpy(chart->span, controls->chart_span, sizeof chart->span);
    return true;
}

float fr_dashboard_height(const fr_dashboard *dashboard, float height)
{
    const bool is_enlarged = fr_chart_applies(dashboard->scene, dashboard->controls->enlarged);
    return roundf(fmaxf(USUAL_HEIGHT * fr_ui_scale(), is_enlarged ? 0.62F * height : 0));
}

static void draw_timeline(const fr_dashboard *dashboard, fr_rect area)
{
    fr_session *session = dashboard->session;
    const double last = fr_number_of(session->status, "last_time");
    double time = fr_number_of(session->status, "time");
    const float em = fr_em(), words = fminf(14 * em, area.width / 2), middle = area.y + area.height / 2;

    fr_label label = fr_time_label(session, "=", time);
    if (last > time)
        fr_append(label.text, sizeof label.text, " of %.4g", last);
    fr_text_fit(label.text, words - 1.5F * em);
    fr_draw_text(area.x + em, middle, 0, 0.5F, fr_inks_in_use()->text, label.text);

    const fr_rect track = {.x = area.x + words, .y = roundf(middle - em / 2), .width = area.width - words - em};
    fr_ui_begin_disabled(!session->client || dashboard->is_recording);
    if (fr_ui_slider("timeline", &time, 0, fr_end_of_time(session), false, &track)) {
        json_t *target = time >= last ? json_pack("{sb}", "present", true) : json_pack("{sf}", "time", fmax(0, time));
        fr_session_ask(session, FR_ASK_REWIND, target);
    }
    fr_ui_end_disabled();
}

/* The wheel zooms about the pointer, and a drag pans, within the whole. */
static void follow_touch(fr_controls *controls, const fr_scene *scene, const fr_plot *plot, const fr_touch *touch)
{
    if (touch->scrolled == 0 && touch->dragged == 0)
        return;
    fr_chart whole;
    fr_chart_make(&whole, scene, controls->enlarged);

    const double length = plot->high[0] - plot->low[0], share = (touch->x - plot->box.x) / plot->box.width;
    const double most = whole.span[1] - whole.span[0], wanted = fmax(1e-6 * most, length * pow(0.8, touch->scrolled));
    const double start = plot->low[0] + share * (length - wanted) - touch->dragged / plot->box.width * length;
    controls->chart_span[0] = wanted < most ? fmax(whole.span[0], fmin(whole.span[1] - wanted, start)) : 0;
    controls->chart_span[1] = wanted < most ? controls->chart_span[0] + wanted : 0;
}

static void enlarge(fr_controls *controls, fr_chart_kind kind)
{
    controls->enlarged = kind;
    controls->chart_span[0] = controls->chart_span[1] = 0;
}

static bool corner_button(const char *label, int from_right, fr_rect area)
{
    const float em = fr_em(), pitch = 4.3F * em;
    const fr_rect box = {.x = roundf(area.x + area.width - em - (float)(from_right + 1) * pitch),
                         .y = area.y + 1,
                         .width = 4 * em,
                         .height = fr_ui_row_height() - FR_SPACING * fr_ui_scale()};
    return fr_ui_button_at(label, box);
}

static void draw_enlarged(const fr_dashboard *dashboard, const fr_chart *chart, fr_rect area)
{
    fr_controls *controls = dashboard->controls;
    const fr_plot plot = fr_chart_draw(chart, area, true);
    const fr_touch touch = fr_ui_area("enlarged", plot.box);
    follow_touch(controls, dashboard->scene, &plot, &touch);
    if (touch.is_hovered && dashboard->has_pointer)
        fr_chart_hover(chart, &plot, touch.x, touch.y);

    if (corner_button("close", 0, area))
        enlarge(controls, FR_NO_CHART);
    if (corner_button("whole", 1, area))
        enlarge(controls, controls->enlarged);
    fr_ui_help("The wheel zooms, and a drag pans. This shows all of it again.");
    if (controls->kiosk)
        return;
    controls->wants_table |= corner_button("CSV", 2, area);
    controls->wants_figure |= corner_button("PDF", 3, area);
}

/* An audience is spared the plots of the solver's work, and so is a row that has no room for them. */
static int list_charts(const fr_dashboard *dashboard, float width, fr_chart_kind kinds[FR_CHARTS])
{
    const int room = (int)(width / (NARROWEST_CHART * fr_em()));
    int count = 0;
    for (fr_chart_kind kind = 0; kind < FR_CHARTS; kind++) {
        const bool gives_way = kind >= FR_CHART_STEP && (dashboard->controls->lecture || count >= room);
        if (fr_chart_applies(dashboard->scene, kind) && !gives_way)
            kinds[count++] = kind;
    }
    return count;
}

static void draw_row(const fr_dashboard *dashboard, fr_rect area)
{
    fr_chart_kind kinds[FR_CHARTS];
    const int count = list_charts(dashboard, area.width, kinds);
    const float width = floorf(area.width / (float)count);
    for (int i = 0; i < count && width > 8 * fr_em(); i++) {
        const fr_rect cell = {.x = area.x + width * (float)i, .y = area.y, .width = width, .height = area.height};
        fr_chart chart;
        fr_chart_make(&chart, dashboard->scene, kinds[i]);
        const fr_plot plot = fr_chart_draw(&chart, cell, false);
        const fr_touch touch = fr_ui_area((const char[]){(char)('a' + kinds[i]), 0}, plot.box);
        if (touch.is_hovered && dashboard->has_pointer)
            fr_chart_hover(&chart, &plot, touch.x, touch.y);
        if (touch.is_clicked)
            enlarge(dashboard->controls, kinds[i]);
    }
}

void fr_dashboard_draw(const fr_dashboard *dashboard, fr_rect area)
{
    assert(fr_scene_has_picture(dashboard->scene));
    const float bar = roundf(TIMELINE_HEIGHT * fr_ui_scale());
    const fr_rect above = {.x = area.x, .y = area.y, .width = area.width, .height = area.height - bar};
    fr_ui_begin_panel("dashboard", area, false);
    draw_timeline(dashboard, (fr_rect){.x = area.x, .y = area.y + above.height, .width = area.width, .height = bar});

    fr_chart chart;
    if (fr_enlarged_chart(dashboard->scene, dashboard->controls, &chart))
        draw_enlarged(dashboard, &chart, above);
    else
        draw_row(dashboard, above);
    fr_ui_end_panel();
}
