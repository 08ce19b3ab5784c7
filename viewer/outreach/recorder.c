#include "outreach/recorder.h"

#include "base/text.h"
#include "outreach/capture.h"

#include <assert.h>
#include <math.h>
#include <string.h>

enum { FRAMES_IN_A_RUN = 300, MOST_STEPS_AT_ONCE = 1000 };

static fr_path frame_path(const fr_recorder *r)
{
    fr_path path = fr_path_join(r->folder.text, "frame_");
    fr_append(path.text, sizeof path.text, "%05d.png", r->saved);
    return path;
}

static double default_spacing(const fr_session *session)
{
    if (fr_session_is_steady(session))
        return 1;
    return fmax(1e-30, fr_number_of(session->status, "end") / FRAMES_IN_A_RUN);
}

fr_status fr_recorder_start(fr_recorder *recorder, fr_scene *scene, const char *folder, fr_error *err)
{
    fr_session *session = scene->layers[0].session;
    const fr_recorder_settings settings = recorder->settings;
    assert(!recorder->on && settings.save);
    *recorder = (fr_recorder){.settings = settings,
                              .was_running = fr_session_is(session, "running"),
                              .until = settings.until > 0 ? settings.until : INFINITY,
                              .every = settings.every > 0 ? settings.every : default_spacing(session),
                              .case_seen = session->cases_seen,
                              .last_time = NAN};
    fr_format(recorder->folder.text, sizeof recorder->folder.text, "%s", folder);

    if (!session->client)
        return FR_FAIL(err, FR_ERR_IO, "there is no run to record");
    if (fr_exists(frame_path(recorder).text))
        return FR_FAIL(err, FR_ERR_INPUT, "%s holds a recording already; choose another folder", folder);
    FR_TRY(fr_make_folders(folder, err));

    recorder->on = scene->is_driven = true;
    session->fault.message[0] = 0;
    fr_session_command(session, "pause");
    return FR_OK;
}

fr_status fr_recorder_stop(fr_recorder *recorder, fr_scene *scene, fr_error *err)
{
    fr_session *session = scene->layers[0].session;
    recorder->on = scene->is_driven = false;
    const bool has_ended = fr_session_is(session, "finished") || fr_session_is(session, "failed");
    if (recorder->was_running && !recorder->paused && !has_ended)
        fr_session_command(session, "resume");

    bool made = false;
    if (recorder->saved)
        FR_TRY(fr_capture_video(recorder->folder.text, scene->view.fps, &made, err));
    fr_session_notify(session, "Saved %d frames, %g apart, in %s%s.", recorder->saved, recorder->every,
                      recorder->folder.text, made ? ", with video.mp4" : "; ffmpeg would add a video");
    puts(session->notice.message);
    return FR_OK;
}

static double next_time(const fr_recorder *r)
{
    return r->start + r->saved * r->every;
}

static bool is_due_by(const fr_recorder *r, double time)
{
    return next_time(r) <= time + 1e-6 * r->every;
}

static fr_status save_due_frames(fr_recorder *r, fr_scene *scene, fr_error *err)
{
    const double time = scene->layers[0].motion.to_time;
    if (!(time >= r->last_time)) /* the first, or after a rewind */
        r->start = time - r->saved * r->every;
    r->last_time = time;

    fr_status status = FR_OK;
    while (status == FR_OK && is_due_by(r, fmin(time, r->until))) {
        fr_scene_drive(scene, next_time(r), 1 / scene->view.fps);
        status = r->settings.save(r->settings.context, frame_path(r).text, err);
        r->saved += status == FR_OK;
    }
    fr_scene_drive(scene, time, 0);
    return status;
}

/* Whether the run stands still, and the session's frame is of where it stands. */
static bool has_settled(const fr_session *session)
{
    return !fr_session_is(session, "running") && !fr_session_awaits(session, FR_ASK_STEP) &&
           fr_session_has_present_mesh(session) &&
           fr_number_of(session->frame.content, "step") == fr_number_of(session->status, "step");
}

/* Steps may double, so it goes a third of the way at a time, and so ends with one step across the frame's time. */
static void ask_for_steps(const fr_recorder *r, fr_session *session)
{
    const double dt = fr_number_of(session->status, "dt"), gap = next_time(r) - fr_number_of(session->status, "time");
    const int count = dt > 0 ? (int)fmin(MOST_STEPS_AT_ONCE, fmax(1, gap / dt / 3)) : 1;
    fr_session_ask(session, FR_ASK_STEP, json_pack("{si}", "count", count));
}

/* Fails if no more frames can come, though more were to. A run that is asked to quit ends a recording well. */
static fr_status check_run(const fr_recorder *r, const fr_session *session, fr_error *err)
{
    const char *state = fr_text_of(session->status, "state");
    if (session->fault.message[0] && !session->has_exited)
        return FR_FAIL(err, FR_ERR_IO, "%s", session->fault.message);
    if (!is_due_by(r, r->until) || !strcmp(state, "finished"))
        return FR_OK;
    if (!strcmp(state, "failed"))
        return FR_FAIL(err, FR_ERR_IO, "%s", fr_text_of(session->status, "error"));
    return session->client || session->has_exited ? FR_OK : FR_FAIL(err, FR_ERR_IO, "the run has gone");
}

/* What has been recorded is kept. */
static fr_status give_up(fr_recorder *r, fr_scene *scene, fr_status status, fr_error *err)
{
    fr_error later; /* the first failure is the one to report */
    const fr_status stopped = fr_recorder_stop(r, scene, &later);
    (void)stopped;
    fr_error_prefix(err, "the recording has ended early, after %d frames: ", r->saved);
    return status;
}

fr_status fr_recorder_update(fr_recorder *recorder, fr_scene *scene, fr_error *err)
{
    fr_session *session = scene->layers[0].session;
    if (!recorder->on)
        return FR_OK;
    if (recorder->case_seen != session->cases_seen)
        return fr_recorder_stop(recorder, scene, err);
    if (session->client && (recorder->paused || !has_settled(session)))
        return FR_OK;

    fr_status status = session->fault.message[0] ? FR_OK : save_due_frames(recorder, scene, err);
    if (status == FR_OK)
        status = check_run(recorder, session, err);
    if (status != FR_OK)
        return give_up(recorder, scene, status, err);

    if (!fr_session_is(session, "paused") || session->has_exited || !is_due_by(recorder, recorder->until))
        return fr_recorder_stop(recorder, scene, err);
    ask_for_steps(recorder, session);
    return FR_OK;
}
