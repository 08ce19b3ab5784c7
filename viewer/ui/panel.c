/* The controls. Those of the solver are made from its registry. */
#include "base/text.h"
#include "viewer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void action_button(fr_viewer *v, const char *label, int index, int count, bool lit, fr_action action)
{
    char help[96];
    if (fr_ui_button(label, index, count, lit))
        fr_act(v, action);
    fr_format(help, sizeof help, "%s: %s", fr_bindings[action].label, fr_bindings[action].help);
    fr_ui_help(help);
}

static void draw_slider(fr_session *session, const char *name, double value, double min, double max, const char *format)
{
    if (fr_ui_slider(name, &value, min, max, true, format) && isfinite(value))
        fr_session_set(session, name, json_real(value));
    fr_ui_help(fr_text_of(fr_session_param(session, name), "help"));
}

static void draw_free_stream(fr_session *session)
{
    static const struct {
        const char *name, *format;
        double min, max;
    } sliders[] = {{"freestream.angle", "angle of attack %.2f", -FR_MOST_ANGLE, FR_MOST_ANGLE},
                   {"freestream.mach", "Mach number %.2f", 0.1, FR_MOST_MACH}};
    for (int i = 0; i < FR_COUNT(sliders) && fr_session_has_body(session); i++) {
        const json_t *param = fr_session_param(session, sliders[i].name);
        double value = fr_number_of(param, "value");
        if (fr_ui_slider(sliders[i].name, &value, sliders[i].min, sliders[i].max, false, sliders[i].format) &&
            isfinite(value))
            fr_session_set(session, sliders[i].name, json_real(value));
        fr_ui_help(fr_text_of(param, "help"));
    }
    const json_t *row = json_object_get(session->status, "diagnostics");
    char text[64];
    fr_format(text, sizeof text, "%.4f, %.5f", fr_number_of(row, "CL"), fr_number_of(row, "CD"));
    if (fr_session_has_body(session))
        fr_ui_pair("lift, drag", text);
}

static void draw_cfl(fr_session *session)
{
    draw_slider(session, "time.cfl", fr_present_cfl(session), 0.5, fr_most_cfl(session), "CFL number %.3g");
    const bool ramps = json_is_string(json_object_get(fr_session_param(session, "time.cfl"), "value"));
    if (fr_session_is_steady(session) && fr_ui_button("automatic ramp", 0, 1, ramps))
        fr_session_set(session, "time.cfl", json_string("auto"));
}

/* The slider's right end is full speed. */
static void draw_speed(fr_session *session)
{
    const json_t *param = fr_session_param(session, "time.pace");
    const double most = fmax(1e-20, fr_number_of(session->status, "end")), pace = fr_number_of(param, "value");
    double share = pace > 0 ? 1 + log10(pace / most) / 3 : 1;
    char format[64];
    fr_format(format, sizeof format, pace > 0 ? "speed: %.3g a second" : "full speed", pace);
    if (fr_ui_slider("speed", &share, 0, 1, false, format) && isfinite(share))
        fr_session_set(session, "time.pace", json_real(share >= 1 ? 0 : most * pow(1000, share - 1)));
    fr_ui_help(fr_text_of(param, "help"));
}

static void draw_choice(fr_session *session, const json_t *param, const char *label)
{
    const json_t *choices = json_object_get(param, "choices");
    const char *name = fr_text_of(param, "name");
    const int count = (int)json_array_size(choices);
    fr_ui_push_id(name);
    if (label)
        fr_ui_label(label);
    const bool open = !label || fr_ui_begin_menu("##choice", fr_text_of(param, "value"));
    if (!open)
        fr_ui_help(fr_text_of(param, "help"));
    for (int i = 0; open && i < count && json_is_string(json_array_get(choices, (size_t)i)); i++) {
        json_t *choice = json_array_get(choices, (size_t)i);
        const bool chosen = json_equal(choice, json_object_get(param, "value"));
        if (label ? fr_ui_menu_item(json_string_value(choice), chosen)
                  : fr_ui_button(json_string_value(choice), i, count, chosen))
            fr_session_set(session, name, json_incref(choice));
        fr_ui_help(fr_text_of(param, "help"));
    }
    if (label && open)
        fr_ui_end_menu();
    fr_ui_pop_id();
}

/* A typed value goes to the solver as text, so it may be a formula or `auto`. */
static void draw_param(fr_session *session, const json_t *param, const char *label)
{
    if (json_object_get(param, "choices")) {
        draw_choice(session, param, label);
        return;
    }
    char text[128];
    if (json_is_number(json_object_get(param, "value")))
        fr_format(text, sizeof text, "%.8g", fr_number_of(param, "value"));
    else
        fr_format(text, sizeof text, "%s", fr_text_of(param, "value"));
    if (fr_ui_entry(label, text, sizeof text))
        fr_session_set(session, fr_text_of(param, "name"), json_string(text));
    fr_ui_help(fr_text_of(param, "help"));
}

static void draw_registry(fr_session *session)
{
    char section[48] = "";
    for (size_t i = 0; i < json_array_size(session->params); i++) {
        const json_t *param = json_array_get(session->params, i);
        const char *name = fr_text_of(param, "name"), *dot = strchr(name, '.');
        if (!dot || !json_is_true(json_object_get(param, "live")))
            continue;
        if (strlen(section) != (size_t)(dot - name) || strncmp(section, name, strlen(section)) != 0) {
            fr_format(section, sizeof section, "%.*s", (int)(dot - name), name);
            fr_ui_text(FR_INK, section);
        }
        fr_ui_push_id(name);
        draw_param(session, param, dot + 1);
        fr_ui_pop_id();
    }
}

static void draw_field_menu(fr_viewer *v, int index)
{
    const json_t *fields = json_object_get(v->session.info, "fields");
    const char *shown = v->scene.views[index].field;
    const char id[] = {'#', '#', (char)('0' + index), 0};
    if (!fr_ui_begin_menu(id, fr_text_of(fr_session_field(&v->session, shown), "label")))
        return;
    v->scene.chosen = index;
    for (size_t i = 0; i < json_array_size(fields); i++) {
        const json_t *field = json_array_get(fields, i);
        if (fr_number_of(field, "components") == 1 &&
            fr_ui_menu_item(fr_text_of(field, "label"), !strcmp(fr_text_of(field, "name"), shown)))
            fr_scene_show(&v->scene, &v->session, index, fr_text_of(field, "name"));
    }
    fr_ui_end_menu();
}

static void draw_limit(fr_colouring *colouring, const char *label, double *limit)
{
    char text[32];
    const double old = *limit;
    fr_format(text, sizeof text, "%.4g", old);
    if (fr_ui_entry(label, text, sizeof text))
        *limit = strtod(text, NULL);
    if (!(colouring->low < colouring->high && fabs(*limit) < 1e30) || (colouring->logarithmic && colouring->low <= 0))
        *limit = old;
}

static void draw_slice_controls(fr_viewer *v)
{
    fr_scene *scene = &v->scene;
    double share = scene->camera.slice;
    for (int axis = 0; axis < 3; axis++) {
        if (fr_ui_button((const char[]){"xyz"[axis], 0}, axis, 4, axis == scene->camera.axis))
            fr_scene_slice(scene, axis, share);
        fr_ui_help("Slices across this axis.");
    }
    action_button(v, fr_body_names[scene->camera.body], 3, 4, false, FR_DO_BODY);
    if (fr_ui_slider("slice", &share, 0, 1, false, "slice at %.2f of the way") && isfinite(share))
        fr_scene_slice(scene, scene->camera.axis, share);
}

static void draw_picture_controls(fr_viewer *v)
{
    fr_scene *scene = &v->scene;
    for (int i = 0; i < scene->view_count; i++)
        draw_field_menu(v, i);
    fr_view *view = &scene->views[scene->chosen];
    action_button(v, "split", 0, 4, scene->view_count > 1, FR_DO_VIEWS);
    action_button(v, "fit", 1, 4, false, FR_DO_FIT);
    const bool lock = fr_ui_button("lock", 2, 4, view->locked);
    fr_ui_help("Keeps the range of colours, and lets you type it.");
    const bool log = fr_ui_button("log", 3, 4, view->logarithmic);
    fr_ui_help("Colours by the logarithm of the magnitude.");
    view->locked ^= lock;
    view->logarithmic ^= log;
    if (lock || log)
        fr_scene_take(scene, &v->session, v->session.frame.bytes, scene->time);
    if (view->locked) {
        draw_limit(&view->colouring, "highest", &view->colouring.high);
        draw_limit(&view->colouring, "lowest", &view->colouring.low);
    }
    for (int overlay = 0; overlay < FR_OVERLAYS; overlay++)
        action_button(v, fr_overlay_names[overlay], overlay, FR_OVERLAYS, scene->overlays[overlay],
                      (fr_action)(FR_DO_LINES + overlay));
    if (scene->volume.cells)
        draw_slice_controls(v);
}

static void draw_tools(fr_viewer *v, int first)
{
    static const char *const help[FR_TOOLS] = {
        "Click to probe, drag to pan (in 3D, to orbit), scroll to zoom. The right button always does this.",
        "Drag a line to plot the field along it; click to remove it.", "Click or drag to heat the fluid.",
        "Drag to push the fluid.", "Click or drag to add loops of magnetic field or, in a gas, vortices."};
    for (int tool = first; tool < FR_TOOLS; tool++) {
        if (fr_ui_button(fr_tool_names[tool], tool - first, FR_TOOLS - first, (int)v->tool == tool))
            v->tool = (fr_tool)tool;
        fr_ui_help(help[tool]);
    }
    if (v->tool >= FR_HEAT && !v->options.kiosk)
        fr_ui_slider("strength", &v->strength, 0.01, 3, true, "strength %.2f");
}

static void draw_number(const char *name, double value, int digits)
{
    char text[32];
    fr_format(text, sizeof text, "%.*g", digits, value);
    fr_ui_pair(name, text);
}

static void draw_status(const fr_viewer *v)
{
    const json_t *status = v->session.status;
    char text[64];
    fr_format(text, sizeof text, "step %.0f", fr_number_of(status, "step"));
    if (fr_session_is(&v->session, "running"))
        fr_append(text, sizeof text, ", %.3g a second", fr_number_of(status, "rate"));
    const bool converged = json_is_true(json_object_get(status, "converged")) && fr_session_is(&v->session, "finished");
    fr_ui_pair(!v->session.client ? "no run"
               : v->recorder.on   ? "recording"
               : converged        ? "converged"
                                  : fr_text_of(status, "state"),
               text);
}

static void draw_probe(const fr_session *session)
{
    const char *name = NULL;
    json_t *value = NULL;
    draw_number("cell", fr_number_of(session->probe, "cell"), 12);
    draw_number("at time", fr_number_of(session->probe, "time"), 5);
    json_object_foreach(json_object_get(session->probe, "values"), name, value)
        draw_number(name, json_number_value(value), 5);
}

static void draw_caption(const fr_session *session)
{
    fr_ui_heading(fr_text_of(session->info, "title"));
    fr_ui_text(FR_DIM_INK, fr_text_of(session->info, "about"));
}

static void draw_transport(fr_viewer *v)
{
    action_button(v, "Start", 0, 4, false, FR_DO_RESTART);
    action_button(v, "Back", 1, 4, false, FR_DO_BACK);
    fr_ui_begin_disabled(fr_session_is(&v->session, "finished"));
    action_button(v, fr_is_playing(v) ? "Pause###play" : "Run###play", 2, 4, !fr_is_playing(v), FR_DO_PLAY);
    action_button(v, "Step", 3, 4, false, FR_DO_STEP);
    fr_ui_end_disabled();
}

static void draw_for_visitors(fr_viewer *v)
{
    draw_caption(&v->session);
    fr_ui_gap();
    draw_transport(v);
    fr_ui_gap();
    fr_ui_text(FR_INK, "This is being computed as you watch. Click or drag in the picture to disturb it.");
    draw_tools(v, FR_HEAT);
    draw_free_stream(&v->session);
    fr_ui_gap();
    fr_gallery_draw(v);
}

static void draw_for_researchers(fr_viewer *v)
{
    fr_session *session = &v->session;
    fr_ui_begin_disabled(!session->client);
    draw_transport(v);
    draw_status(v);
    draw_free_stream(session);
    draw_cfl(session);
    fr_ui_text(FR_DIM_INK, "Limiter");
    draw_choice(session, fr_session_param(session, "space.limiter"), NULL);
    fr_ui_begin_disabled(strcmp(fr_text_of(fr_session_param(session, "space.limiter"), "value"), "venkat") != 0);
    draw_slider(session, "space.limiter_k", fr_number_of(fr_session_param(session, "space.limiter_k"), "value"), 0.1,
                100, "K %.3g");
    fr_ui_end_disabled();
    draw_speed(session);
    fr_ui_end_disabled();
    fr_ui_gap();
    draw_tools(v, FR_LOOK);
    fr_ui_gap();
    draw_picture_controls(v);
    fr_ui_gap();
    action_button(v, "gallery", 0, 4, v->sheet == FR_GALLERY, FR_DO_GALLERY);
    action_button(v, "sound", 1, 4, v->sound, FR_DO_SOUND);
    action_button(v, "record", 2, 4, v->recorder.on, FR_DO_RECORD);
    action_button(v, "keys", 3, 4, v->sheet == FR_KEYS, FR_DO_KEYS);
    fr_ui_gap();
    if (fr_ui_section("All parameters", false))
        draw_registry(session);
    if (v->scene.probing && session->probe && fr_ui_section("Probe", true))
        draw_probe(session);
    fr_ui_gap();
    draw_caption(session);
}

void fr_panel_draw(fr_viewer *v, fr_rect area)
{
    if (!v->scene.bytes)
        return;
    fr_ui_begin_panel("panel", area);
    (v->options.kiosk ? draw_for_visitors : draw_for_researchers)(v);
    fr_ui_end_panel();
}
