#include "panel.h"

#include "base/text.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

typedef struct {
    const char *name, *label;
    double min, max; /* of the slider; a typed value may lie beyond */
} slider;

static const slider cfl_slider = {"time.cfl", "CFL number", 0.5, 200};
static const slider k_slider = {"space.limiter_k", "Limiter's K", 0.1, 100};
static const char limiter[] = "space.limiter";

static void toggle_pause(fr_session *session)
{
    fr_session_command(session, fr_session_is(session, "running") ? "pause" : "resume");
}

static double slider_value(const fr_session *session, const slider *s)
{
    /* While a fixed dt holds, the CFL number is whatever follows from it. */
    const bool fixed_dt = json_is_number(json_object_get(fr_session_param(session, "time.dt"), "value"));
    if (s == &cfl_slider && fixed_dt && !session->set_request)
        return fr_number_of(session->status, "cfl");
    return fr_number_of(fr_session_param(session, s->name), "value");
}

static void draw_slider(fr_session *session, const slider *s)
{
    double value = slider_value(session, s);
    fr_ui_text(FR_DIM_INK, s->label);
    if (fr_ui_log_slider(s->name, &value, s->min, s->max) && isfinite(value))
        fr_session_set(session, s->name, json_real(value));
    fr_ui_help(fr_text_of(fr_session_param(session, s->name), "help"));
}

static void draw_choice(fr_session *session, const char *name, const char *label)
{
    const json_t *param = fr_session_param(session, name), *choices = json_object_get(param, "choices");
    fr_ui_text(FR_DIM_INK, label);
    for (size_t i = 0; i < json_array_size(choices); i++) {
        json_t *choice = json_array_get(choices, i);
        const bool chosen = json_equal(choice, json_object_get(param, "value"));
        if (json_is_string(choice) &&
            fr_ui_button(json_string_value(choice), (int)i, (int)json_array_size(choices), chosen))
            fr_session_set(session, name, json_incref(choice));
        fr_ui_help(fr_text_of(param, "help"));
    }
}

static void next_choice(fr_session *session, const char *name)
{
    const json_t *param = fr_session_param(session, name), *choices = json_object_get(param, "choices");
    for (size_t i = 0; i < json_array_size(choices); i++)
        if (json_equal(json_array_get(choices, i), json_object_get(param, "value"))) {
            fr_session_set(session, name, json_incref(json_array_get(choices, (i + 1) % json_array_size(choices))));
            return;
        }
}

static bool is_scalar(const json_t *field)
{
    return fr_number_of(field, "components") == 1;
}

static void draw_field_menu(fr_session *session)
{
    const json_t *fields = json_object_get(session->info.content, "fields");
    fr_ui_text(FR_DIM_INK, "Field");
    if (!fr_ui_begin_menu("##field", fr_text_of(fr_session_field(session, session->field), "label")))
        return;
    for (size_t i = 0; i < json_array_size(fields); i++) {
        const json_t *field = json_array_get(fields, i);
        const char *name = fr_text_of(field, "name");
        if (is_scalar(field) && fr_ui_menu_item(fr_text_of(field, "label"), !strcmp(name, session->field)))
            fr_session_show(session, name);
    }
    fr_ui_end_menu();
}

static void next_field(fr_session *session, bool backwards)
{
    const json_t *fields = json_object_get(session->info.content, "fields");
    const size_t count = json_array_size(fields);
    size_t at = 0;
    while (at < count && json_array_get(fields, at) != fr_session_field(session, session->field))
        at++;
    for (size_t tries = 1; tries < count; tries++) {
        const json_t *field = json_array_get(fields, (backwards ? at + count - tries : at + tries) % count);
        if (is_scalar(field)) {
            fr_session_show(session, fr_text_of(field, "name"));
            return;
        }
    }
}

static void draw_number(const char *name, double value, int digits)
{
    char text[32];
    fr_format(text, sizeof text, "%.*g", digits, value);
    fr_ui_pair(name, text);
}

static void draw_status(const fr_session *session)
{
    const json_t *status = session->status, *row = json_object_get(status, "diagnostics");
    const json_t *own = json_object_get(session->info.content, "diagnostics");
    const double time = fr_number_of(status, "time"), end = fr_number_of(status, "end");
    char text[64];
    fr_format(text, sizeof text, "t = %.4g of %.4g", time, end);
    fr_ui_pair(session->gone ? "ended" : fr_text_of(status, "state"), text);
    fr_ui_progress(end > 0 ? time / end : 1);
    draw_number("step", fr_number_of(status, "step"), 12);
    draw_number("dt", fr_number_of(status, "dt"), 3);
    draw_number("iterations", fr_number_of(row, "iterations"), 6);
    draw_number("steps a second", round(10 * fr_number_of(status, "rate")) / 10, 5);
    draw_number("energy", fr_number_of(row, "energy"), 6);
    for (size_t i = 0; i < json_array_size(own); i++) {
        const char *name = json_string_value(json_array_get(own, i));
        if (name)
            draw_number(name, fr_number_of(row, name), 4);
    }
}

static void draw_controls(fr_session *session)
{
    fr_ui_begin_disabled(fr_session_is(session, "finished"));
    const bool running = fr_session_is(session, "running");
    if (fr_ui_button(running ? "Pause###run" : "Run###run", 0, 2, !running))
        toggle_pause(session);
    if (fr_ui_button("Step", 1, 2, false))
        fr_session_command(session, "step");
    fr_ui_end_disabled();
    fr_ui_gap();
    draw_slider(session, &cfl_slider);
    draw_choice(session, limiter, "Limiter");
    fr_ui_begin_disabled(strcmp(fr_text_of(fr_session_param(session, limiter), "value"), "venkat") != 0);
    draw_slider(session, &k_slider);
    fr_ui_end_disabled();
    draw_field_menu(session);
}

void fr_panel_draw(fr_session *session, fr_rect area)
{
    fr_ui_begin_panel(area);
    fr_ui_begin_disabled(session->gone);
    draw_controls(session);
    fr_ui_end_disabled();
    fr_ui_gap();
    draw_status(session);
    fr_ui_gap();
    fr_ui_heading(fr_text_of(session->info.content, "title"));
    fr_ui_text(FR_DIM_INK, fr_text_of(session->info.content, "about"));
    fr_ui_gap();
    static const char *const keys[][2] = {{"run or pause", "Space"}, {"one step", "S"},   {"CFL down, up", "-  +"},
                                          {"next limiter", "L"},     {"next field", "F"}, {"close", "Q"}};
    if (session->gone || session->notice.message[0])
        fr_ui_text(FR_WARNING_INK,
                   session->gone ? "The run has ended. This is its last picture." : session->notice.message);
    else
        for (int i = 0; i < FR_COUNT(keys); i++)
            fr_ui_pair(keys[i][0], keys[i][1]);
    fr_ui_end_panel();
}

static void scale_cfl(fr_session *session, double factor)
{
    const double cfl = slider_value(session, &cfl_slider);
    fr_session_set(session, cfl_slider.name,
                   json_real(fmin(fmax(cfl, cfl_slider.max), fmax(fmin(cfl, cfl_slider.min), factor * cfl))));
}

void fr_panel_key(fr_session *session, unsigned key)
{
    if (session->gone || !session->params || key > 127)
        return;
    const int letter = tolower((int)key);
    if (key == ' ')
        toggle_pause(session);
    else if (letter == 's' || key == '.')
        fr_session_command(session, "step");
    else if (letter == 'l')
        next_choice(session, limiter);
    else if (letter == 'f')
        next_field(session, key == 'F');
    else if (key == '+' || key == '=' || key == '-')
        scale_cfl(session, key == '-' ? 0.5 : 2);
}
