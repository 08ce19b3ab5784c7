#include "viewer.h"

#include <math.h>

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

const fr_binding fr_bindings[FR_ACTIONS] = {
    [FR_DO_PLAY] = {' ', "Space", "run or pause"},
    [FR_DO_STEP] = {'s', "S", "one step"},
    [FR_DO_BACK] = {'b', "B", "back a little"},
    [FR_DO_RESTART] = {'0', "0", "back to the start"},
    [FR_DO_MORE_CFL] = {'+', "+", "double the CFL number"},
    [FR_DO_LESS_CFL] = {'-', "-", "halve it"},
    [FR_DO_FASTER] = {']', "]", "faster"},
    [FR_DO_SLOWER] = {'[', "[", "slower"},
    [FR_DO_NOSE_UP] = {'u', "U", "gas: tilt the nose up"},
    [FR_DO_NOSE_DOWN] = {'j', "J", "gas: tilt it down"},
    [FR_DO_MORE_MACH] = {'i', "I", "gas: raise the Mach number"},
    [FR_DO_LESS_MACH] = {'k', "K", "gas: lower it"},
    [FR_DO_LIMITER] = {'l', "L", "next limiter"},
    [FR_DO_NEXT_FIELD] = {'f', "F", "next field"},
    [FR_DO_LAST_FIELD] = {'d', "D", "previous field"},
    [FR_DO_VIEWS] = {'v', "V", "one to four fields"},
    [FR_DO_RANGE] = {'c', "C", "automatic, locked or log range"},
    [FR_DO_LINES] = {'1', "1", "field lines, or a gas's contours"},
    [FR_DO_TRACERS] = {'2', "2", "flow tracers"},
    [FR_DO_MESH] = {'3', "3", "the mesh"},
    [FR_DO_TINT] = {'4', "4", "where the limiter acts"},
    [FR_DO_FIT] = {'z', "Z", "fit the picture"},
    [FR_DO_SLICE_AXIS] = {'x', "X", "3D: turn the slice"},
    [FR_DO_SLICE_UP] = {'.', ".", "3D: move it on"},
    [FR_DO_SLICE_DOWN] = {',', ",", "3D: move it back"},
    [FR_DO_BODY] = {'o', "O", "3D: walls, solid or slice alone"},
    [FR_DO_TOOL] = {'t', "T", "next tool for the pointer"},
    [FR_DO_SOUND] = {'m', "M", "hear the probe"},
    [FR_DO_NEXT_CASE] = {'>', ">", "next shipped case"},
    [FR_DO_LAST_CASE] = {'<', "<", "previous one"},
    [FR_DO_GALLERY] = {'g', "G", "gallery"},
    [FR_DO_KEYS] = {'?', "?", "these keys"},
    [FR_DO_BARE] = {'h', "H", "hide the panels"},
    [FR_DO_FULLSCREEN] = {0, "F11", "full screen"},
    [FR_DO_SNAPSHOT] = {'p', "P", "save a PNG"},
    [FR_DO_RECORD] = {'r', "R", "start or stop recording"},
    [FR_DO_CLOSE] = {'q', "Q", "close; the run goes on"},
};

static double value_of(const fr_session *session, const char *name)
{
    return fr_number_of(fr_session_param(session, name), "value");
}

double fr_most_cfl(const fr_session *session)
{
    return fr_session_is_steady(session) ? 1e5 : 200;
}

/* While a fixed dt or the ramp holds, the CFL number is whatever follows from it. */
double fr_present_cfl(const fr_session *session)
{
    const bool follows_dt = (value_of(session, "time.dt") > 0 || !(value_of(session, "time.cfl") > 0)) &&
                            !fr_session_awaits(session, FR_ASK_SET);
    return follows_dt && fr_number_of(session->status, "cfl") > 0 ? fr_number_of(session->status, "cfl")
                                                                  : value_of(session, "time.cfl");
}

bool fr_is_playing(const fr_viewer *v)
{
    return v->recorder.on ? !v->recorder.paused : fr_session_is(&v->session, "running");
}

static void scale_cfl(fr_session *session, double factor)
{
    const double cfl = fr_present_cfl(session);
    fr_session_set(session, "time.cfl",
                   json_real(fmin(fmax(cfl, fr_most_cfl(session)), fmax(fmin(cfl, 0.5), factor * cfl))));
}

static void scale_speed(fr_session *session, double factor)
{
    const double end = fr_number_of(session->status, "end"), pace = value_of(session, "time.pace");
    const double now = pace > 0 ? pace : fr_number_of(session->status, "time_rate");
    if (pace > 0 || factor < 1)
        fr_session_set(session, "time.pace",
                       json_real(fmin(end, fmax(end / 1000, factor * (now > 0 ? now : end / 30)))));
}

/* A value that is beyond the bounds already may only come back. */
static void nudge(fr_session *session, const char *name, double by, double least, double most)
{
    const double now = value_of(session, name);
    if (fr_session_param(session, name))
        fr_session_set(session, name, json_real(fmin(fmax(now, most), fmax(fmin(now, least), now + by))));
}

static void next_limiter(fr_session *session)
{
    const json_t *param = fr_session_param(session, "space.limiter"), *choices = json_object_get(param, "choices");
    for (size_t i = 0; i < json_array_size(choices); i++)
        if (json_equal(json_array_get(choices, i), json_object_get(param, "value"))) {
            fr_session_set(session, "space.limiter",
                           json_incref(json_array_get(choices, (i + 1) % json_array_size(choices))));
            return;
        }
}

static void next_field(fr_viewer *v, bool backwards)
{
    const json_t *fields = json_object_get(v->session.info, "fields");
    const size_t count = json_array_size(fields);
    size_t at = 0;
    while (at < count &&
           json_array_get(fields, at) != fr_session_field(&v->session, v->scene.views[v->scene.chosen].field))
        at++;
    for (size_t tries = 1; tries < count; tries++) {
        const json_t *field = json_array_get(fields, (backwards ? at + count - tries : at + tries) % count);
        if (fr_number_of(field, "components") == 1) {
            fr_scene_show(&v->scene, &v->session, v->scene.chosen, fr_text_of(field, "name"));
            return;
        }
    }
}

static void next_range(fr_viewer *v)
{
    fr_view *view = &v->scene.views[v->scene.chosen];
    const bool was_locked = view->locked;
    view->locked = !was_locked && !view->logarithmic;
    view->logarithmic = was_locked && !view->logarithmic;
    fr_scene_take(&v->scene, &v->session, v->session.frame.bytes, v->scene.time);
}

static fr_status toggle_sound(fr_viewer *v, fr_error *err)
{
    fr_scene *scene = &v->scene;
    if (v->sound) {
        fr_sound_close(&v->sound);
        return FR_OK;
    }
    if (!scene->probing)
        fr_scene_pin(scene, scene->centre);
    return fr_sound_open(&v->sound, err);
}

static bool steer_stream(fr_session *session, fr_action action)
{
    if (action == FR_DO_NOSE_UP || action == FR_DO_NOSE_DOWN)
        nudge(session, "freestream.angle", action == FR_DO_NOSE_UP ? 0.5 : -0.5, -FR_MOST_ANGLE, FR_MOST_ANGLE);
    else if (action == FR_DO_MORE_MACH || action == FR_DO_LESS_MACH)
        nudge(session, "freestream.mach", action == FR_DO_MORE_MACH ? 0.02 : -0.02, 0.1, FR_MOST_MACH);
    else
        return false;
    return true;
}

static bool steer(fr_viewer *v, fr_action action)
{
    fr_session *session = &v->session;
    if (action == FR_DO_PLAY && v->recorder.on)
        v->recorder.paused = !v->recorder.paused;
    else if (action == FR_DO_PLAY)
        fr_session_command(session, fr_session_is(session, "running") ? "pause" : "resume");
    else if (action == FR_DO_STEP)
        fr_session_command(session, "step");
    else if (action == FR_DO_BACK || action == FR_DO_RESTART) {
        const double step = fr_number_of(session->status, "step");
        fr_session_ask(
            session, FR_ASK_REWIND,
            json_pack("{sf}", "step", action == FR_DO_BACK ? fmax(0, floor(fmin(step - 1, 0.9 * step))) : 0));
    } else if (action == FR_DO_MORE_CFL || action == FR_DO_LESS_CFL)
        scale_cfl(session, action == FR_DO_MORE_CFL ? 2 : 0.5);
    else if (action == FR_DO_FASTER || action == FR_DO_SLOWER)
        scale_speed(session, action == FR_DO_FASTER ? 2 : 0.5);
    else if (action == FR_DO_LIMITER)
        next_limiter(session);
    else if (action == FR_DO_NEXT_CASE || action == FR_DO_LAST_CASE)
        fr_tour_step(v, action == FR_DO_NEXT_CASE ? 1 : -1);
    else
        return steer_stream(session, action);
    return true;
}

static fr_status change_view(fr_viewer *v, fr_action action, fr_error *err)
{
    fr_scene *scene = &v->scene;
    if (action == FR_DO_NEXT_FIELD || action == FR_DO_LAST_FIELD)
        next_field(v, action == FR_DO_LAST_FIELD);
    else if (action == FR_DO_VIEWS)
        fr_scene_set_view_count(scene, &v->session, scene->view_count % FR_MOST_VIEWS + 1);
    else if (action == FR_DO_RANGE)
        next_range(v);
    else if (action >= FR_DO_LINES && action <= FR_DO_TINT)
        scene->overlays[action - FR_DO_LINES] ^= true;
    else if (action == FR_DO_FIT)
        fr_scene_fit(scene);
    else if (action == FR_DO_SLICE_AXIS)
        fr_scene_slice(scene, (scene->camera.axis + 1) % 3, scene->camera.slice);
    else if (action == FR_DO_SLICE_UP || action == FR_DO_SLICE_DOWN)
        fr_scene_slice(scene, scene->camera.axis, scene->camera.slice + (action == FR_DO_SLICE_UP ? 1 : -1) / 32.0);
    else if (action == FR_DO_BODY) {
        scene->camera.body = (fr_body)((scene->camera.body + 1) % FR_BODIES);
        scene->camera_moved = true;
    } else if (action == FR_DO_TOOL)
        v->tool = v->options.kiosk && v->tool == FR_LOOP ? FR_HEAT : (fr_tool)((v->tool + 1) % FR_TOOLS);
    else if (action == FR_DO_SOUND)
        return toggle_sound(v, err);
    else if (action == FR_DO_RECORD)
        return v->recorder.on ? fr_recorder_stop(v, err) : fr_recorder_start(v, fr_capture_name("").text, err);
    return FR_OK;
}

void fr_act(fr_viewer *v, fr_action action)
{
    fr_error err;
    if (v->options.kiosk && action >= FR_VISITORS_ACTIONS)
        return;
    const fr_sheet sheet = action == FR_DO_KEYS ? FR_KEYS : FR_GALLERY;
    if (action == FR_DO_KEYS || action == FR_DO_GALLERY)
        v->sheet = v->sheet == sheet ? FR_NO_SHEET : sheet;
    else if (action == FR_DO_BARE)
        v->bare = !v->bare;
    else if (action == FR_DO_FULLSCREEN)
        fr_window_toggle_fullscreen(v);
    else if (action == FR_DO_SNAPSHOT)
        v->wants_snapshot = true;
    else if (action == FR_DO_CLOSE)
        glfwSetWindowShouldClose(v->window, GLFW_TRUE);
    else if (v->scene.bytes && !steer(v, action) && change_view(v, action, &err) != FR_OK)
        fr_session_notify(&v->session, "%s", err.message);
}
