/* Frames that are evenly spaced in simulated time. The recorder steps the run itself, and blends the states on either
 * side of each frame's time, so the run takes the same steps as it would have. */
#include "base/text.h"
#include "viewer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FRAMES_IN_A_RUN = 300 };

static fr_path frame_path(const fr_recorder *r)
{
    fr_path path = fr_path_join(r->folder.text, "frame_");
    fr_append(path.text, sizeof path.text, "%05d.png", r->saved);
    return path;
}

fr_status fr_recorder_start(fr_viewer *v, const char *folder, fr_error *err)
{
    fr_recorder *r = &v->recorder;
    const double end = fr_number_of(v->session.status, "end");
    *r = (fr_recorder){.was_running = fr_session_is(&v->session, "running"),
                       .until = v->options.until > 0 ? v->options.until : INFINITY,
                       .every = v->options.every > 0                ? v->options.every
                                : fr_session_is_steady(&v->session) ? 1
                                                                    : fmax(1e-30, end / FRAMES_IN_A_RUN),
                       .case_seen = v->session.cases_seen};
    fr_format(r->folder.text, sizeof r->folder.text, "%s", folder);
    if (!v->session.client)
        return FR_FAIL(err, FR_ERR_IO, "there is no run to record");
    if (fr_exists(frame_path(r).text))
        return FR_FAIL(err, FR_ERR_INPUT, "%s holds a recording already; choose another folder", folder);
    FR_TRY(fr_make_folders(folder, err));
    r->on = true;
    fr_session_command(&v->session, "pause");
    return FR_OK;
}

fr_status fr_recorder_stop(fr_viewer *v, fr_error *err)
{
    fr_recorder *r = &v->recorder;
    r->on = false;
    fr_packet_free(&r->before);
    if (r->was_running && !r->paused && !fr_session_is(&v->session, "finished") &&
        !fr_session_is(&v->session, "failed"))
        fr_session_command(&v->session, "resume");
    bool made = false;
    if (r->saved)
        FR_TRY(fr_capture_video(r->folder.text, &made, err));
    fr_session_notify(&v->session, "Saved %d frames, %g apart, in %s%s.", r->saved, r->every, r->folder.text,
                      made ? ", with video.mp4" : "; ffmpeg would add a video");
    puts(v->session.notice.message);
    return FR_OK;
}

static double next_time(const fr_recorder *r)
{
    return r->start + r->saved * r->every;
}

static fr_status save_due_frames(fr_viewer *v, float *blend, fr_error *err)
{
    fr_recorder *r = &v->recorder;
    const fr_packet *after = &v->session.frame;
    const double from = fr_number_of(r->before.message, "time"), to = fr_number_of(after->content, "time");
    const bool alike = to > from && json_equal(json_object_get(r->before.message, "arrays"),
                                               json_object_get(after->content, "arrays"));
    const float *new = (const float *)after->bytes, *old = alike ? (const float *)r->before.bytes : new;
    for (; next_time(r) <= fmin(to, r->until) + 1e-6 * r->every; r->saved++) {
        const float share = alike ? (float)((next_time(r) - from) / (to - from)) : 1;
        for (size_t i = 0; i < after->size / sizeof(float); i++)
            blend[i] = old[i] + share * (new[i] - old[i]);
        fr_scene_take(&v->scene, &v->session, (const char *)blend, next_time(r));
        FR_TRY(fr_capture_png(v, frame_path(r).text, err));
    }
    return FR_OK;
}

/* Saves what is due, and keeps a copy of the frame to blend from. */
static fr_status use_frame(fr_viewer *v, fr_error *err)
{
    fr_recorder *r = &v->recorder;
    const fr_packet *frame = &v->session.frame;
    const double time = fr_number_of(frame->content, "time");
    if (!r->before.message || time < fr_number_of(r->before.message, "time")) /* the first, or after a rewind */
        r->start = time - r->saved * r->every;
    float *room = malloc(frame->size + 1);
    if (!room)
        return FR_NO_MEMORY(err);
    const fr_status status = save_due_frames(v, room, err);
    v->scene.bytes = frame->bytes;
    fr_packet_free(&r->before);
    r->before = (fr_packet){.message = json_incref(frame->content), .bytes = memcpy(room, frame->bytes, frame->size)};
    return status;
}

fr_status fr_recorder_update(fr_viewer *v, fr_error *err)
{
    fr_recorder *r = &v->recorder;
    fr_session *session = &v->session;
    if (r->on && r->case_seen != session->cases_seen)
        return fr_recorder_stop(v, err);
    const bool settled = !fr_session_is(session, "running") && !fr_session_awaits(session, FR_ASK_STEP) &&
                         fr_number_of(session->frame.content, "step") == fr_number_of(session->status, "step");
    if (!r->on || (session->client && (r->paused || !settled)))
        return FR_OK;
    fr_error second;
    const fr_status status = use_frame(v, err);
    if (status != FR_OK || !fr_session_is(session, "paused") || next_time(r) > r->until + 1e-6 * r->every) {
        const fr_status stopped = fr_recorder_stop(v, status ? &second : err);
        return status ? status : stopped;
    }
    /* Steps may double, so it goes a third of the way at a time, and so ends with one step across the frame's time. */
    const double dt = fr_number_of(session->status, "dt"), gap = next_time(r) - fr_number_of(session->status, "time");
    fr_session_ask(session, FR_ASK_STEP,
                   json_pack("{si}", "count", dt > 0 ? (int)fmin(1000, fmax(1, gap / dt / 3)) : 1));
    return FR_OK;
}
