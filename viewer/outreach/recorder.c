#include "outreach/recorder.h"

#include "base/text.h"
#include "outreach/capture.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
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

fr_status fr_recorder_start(fr_recorder *recorder, fr_session *session, const char *folder, fr_error *err)
{
    const fr_recorder_settings settings = recorder->settings;
    assert(!recorder->on && settings.save);
    *recorder = (fr_recorder){.settings = settings,
                              .was_running = fr_session_is(session, "running"),
                              .until = settings.until > 0 ? settings.until : INFINITY,
                              .every = settings.every > 0 ? settings.every : default_spacing(session),
                              .case_seen = session->cases_seen};
    fr_format(recorder->folder.text, sizeof recorder->folder.text, "%s", folder);

    if (!session->client)
        return FR_FAIL(err, FR_ERR_IO, "there is no run to record");
    if (fr_exists(frame_path(recorder).text))
        return FR_FAIL(err, FR_ERR_INPUT, "%s holds a recording already; choose another folder", folder);
    FR_TRY(fr_make_folders(folder, err));

    recorder->on = true;
    fr_session_command(session, "pause");
    return FR_OK;
}

fr_status fr_recorder_stop(fr_recorder *recorder, fr_session *session, fr_error *err)
{
    recorder->on = false;
    fr_packet_free(&recorder->before);
    const bool has_ended = fr_session_is(session, "finished") || fr_session_is(session, "failed");
    if (recorder->was_running && !recorder->paused && !has_ended)
        fr_session_command(session, "resume");

    bool made = false;
    if (recorder->saved)
        FR_TRY(fr_capture_video(recorder->folder.text, &made, err));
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

/* Whether the values at one index of two frames are of the same field in the same cell. */
static bool are_alike(const json_t *before, const json_t *after)
{
    return fr_mesh_revision_of(before) == fr_mesh_revision_of(after) &&
           json_equal(json_object_get(before, "arrays"), json_object_get(after, "arrays"));
}

static fr_status save_due_frames(fr_recorder *r, const fr_session *session, fr_scene *scene, float *blend,
                                 fr_error *err)
{
    const fr_packet *after = &session->frame;
    const double from = fr_number_of(r->before.message, "time"), to = fr_number_of(after->content, "time");
    const bool blends = to > from && are_alike(r->before.message, after->content);
    const float *new = (const float *)after->bytes;
    const float *old = blends ? (const float *)r->before.bytes : new;

    for (; is_due_by(r, fmin(to, r->until)); r->saved++) {
        const float share = blends ? (float)((next_time(r) - from) / (to - from)) : 1;
        for (size_t i = 0; i < after->size / sizeof(float); i++)
            blend[i] = old[i] + share * (new[i] - old[i]);
        fr_scene_take(scene, session, (const char *)blend, next_time(r));
        FR_TRY(r->settings.save(r->settings.context, frame_path(r).text, err));
    }
    return FR_OK;
}

/* Saves what is due, and keeps a copy of the frame to blend from. */
static fr_status use_frame(fr_recorder *r, const fr_session *session, fr_scene *scene, fr_error *err)
{
    const fr_packet *frame = &session->frame;
    const double time = fr_number_of(frame->content, "time");
    if (!r->before.message || time < fr_number_of(r->before.message, "time")) /* the first, or after a rewind */
        r->start = time - r->saved * r->every;

    float *room = malloc(frame->size + 1);
    if (!room)
        return FR_NO_MEMORY(err);
    const fr_status status = save_due_frames(r, session, scene, room, err);
    scene->bytes = frame->bytes;

    memcpy(room, frame->bytes, frame->size);
    fr_packet_free(&r->before);
    r->before = (fr_packet){.message = json_incref(frame->content), .bytes = (char *)room};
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

fr_status fr_recorder_update(fr_recorder *recorder, fr_session *session, fr_scene *scene, fr_error *err)
{
    if (!recorder->on)
        return FR_OK;
    if (recorder->case_seen != session->cases_seen)
        return fr_recorder_stop(recorder, session, err);
    if (session->client && (recorder->paused || !has_settled(session)))
        return FR_OK;

    const fr_status status = use_frame(recorder, session, scene, err);
    if (status != FR_OK) {
        fr_error later; /* the first failure is the one to report */
        const fr_status stopped = fr_recorder_stop(recorder, session, &later);
        (void)stopped;
        return status;
    }

    if (!fr_session_is(session, "paused") || !is_due_by(recorder, recorder->until))
        return fr_recorder_stop(recorder, session, err);
    ask_for_steps(recorder, session);
    return FR_OK;
}
