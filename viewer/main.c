/* fluxrope-view: a window on a run, which it knows only through the control socket. */
#include "base/clock.h"
#include "base/text.h"
#include "viewer.h"
#include "waker.h"

#include <epoxy/gl.h>

#include <GLFW/glfw3.h>
#include <math.h>

static fr_waker waker;

static void name_window(const fr_viewer *v)
{
    char title[256];
    fr_format(title, sizeof title, "fluxrope: %s", fr_text_of(v->session.info, "title"));
    glfwSetWindowTitle(v->window, title);
}

/* A clicked probe's values also go to the terminal, from where they can be copied. */
static void follow_probe(fr_viewer *v, bool new_frame)
{
    const fr_scene *scene = &v->scene;
    if (v->probe_untold && v->session.probe && !fr_session_awaits(&v->session, FR_ASK_PROBE)) {
        v->probe_untold = false;
        json_dumpf(v->session.probe, stdout, 0);
        putchar('\n');
    }
    if (!v->sound)
        return;
    const float *values = fr_scene_values(scene, &v->session, "", scene->views[scene->chosen].field);
    const int cell = scene->probing ? scene->probed_cell : -1;
    if (new_frame && values && cell >= 0)
        fr_sound_feed(v->sound, scene->time, values[cell]);
    fr_sound_mute(v->sound, cell < 0 || !fr_session_is(&v->session, "running"));
}

static fr_status keep_pictures(fr_viewer *v, fr_error *err)
{
    if (v->wants_snapshot) {
        const fr_path path = fr_capture_name(".png");
        v->wants_snapshot = false;
        FR_TRY(fr_capture_png(v, path.text, err));
        fr_session_notify(&v->session, "Saved %s.", path.text);
    }
    return fr_recorder_update(v, err);
}

static fr_status turn(fr_viewer *v, double most_wait, fr_error *err)
{
    fr_session *session = &v->session;
    bool new_frame = false;
    const bool changed = fr_session_update(session), new_case = v->scene.case_seen != session->cases_seen;
    if (new_case && !v->scene.case_seen)
        FR_TRY(fr_options_check_fields(v, err));
    if (new_case)
        name_window(v);
    FR_TRY(fr_scene_update(&v->scene, session, &new_frame, err));
    follow_probe(v, new_frame);
    fr_tour_update(v);
    const fr_status kept = keep_pictures(v, err);
    if (kept != FR_OK && v->options.record)
        return kept;
    if (kept != FR_OK)
        fr_session_notify(session, "%s", err->message);
    /* A sheet finds its size in one frame and shows in the next. */
    if (changed && !new_frame && !fr_session_is(session, "running") && v->frames_owed < 2)
        v->frames_owed = 2;
    if (new_frame || v->frames_owed || (changed && session->notice.message[0])) {
        v->frames_owed -= v->frames_owed > 0;
        if (fr_window_draw(v))
            glfwSwapBuffers(v->window);
    }
    if (v->options.resume_when_drawn && v->scene.bytes) {
        v->options.resume_when_drawn = false;
        glFinish();
        fr_session_command(session, "resume");
    }
    const double wait = fmin(most_wait, fmin(session->client ? 1 : 0.25, v->scene.bytes ? fr_gamepad_poll(v) : 1));
    fr_waker_arm(&waker, session->client ? fr_client_descriptor(session->client) : -1);
    if (v->frames_owed || wait <= 0)
        glfwPollEvents();
    else
        glfwWaitEventsTimeout(wait);
    return FR_OK;
}

static bool is_complete(const fr_viewer *v)
{
    return v->scene.bytes && v->session.history.rows && !fr_session_awaits(&v->session, FR_ASK_OLD_HISTORY);
}

/* With nobody at the window, it waits only briefly for a run. */
static fr_status work_unattended(fr_viewer *v, double started, fr_error *err)
{
    enum { PATIENCE_SECONDS = 5 };
    const fr_options *o = &v->options;
    while (!(o->benchmark ? v->scene.bytes != NULL : is_complete(v))) {
        FR_TRY(turn(v, v->session.frames ? 0 : 0.1, err));
        if (!v->session.client && fr_now() > started + PATIENCE_SECONDS)
            return FR_FAIL(err, FR_ERR_INPUT, "%s", v->session.absence.message);
    }
    if (o->benchmark)
        FR_TRY(fr_measure(v, started, turn, err));
    if (o->screenshot && fr_window_draw(v))
        FR_TRY(fr_capture_png(v, o->screenshot, err));
    if (o->record)
        FR_TRY(fr_recorder_start(v, o->record, err));
    while (v->recorder.on && !glfwWindowShouldClose(v->window))
        FR_TRY(turn(v, 0.05, err));
    return FR_OK;
}

static fr_status work(fr_viewer *v, double started, fr_error *err)
{
    if (v->options.screenshot || v->options.record || v->options.benchmark)
        FR_TRY(work_unattended(v, started, err));
    else
        while (!glfwWindowShouldClose(v->window))
            FR_TRY(turn(v, INFINITY, err));
    return v->recorder.on ? fr_recorder_stop(v, err) : FR_OK;
}

static fr_status view(fr_viewer *v, int argc, char **argv, fr_error *err)
{
    const double started = fr_now();
    FR_TRY(fr_options_parse(argc, argv, &v->options, err));
    if (v->options.help)
        return FR_FAIL(err, FR_ERR_INPUT, "'fluxrope view --help' lists the options");
    FR_TRY(fr_options_apply(v, err));
    FR_TRY(fr_window_open(v, err));
    FR_TRY(fr_waker_start(&waker, err));
    const fr_status status = work(v, started, err);
    fr_waker_stop(&waker);
    fr_ui_stop();
    return status;
}

int main(int argc, char **argv)
{
    static fr_viewer v;
    fr_error err;
    setvbuf(stdout, NULL, _IOLBF, 0);
    const fr_status status = view(&v, argc, argv, &err);
    fr_sound_close(&v.sound);
    fr_scene_free(&v.scene);
    fr_session_close(&v.session);
    glfwTerminate();
    if (status != FR_OK)
        fprintf(stderr, "fluxrope view: %s\n", err.message);
    return status == FR_OK ? 0 : status == FR_ERR_INPUT ? 2 : 1;
}
