#include "viewer.h"

#include "base/text.h"
#include "outreach/capture.h"
#include "ui/dashboard.h"
#include "ui/figure.h"
#include "ui/panel.h"
#include "ui/sheets.h"

#include <epoxy/gl.h>

#include <GLFW/glfw3.h>
#include <math.h>

enum { PANEL_WIDTH = 280, DASHBOARD_HEIGHT = 190 };

static void draw_panels(fr_viewer *v, float left, float below)
{
    const fr_display *display = &v->window.display;
    const fr_panel panel = {.session = &v->session,
                            .scene = &v->scene,
                            .controls = &v->controls,
                            .playing = fr_is_playing(&v->targets),
                            .recording = v->recorder.on,
                            .sounding = v->sound != NULL};
    fr_panel_draw(&panel, (fr_rect){.width = left, .height = display->height});

    const fr_dashboard dashboard = {
        .session = &v->session, .scene = &v->scene, .kiosk = v->controls.kiosk, .recording = v->recorder.on};
    const fr_rect area = {.x = left, .y = display->height - below, .width = display->width - left, .height = below};
    fr_dashboard_draw(&dashboard, area);
}

static bool draw(fr_viewer *v, const fr_pointer *pointer)
{
    if (!fr_window_measure(&v->window))
        return false;

    const fr_display display = v->window.display;
    const bool has_picture = v->scene.bytes != NULL, has_panels = has_picture && !v->controls.bare;
    const float left = has_panels ? roundf(PANEL_WIDTH * display.scale) : 0;
    const float below = has_panels ? roundf(DASHBOARD_HEIGHT * display.scale) : 0;
    const fr_rect beside_panel = {.x = left, .width = display.width - left, .height = display.height};
    const fr_rect above_dashboard = {.x = left, .width = display.width - left, .height = display.height - below};
    const fr_figure figure = {.session = &v->session, .scene = &v->scene, .pointer = pointer, .display = display};

    glClearColor(0.07F, 0.08F, 0.105F, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    fr_ui_begin_frame();
    if (has_panels)
        draw_panels(v, left, below);
    if (has_picture)
        fr_figure_draw(&figure, above_dashboard);
    fr_sheets_draw(&v->session, &v->scene, &v->controls, beside_panel);
    if (!v->recorder.on)
        fr_notice_draw(&v->session, has_picture, beside_panel);
    fr_ui_end_frame();
    return true;
}

bool fr_viewer_draw(fr_viewer *v)
{
    return draw(v, &v->pointer);
}

fr_status fr_viewer_save(fr_viewer *v, const char *path, fr_error *err)
{
    if (!draw(v, NULL))
        return FR_FAIL(err, FR_ERR_IO, "a window with no size has no picture");

    const fr_display *display = &v->window.display;
    return fr_capture_png((int)(display->width * display->pixels), (int)(display->height * display->pixels), path, err);
}

static fr_status save_for_recorder(void *viewer, const char *path, fr_error *err)
{
    return fr_viewer_save(viewer, path, err);
}

static void take_first_view(fr_viewer *v)
{
    fr_scene_set_up(&v->scene, &v->options.first_view);
    v->controls = fr_first_controls(v->options.kiosk, v->options.bare);
    v->pointer = fr_pointer_over(&v->session, &v->scene, &v->controls);
}

fr_status fr_viewer_open(fr_viewer *v, const fr_options *options, fr_error *err)
{
    v->options = *options;
    v->session.run = options->run;
    v->recorder.settings = (fr_recorder_settings){
        .every = options->every, .until = options->until, .save = save_for_recorder, .context = v};
    v->tour = (fr_tour){.kiosk = options->kiosk, .idle = options->idle};
    v->targets = (fr_targets){.session = &v->session,
                              .scene = &v->scene,
                              .controls = &v->controls,
                              .recorder = &v->recorder,
                              .tour = &v->tour,
                              .sound = &v->sound};
    v->gamepad = (fr_gamepad){.targets = &v->targets, .pointer = &v->pointer};
    v->input = (fr_input){.targets = &v->targets, .pointer = &v->pointer};
    take_first_view(v);

    const fr_window_settings settings = {.width = options->width,
                                         .height = options->height,
                                         .scale = options->scale,
                                         .fullscreen = options->fullscreen || (options->kiosk && !options->width)};
    FR_TRY(fr_window_open(&v->window, &settings, err));
    FR_TRY(fr_picture_init(&v->scene.picture, err));
    FR_TRY(fr_waker_start(&v->waker, err));
    fr_input_attach(&v->input, v->window.handle);
    fr_ui_start(v->window.handle);
    v->is_open = true;
    return FR_OK;
}

void fr_viewer_close(fr_viewer *v)
{
    if (v->is_open) {
        fr_waker_stop(&v->waker);
        fr_ui_stop();
    }
    fr_sound_close(&v->sound);
    fr_scene_free(&v->scene);
    fr_session_close(&v->session);
    glfwTerminate();
}

bool fr_viewer_should_close(const fr_viewer *v)
{
    return v->controls.wants_to_close || glfwWindowShouldClose(v->window.handle);
}

static fr_status greet_case(const fr_viewer *v, fr_error *err)
{
    const bool is_first = !v->scene.case_seen;
    if (is_first)
        FR_TRY(fr_options_check_run(&v->options, &v->session, err));

    char title[256];
    fr_format(title, sizeof title, "fluxrope: %s", fr_text_of(v->session.info, "title"));
    glfwSetWindowTitle(v->window.handle, title);
    return FR_OK;
}

/* A clicked probe's values also go to the terminal, from where they can be copied. */
static void print_probe(fr_pointer *pointer, const fr_session *session)
{
    if (!pointer->probe_untold || !session->probe || fr_session_awaits(session, FR_ASK_PROBE))
        return;

    pointer->probe_untold = false;
    json_dumpf(session->probe, stdout, 0);
    putchar('\n');
}

static void play_probe(fr_sound *sound, const fr_scene *scene, const fr_session *session, bool new_frame)
{
    const float *values = fr_scene_values(scene, session, "", scene->views[scene->chosen].field);
    const int cell = scene->probing ? scene->probed_cell : -1;
    if (new_frame && values && cell >= 0)
        fr_sound_feed(sound, scene->time, values[cell]);
    fr_sound_mute(sound, cell < 0 || !fr_session_is(session, "running"));
}

/* The next visitor finds nothing of what the last one did. */
static void follow_tour(fr_viewer *v)
{
    if (!v->scene.bytes || !fr_tour_update(&v->tour, &v->session))
        return;

    take_first_view(v);
    fr_scene_set_view_count(&v->scene, &v->session, v->scene.view_count);
    fr_sound_close(&v->sound);
}

static fr_status keep_pictures(fr_viewer *v, fr_error *err)
{
    if (v->controls.wants_snapshot) {
        const fr_path path = fr_capture_name(".png");
        v->controls.wants_snapshot = false;
        FR_TRY(fr_viewer_save(v, path.text, err));
        fr_session_notify(&v->session, "Saved %s.", path.text);
    }
    return fr_recorder_update(&v->recorder, &v->session, &v->scene, err);
}

/* A sheet finds its size in one frame and shows in the next. */
static void owe_two_frames(fr_input *input)
{
    if (input->frames_owed < 2)
        input->frames_owed = 2;
}

static void redraw(fr_viewer *v, bool changed, bool new_frame)
{
    fr_input *input = &v->input;
    if (changed && !new_frame && !fr_session_is(&v->session, "running"))
        owe_two_frames(input);

    const bool has_news = changed && v->session.notice.message[0];
    if (!new_frame && !input->frames_owed && !has_news)
        return;

    if (input->frames_owed)
        input->frames_owed--;
    if (fr_viewer_draw(v))
        glfwSwapBuffers(v->window.handle);
}

static void wait_for_events(fr_viewer *v, double most_wait)
{
    const fr_client *client = v->session.client;
    double wait = fmin(most_wait, client ? 1 : 0.25);
    if (v->scene.bytes) {
        wait = fmin(wait, fr_gamepad_poll(&v->gamepad));
        if (v->gamepad.touched)
            fr_input_stir(&v->input);
    }

    fr_waker_arm(&v->waker, client ? fr_client_descriptor(client) : -1);
    if (v->input.frames_owed || wait <= 0)
        glfwPollEvents();
    else
        glfwWaitEventsTimeout(wait);
}

fr_status fr_viewer_turn(fr_viewer *v, double most_wait, fr_error *err)
{
    fr_session *session = &v->session;
    const bool changed = fr_session_update(session);
    if (v->scene.case_seen != session->cases_seen)
        FR_TRY(greet_case(v, err));
    bool new_frame = false;
    FR_TRY(fr_scene_update(&v->scene, session, &new_frame, err));

    print_probe(&v->pointer, session);
    if (v->sound)
        play_probe(v->sound, &v->scene, session, new_frame);
    follow_tour(v);

    const fr_status kept = keep_pictures(v, err);
    if (kept != FR_OK && v->options.record)
        return kept;
    if (kept != FR_OK)
        fr_session_notify(session, "%s", err->message);

    redraw(v, changed, new_frame);
    if (fr_act_on_clicks(&v->targets))
        owe_two_frames(&v->input);
    if (v->options.resume_when_drawn && v->scene.bytes) {
        v->options.resume_when_drawn = false;
        glFinish();
        fr_session_command(session, "resume");
    }

    wait_for_events(v, most_wait);
    if (v->controls.wants_fullscreen_toggled) {
        v->controls.wants_fullscreen_toggled = false;
        fr_window_toggle_fullscreen(&v->window);
    }
    return FR_OK;
}
