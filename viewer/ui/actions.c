#include "ui/actions.h"

#include "client/steering.h"
#include "outreach/capture.h"
#include "scene/navigation.h"

#include <assert.h>

bool fr_is_playing(const fr_targets *targets)
{
    return targets->recorder->on ? !targets->recorder->paused : fr_session_is(targets->session, "running");
}

static void toggle_play(fr_recorder *recorder, fr_session *session)
{
    if (recorder->on)
        recorder->paused = !recorder->paused;
    else
        fr_session_command(session, fr_session_is(session, "running") ? "pause" : "resume");
}

static fr_status toggle_sound(fr_sound **sound, fr_scene *scene, fr_error *err)
{
    if (*sound) {
        fr_sound_close(sound);
        return FR_OK;
    }

    if (!scene->probing)
        fr_scene_pin(scene, scene->centre);
    return fr_sound_open(sound, err);
}

static fr_status toggle_recording(fr_recorder *recorder, fr_session *session, fr_error *err)
{
    if (recorder->on)
        return fr_recorder_stop(recorder, session, err);
    return fr_recorder_start(recorder, session, fr_capture_name("").text, err);
}

static void toggle_sheet(fr_controls *controls, fr_sheet sheet)
{
    controls->sheet = controls->sheet == sheet ? FR_NO_SHEET : sheet;
}

/* A kiosk has only the tools that poke. */
static void next_tool(fr_controls *controls)
{
    if (controls->kiosk && controls->tool == FR_LOOP)
        controls->tool = FR_HEAT;
    else
        controls->tool = (fr_tool)((controls->tool + 1) % FR_TOOLS);
}

static void next_case(const fr_targets *targets, int by)
{
    if (fr_tour_step(targets->tour, targets->session, by))
        targets->controls->sheet = FR_NO_SHEET;
}

/* Each of the next three returns whether the action was one of its own. */
static bool change_window(fr_controls *controls, fr_action action)
{
    switch (action) {
    case FR_DO_KEYS:
        toggle_sheet(controls, FR_KEYS);
        break;
    case FR_DO_GALLERY:
        toggle_sheet(controls, FR_GALLERY);
        break;
    case FR_DO_BARE:
        controls->bare = !controls->bare;
        break;
    case FR_DO_FULLSCREEN:
        controls->wants_fullscreen_toggled = !controls->wants_fullscreen_toggled;
        break;
    case FR_DO_SNAPSHOT:
        controls->wants_snapshot = true;
        break;
    case FR_DO_CLOSE:
        controls->wants_to_close = true;
        break;
    default:
        return false;
    }
    return true;
}

static bool steer(fr_session *session, fr_action action)
{
    switch (action) {
    case FR_DO_STEP:
        fr_session_command(session, "step");
        break;
    case FR_DO_BACK:
        fr_steer_back(session);
        break;
    case FR_DO_RESTART:
        fr_steer_rewind(session, 0);
        break;
    case FR_DO_MORE_CFL:
        fr_steer_cfl(session, 2);
        break;
    case FR_DO_LESS_CFL:
        fr_steer_cfl(session, 0.5);
        break;
    case FR_DO_FASTER:
        fr_steer_speed(session, 2);
        break;
    case FR_DO_SLOWER:
        fr_steer_speed(session, 0.5);
        break;
    case FR_DO_NOSE_UP:
        fr_steer_angle(session, 0.5);
        break;
    case FR_DO_NOSE_DOWN:
        fr_steer_angle(session, -0.5);
        break;
    case FR_DO_MORE_MACH:
        fr_steer_mach(session, 0.02);
        break;
    case FR_DO_LESS_MACH:
        fr_steer_mach(session, -0.02);
        break;
    case FR_DO_LIMITER:
        fr_steer_next_limiter(session);
        break;
    default:
        return false;
    }
    return true;
}

static bool change_scene(fr_scene *scene, const fr_session *session, fr_action action)
{
    const fr_camera *camera = &scene->camera;
    const double slice_step = 1.0 / 32;
    switch (action) {
    case FR_DO_NEXT_FIELD:
    case FR_DO_LAST_FIELD:
        fr_scene_next_field(scene, session, action == FR_DO_LAST_FIELD);
        break;
    case FR_DO_VIEWS:
        fr_scene_set_view_count(scene, session, scene->view_count % FR_MOST_VIEWS + 1);
        break;
    case FR_DO_RANGE:
        fr_scene_next_range(scene, session);
        break;
    case FR_DO_LINES:
        scene->overlays[FR_LINES] ^= true;
        break;
    case FR_DO_TRACERS:
        scene->overlays[FR_FLOW] ^= true;
        break;
    case FR_DO_MESH:
        scene->overlays[FR_MESH] ^= true;
        break;
    case FR_DO_TINT:
        scene->overlays[FR_LIMITER] ^= true;
        break;
    case FR_DO_FIT:
        fr_scene_fit(scene);
        break;
    case FR_DO_SLICE_AXIS:
        fr_scene_slice(scene, (camera->axis + 1) % 3, camera->slice);
        break;
    case FR_DO_SLICE_UP:
        fr_scene_slice(scene, camera->axis, camera->slice + slice_step);
        break;
    case FR_DO_SLICE_DOWN:
        fr_scene_slice(scene, camera->axis, camera->slice - slice_step);
        break;
    case FR_DO_BODY:
        fr_scene_next_body(scene);
        break;
    default:
        return false;
    }
    return true;
}

static fr_status act_on_picture(const fr_targets *targets, fr_action action, fr_error *err)
{
    if (steer(targets->session, action) || change_scene(targets->scene, targets->session, action))
        return FR_OK;

    switch (action) {
    case FR_DO_PLAY:
        toggle_play(targets->recorder, targets->session);
        break;
    case FR_DO_NEXT_CASE:
        next_case(targets, 1);
        break;
    case FR_DO_LAST_CASE:
        next_case(targets, -1);
        break;
    case FR_DO_TOOL:
        next_tool(targets->controls);
        break;
    case FR_DO_SOUND:
        return toggle_sound(targets->sound, targets->scene, err);
    case FR_DO_RECORD:
        return toggle_recording(targets->recorder, targets->session, err);
    default:
        assert(!"every action has a handler");
    }
    return FR_OK;
}

void fr_act(const fr_targets *targets, fr_action action)
{
    if (targets->controls->kiosk && action >= FR_VISITORS_ACTIONS)
        return;
    if (change_window(targets->controls, action) || !targets->scene->bytes)
        return;

    fr_error err;
    if (act_on_picture(targets, action, &err) != FR_OK)
        fr_session_notify(targets->session, "%s", err.message);
}

bool fr_act_on_clicks(const fr_targets *targets)
{
    fr_controls *controls = targets->controls;
    const fr_action action = controls->clicked;
    const int index = controls->clicked_case;
    controls->clicked = FR_DO_NOTHING;
    controls->clicked_case = -1;

    if (action != FR_DO_NOTHING)
        fr_act(targets, action);
    if (index >= 0) {
        const json_t *entry = json_array_get(targets->session->cases, (size_t)index);
        fr_tour_load(targets->tour, targets->session, fr_text_of(entry, "name"));
        controls->sheet = FR_NO_SHEET;
    }
    return action != FR_DO_NOTHING || index >= 0;
}
