#include "ui/panel.h"

#include "base/text.h"
#include "client/roles.h"
#include "client/steering.h"
#include "scene/navigation.h"
#include "ui/sheets.h"
#include "ui/ui.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static void action_button(const fr_panel *panel, const char *label, int index, int count, bool lit, fr_action action)
{
    if (fr_ui_button(label, index, count, lit))
        panel->controls->clicked = action;

    char help[96];
    fr_format(help, sizeof help, "%s: %s", fr_bindings[action].label, fr_bindings[action].help);
    fr_ui_help(help);
}

static void draw_slider(fr_session *session, const char *name, double value, double min, double max, const char *format)
{
    if (fr_ui_slider(name, &value, min, max, true, format) && isfinite(value))
        fr_session_set(session, name, json_real(value));
    fr_ui_help(fr_text_of(fr_session_param(session, name), "help"));
}

static void draw_stream_slider(fr_session *session, fr_role role, double min, double max, const char *format)
{
    const char *name = fr_role_name(session, role);
    const json_t *param = fr_session_param(session, name);
    if (!param)
        return;

    double value = fr_number_of(param, "value");
    if (fr_ui_slider(name, &value, min, max, false, format) && isfinite(value))
        fr_session_set(session, name, json_real(value));
    fr_ui_help(fr_text_of(param, "help"));
}

static void draw_free_stream(fr_session *session)
{
    if (!fr_session_has_body(session))
        return;
    draw_stream_slider(session, FR_ROLE_ANGLE_OF_ATTACK, -FR_MOST_ANGLE, FR_MOST_ANGLE, "angle of attack %.2f");
    draw_stream_slider(session, FR_ROLE_MACH_NUMBER, FR_LEAST_MACH, FR_MOST_MACH, "Mach number %.2f");

    const char *lift = fr_role_column(session, FR_ROLE_LIFT), *drag = fr_role_column(session, FR_ROLE_DRAG);
    if (!lift[0] || !drag[0])
        return;
    const json_t *row = json_object_get(session->status, "diagnostics");
    char text[64];
    fr_format(text, sizeof text, "%.4f, %.5f", fr_number_of(row, lift), fr_number_of(row, drag));
    fr_ui_pair("lift, drag", text);
}

static void draw_automatic_step(fr_session *session)
{
    const bool is_automatic = fr_step_is_automatic(session);
    if (fr_ui_button(is_automatic ? "automatic step: on###automatic" : "automatic step: off###automatic", 0, 1,
                     is_automatic))
        fr_toggle_automatic_step(session);
    fr_ui_help("The implicit schemes can choose each step by its error. Moving the CFL number takes over from that.");
}

static void draw_cfl(fr_session *session)
{
    draw_slider(session, "time.cfl", fr_present_cfl(session), FR_LEAST_CFL, fr_most_cfl(session), "CFL number %.3g");
    const bool ramps = json_is_string(json_object_get(fr_session_param(session, "time.cfl"), "value"));
    if (!fr_session_is_steady(session))
        draw_automatic_step(session);
    else if (fr_ui_button("automatic ramp", 0, 1, ramps))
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

typedef enum { AS_BUTTONS, AS_MENU_ITEMS } choice_style;

static void draw_choices(fr_session *session, const json_t *param, choice_style style)
{
    const json_t *choices = json_object_get(param, "choices");
    const int count = (int)json_array_size(choices);
    for (int i = 0; i < count; i++) {
        json_t *choice = json_array_get(choices, (size_t)i);
        const char *text = json_string_value(choice);
        if (!text)
            return;

        const bool chosen = json_equal(choice, json_object_get(param, "value"));
        const bool clicked =
            style == AS_MENU_ITEMS ? fr_ui_menu_item(text, chosen) : fr_ui_button(text, i, count, chosen);
        if (clicked)
            fr_session_set(session, fr_text_of(param, "name"), json_incref(choice));
        fr_ui_help(fr_text_of(param, "help"));
    }
}

static void draw_menu(fr_session *session, const json_t *param, const char *label)
{
    fr_ui_label(label);
    if (!fr_ui_begin_menu("##choice", fr_text_of(param, "value"))) {
        fr_ui_help(fr_text_of(param, "help"));
        return;
    }
    draw_choices(session, param, AS_MENU_ITEMS);
    fr_ui_end_menu();
}

static void draw_limiter(fr_session *session)
{
    const json_t *limiter = fr_session_param(session, "space.limiter");
    fr_ui_text(FR_DIM_INK, "Limiter");
    fr_ui_push_id("limiter");
    draw_choices(session, limiter, AS_BUTTONS);
    fr_ui_pop_id();

    const double k = fr_number_of(fr_session_param(session, "space.limiter_k"), "value");
    fr_ui_begin_disabled(strcmp(fr_text_of(limiter, "value"), "venkat") != 0);
    draw_slider(session, "space.limiter_k", k, 0.1, 100, "K %.3g");
    fr_ui_end_disabled();
}

/* A typed value goes to the solver as text, so it may be a formula or `auto`. */
static void draw_param(fr_session *session, const json_t *param, const char *label)
{
    if (json_object_get(param, "choices")) {
        draw_menu(session, param, label);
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

static void draw_field_menu(fr_scene *scene, const fr_session *session, int index)
{
    const char *shown = scene->views[index].field;
    const char id[] = {'#', '#', (char)('0' + index), 0};
    if (!fr_ui_begin_menu(id, fr_text_of(fr_session_field(session, shown), "label")))
        return;

    scene->chosen = index;
    const json_t *fields = json_object_get(session->info, "fields");
    for (size_t i = 0; i < json_array_size(fields); i++) {
        const json_t *field = json_array_get(fields, i);
        const char *name = fr_text_of(field, "name");
        if (fr_field_is_scalar(field) && fr_ui_menu_item(fr_text_of(field, "label"), !strcmp(name, shown)))
            fr_scene_show(scene, session, index, name);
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

    const bool is_range = colouring->low < colouring->high && fabs(*limit) < 1e30;
    if (!is_range || (colouring->logarithmic && colouring->low <= 0))
        *limit = old;
}

static void draw_slice_controls(const fr_panel *panel)
{
    fr_scene *scene = panel->scene;
    double share = scene->camera.slice;
    for (int axis = 0; axis < 3; axis++) {
        if (fr_ui_button((const char[]){"xyz"[axis], 0}, axis, 4, axis == scene->camera.axis))
            fr_scene_slice(scene, axis, share);
        fr_ui_help("Slices across this axis.");
    }
    action_button(panel, fr_body_names[scene->camera.body], 3, 4, false, FR_DO_BODY);
    if (fr_ui_slider("slice", &share, 0, 1, false, "slice at %.2f of the way") && isfinite(share))
        fr_scene_slice(scene, scene->camera.axis, share);
}

static void draw_picture_controls(const fr_panel *panel)
{
    fr_scene *scene = panel->scene;
    for (int i = 0; i < scene->view_count; i++)
        draw_field_menu(scene, panel->session, i);

    fr_view *view = &scene->views[scene->chosen];
    action_button(panel, "split", 0, 4, scene->view_count > 1, FR_DO_VIEWS);
    action_button(panel, "fit", 1, 4, false, FR_DO_FIT);
    const bool lock = fr_ui_button("lock", 2, 4, view->locked);
    fr_ui_help("Keeps the range of colours, and lets you type it.");
    const bool log = fr_ui_button("log", 3, 4, view->logarithmic);
    fr_ui_help("Colours by the logarithm of the magnitude.");

    view->locked ^= lock;
    view->logarithmic ^= log;
    if (lock || log)
        fr_scene_refresh(scene, panel->session);
    if (view->locked) {
        draw_limit(&view->colouring, "highest", &view->colouring.high);
        draw_limit(&view->colouring, "lowest", &view->colouring.low);
    }

    static const fr_action toggles[FR_OVERLAYS] = {
        [FR_LINES] = FR_DO_LINES, [FR_FLOW] = FR_DO_TRACERS, [FR_MESH] = FR_DO_MESH, [FR_LIMITER] = FR_DO_TINT};
    for (int overlay = 0; overlay < FR_OVERLAYS; overlay++)
        action_button(panel, fr_overlay_names[overlay], overlay, FR_OVERLAYS, scene->overlays[overlay],
                      toggles[overlay]);
    if (scene->volume.cells)
        draw_slice_controls(panel);
}

static void draw_brush(fr_controls *controls)
{
    if (fr_ui_button("finer", 0, 2, !controls->coarsens))
        controls->coarsens = false;
    if (fr_ui_button("take back", 1, 2, controls->coarsens))
        controls->coarsens = true;
}

static void draw_tools(fr_controls *controls, fr_tool first, fr_tool end)
{
    static const char *const help[FR_TOOLS] = {
        [FR_LOOK] = "Click to probe, drag to pan (in 3D, to orbit), scroll to zoom. The right button always does this.",
        [FR_CUT] = "Drag a line to plot the field along it; click to remove it.",
        [FR_HEAT] = "Click or drag to heat the fluid.",
        [FR_KICK] = "Drag to push the fluid.",
        [FR_LOOP] = "Click or drag to add loops of magnetic field or, in a gas, vortices.",
        [FR_REFINE] = "Click or drag to halve the cells there. They stay finer until that is taken back."};
    for (fr_tool tool = first; tool < end; tool++) {
        if (fr_ui_button(fr_tool_names[tool], (int)(tool - first), (int)(end - first), controls->tool == tool))
            controls->tool = tool;
        fr_ui_help(help[tool]);
    }

    if (controls->tool == FR_REFINE)
        draw_brush(controls);
    else if (controls->tool >= FR_HEAT && !controls->kiosk)
        fr_ui_slider("strength", &controls->strength, 0.01, 3, true, "strength %.2f");
}

static void draw_number(const char *name, double value, int digits)
{
    char text[32];
    fr_format(text, sizeof text, "%.*g", digits, value);
    fr_ui_pair(name, text);
}

static const char *state_in_words(const fr_panel *panel)
{
    const fr_session *session = panel->session;
    if (!session->client)
        return "no run";
    if (panel->recording)
        return "recording";
    if (fr_session_is(session, "finished") && json_is_true(json_object_get(session->status, "converged")))
        return "converged";
    return fr_text_of(session->status, "state");
}

static void draw_status(const fr_panel *panel)
{
    const json_t *status = panel->session->status;
    char text[64];
    fr_format(text, sizeof text, "step %.0f", fr_number_of(status, "step"));
    if (fr_session_is(panel->session, "running"))
        fr_append(text, sizeof text, ", %.3g a second", fr_number_of(status, "rate"));
    fr_ui_pair(state_in_words(panel), text);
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

static void draw_cell_count(const fr_panel *panel)
{
    const json_t *told = json_object_get(panel->session->status, "cells");
    draw_number("cells", told ? json_number_value(told) : panel->scene->surface.cells, 15);
}

static void draw_caption(const fr_session *session)
{
    fr_ui_heading(fr_text_of(session->info, "title"));
    fr_ui_text(FR_DIM_INK, fr_text_of(session->info, "about"));
}

static void draw_transport(const fr_panel *panel)
{
    action_button(panel, "Start", 0, 4, false, FR_DO_RESTART);
    action_button(panel, "Back", 1, 4, false, FR_DO_BACK);
    fr_ui_begin_disabled(fr_session_is(panel->session, "finished"));
    action_button(panel, panel->playing ? "Pause###play" : "Run###play", 2, 4, !panel->playing, FR_DO_PLAY);
    action_button(panel, "Step", 3, 4, false, FR_DO_STEP);
    fr_ui_end_disabled();
}

static void draw_for_visitors(const fr_panel *panel)
{
    draw_caption(panel->session);

    fr_ui_gap();
    draw_transport(panel);

    fr_ui_gap();
    fr_ui_text(FR_INK, "This is being computed as you watch. Click or drag in the picture to disturb it.");
    draw_tools(panel->controls, FR_HEAT, FR_REFINE);
    draw_free_stream(panel->session);

    fr_ui_gap();
    fr_gallery_draw(panel->session, panel->controls);
}

static void draw_for_researchers(const fr_panel *panel)
{
    fr_session *session = panel->session;
    fr_ui_begin_disabled(!session->client);
    draw_transport(panel);
    draw_status(panel);
    draw_free_stream(session);
    draw_cfl(session);
    draw_limiter(session);
    draw_speed(session);
    fr_ui_end_disabled();

    fr_ui_gap();
    draw_tools(panel->controls, FR_LOOK, FR_TOOLS);

    fr_ui_gap();
    draw_picture_controls(panel);

    fr_ui_gap();
    action_button(panel, "gallery", 0, 4, panel->controls->sheet == FR_GALLERY, FR_DO_GALLERY);
    action_button(panel, "sound", 1, 4, panel->sounding, FR_DO_SOUND);
    action_button(panel, "record", 2, 4, panel->recording, FR_DO_RECORD);
    action_button(panel, "keys", 3, 4, panel->controls->sheet == FR_KEYS, FR_DO_KEYS);

    fr_ui_gap();
    if (fr_ui_section("All parameters", false))
        draw_registry(session);
    draw_cell_count(panel);
    if (panel->scene->probing && session->probe && fr_ui_section("Probe", true))
        draw_probe(session);

    fr_ui_gap();
    draw_caption(session);
}

void fr_panel_draw(const fr_panel *panel, fr_rect area)
{
    assert(panel->scene->bytes);
    fr_ui_begin_panel("panel", area);
    if (panel->controls->kiosk)
        draw_for_visitors(panel);
    else
        draw_for_researchers(panel);
    fr_ui_end_panel();
}
