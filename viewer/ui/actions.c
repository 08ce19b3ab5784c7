#include "ui/actions.h"

#include "client/steering.h"
#include "outreach/capture.h"
#include "outreach/saved_view.h"
#include "scene/fields.h"
#include "scene/navigation.h"

#include <assert.h>

bool fr_is_playing(const fr_targets *targets)
{
    return targets->recorder->on ? !targets->recorder->paused : fr_session_is(targets->session, "running");
}

static void restart(const fr_targets *targets)
{
    fr_steer_rewind(targets->session, 0);
    if (!targets->recorder->on)
        fr_session_command(targets->session, "resume");
}

/* A run that is at its end starts again from the beginning, which keeps what it has done as a branch. */
static void toggle_play(const fr_targets *targets)
{
    fr_session *session = targets->session;
    if (targets->recorder->on)
        targets->recorder->paused = !targets->recorder->paused;
    else if (fr_session_is(session, "finished"))
        restart(targets);
    else
        fr_session_command(session, fr_session_is(session, "running") ? "pause" : "resume");
}

static fr_status toggle_sound(fr_sound **sound, fr_error *err)
{
    if (!*sound)
        return fr_sound_open(sound, err);
    fr_sound_close(sound);
    return FR_OK;
}

static fr_status toggle_recording(const fr_targets *targets, fr_error *err)
{
    if (targets->recorder->on)
        return fr_recorder_stop(targets->recorder, targets->scene, err);
    return fr_recorder_start(targets->recorder, targets->scene, fr_capture_name("").text, err);
}

static fr_status save_view(const fr_targets *targets, fr_error *err)
{
    const fr_path path = fr_capture_name(".view.json");
    FR_TRY(fr_scene_settle(targets->scene, err));
    FR_TRY(fr_view_save(targets->scene, path.text, err));
    fr_session_notify(targets->session, "Saved %s, for --view.", path.text);
    return FR_OK;
}

static void toggle_sheet(fr_controls *controls, fr_sheet sheet)
{
    controls->sheet = controls->sheet == sheet ? FR_NO_SHEET : sheet;
}

/* A kiosk has only the tools that poke, and a stored run only those that look. */
static void next_tool(fr_controls *controls, const fr_session *session)
{
    if (controls->kiosk && controls->tool == FR_LOOP)
        controls->tool = FR_HEAT;
    else
        controls->tool = (fr_tool)((controls->tool + 1) % (fr_session_is_stored(session) ? FR_HEAT : FR_TOOLS));
}

static void next_case(const fr_targets *targets, int by)
{
    if (fr_tour_step(targets->tour, targets->session, by))
        targets->controls->sheet = FR_NO_SHEET;
}

void fr_stop_comparing(const fr_targets *targets)
{
    fr_scene_compare(targets->scene, NULL);
    fr_comparison_close(targets->comparison);
}

/* Asking for what is on show already puts it away. */
static void compare_with_branch(const fr_targets *targets, int branch, bool as_difference)
{
    fr_comparison *comparison = targets->comparison;
    const bool is_open = comparison->is_on && comparison->branch == branch;
    if (is_open && targets->scene->shows_difference == as_difference) {
        fr_stop_comparing(targets);
        return;
    }
    if (!is_open) {
        fr_comparison_open_branch(comparison, targets->session, branch);
        fr_scene_compare(targets->scene, &comparison->session);
    }
    fr_scene_show_difference(targets->scene, as_difference);
}

static void next_comparison(const fr_targets *targets)
{
    const fr_comparison *comparison = targets->comparison;
    const fr_session *session = targets->session;
    if (comparison->is_on && comparison->branch < 0)
        fr_scene_show_difference(targets->scene, !targets->scene->shows_difference);
    else if (comparison->is_on)
        compare_with_branch(targets, comparison->branch, true);
    else if (session->old_count)
        compare_with_branch(targets, session->old_branches[0], false);
    else
        fr_session_notify(targets->session,
                          "There is no other branch yet. Drag the timeline back, and go on from there.");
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
    case FR_DO_LECTURE:
        controls->lecture = !controls->lecture;
        break;
    case FR_DO_FULLSCREEN:
        controls->wants_fullscreen_toggled = !controls->wants_fullscreen_toggled;
        break;
    case FR_DO_SNAPSHOT:
        controls->wants_snapshot = true;
        break;
    case FR_DO_FIGURE:
        controls->wants_figure = true;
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

static bool change_scene(fr_scene *scene, fr_action action)
{
    fr_view_settings *view = &scene->view;
    const double slice_step = 1.0 / 32;
    switch (action) {
    case FR_DO_NEXT_FIELD:
    case FR_DO_LAST_FIELD:
        fr_scene_next_field(scene, action == FR_DO_LAST_FIELD);
        break;
    case FR_DO_SPLIT:
        fr_scene_set_field_count(scene, view->field_count % FR_MOST_FIELDS_SHOWN + 1);
        break;
    case FR_DO_RANGE:
        fr_scene_next_range(scene);
        break;
    case FR_DO_MAP:
        view->fields[scene->chosen].map = (fr_colour_map)((view->fields[scene->chosen].map + 1) % FR_COLOUR_MAPS);
        break;
    case FR_DO_LOOK:
        view->look = (fr_look)((view->look + 1) % FR_LOOKS);
        break;
    case FR_DO_FIT:
        fr_scene_fit(scene);
        break;
    case FR_DO_SLICE_AXIS:
        fr_scene_slice(scene, (view->axis + 1) % 3, view->slice);
        break;
    case FR_DO_SLICE_UP:
        fr_scene_slice(scene, view->axis, view->slice + slice_step);
        break;
    case FR_DO_SLICE_DOWN:
        fr_scene_slice(scene, view->axis, view->slice - slice_step);
        break;
    case FR_DO_BODY:
        fr_scene_next_body(scene);
        break;
    default:
        if (action < FR_DO_OVERLAY || action >= FR_DO_OVERLAY + FR_OVERLAYS)
            return false;
        view->overlays[action - FR_DO_OVERLAY] ^= true;
    }
    scene->is_stale = true;
    return true;
}

static fr_status act_on_picture(const fr_targets *targets, fr_action action, fr_error *err)
{
    FR_TRY(fr_scene_settle(targets->scene, err)); /* another key may have come just before */
    if (steer(targets->session, action) || change_scene(targets->scene, action))
        return FR_OK;

    switch (action) {
    case FR_DO_PLAY:
        toggle_play(targets);
        break;
    case FR_DO_RESTART:
        restart(targets);
        break;
    case FR_DO_NEXT_CASE:
        next_case(targets, 1);
        break;
    case FR_DO_LAST_CASE:
        next_case(targets, -1);
        break;
    case FR_DO_TOOL:
        next_tool(targets->controls, targets->session);
        break;
    case FR_DO_COMPARE:
        next_comparison(targets);
        break;
    case FR_DO_SOUND:
        return toggle_sound(targets->sound, err);
    case FR_DO_SAVE_VIEW:
        return save_view(targets, err);
    case FR_DO_RECORD:
        return toggle_recording(targets, err);
    default:
        assert(!"every action has a handler");
    }
    return FR_OK;
}

void fr_act(const fr_targets *targets, fr_action action)
{
    if (targets->controls->kiosk && action >= FR_VISITORS_ACTIONS)
        return;
    if (change_window(targets->controls, action) || !fr_scene_has_picture(targets->scene))
        return;

    fr_error err;
    if (act_on_picture(targets, action, &err) != FR_OK)
        fr_session_notify(targets->session, "%s", err.message);
}

bool fr_act_on_clicks(const fr_targets *targets)
{
    fr_controls *controls = targets->controls;
    const fr_action action = controls->clicked;
    const int index = controls->clicked_case, branch = controls->clicked_branch;
    controls->clicked = FR_DO_NOTHING;
    controls->clicked_case = controls->clicked_branch = -1;

    if (action != FR_DO_NOTHING)
        fr_act(targets, action);
    if (branch >= 0)
        compare_with_branch(targets, branch, controls->as_difference);
    if (index >= 0) {
        const json_t *entry = json_array_get(targets->session->cases, (size_t)index);
        fr_tour_load(targets->tour, targets->session, fr_text_of(entry, "name"));
        controls->sheet = FR_NO_SHEET;
    }
    return action != FR_DO_NOTHING || index >= 0 || branch >= 0;
}
