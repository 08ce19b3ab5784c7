#include "base/clock.h"
#include "viewer.h"

#include <string.h>

enum {
    CASE_SECONDS = 60,
    LINGER_SECONDS = 4,
    IDLE_SECONDS = 90,
    STEADY_STEPS_A_SECOND = 20,
    STEADY_LINGER_SECONDS = 20
};

/* A kiosk takes turns in two folders and writes no fields, so that it can run for months. */
void fr_tour_load(fr_viewer *v, const char *name)
{
    json_t *params = json_pack("{ss sb}", "case", name, "paused", true);
    if (v->options.kiosk) {
        const char *present = fr_text_of(v->session.info, "out");
        const size_t length = strlen(present), mark = strlen("-kiosk-a");
        const bool is_ours = length > mark && !strncmp(present + length - mark, "-kiosk-", mark - 1);
        json_t *out = json_sprintf("%.*s-kiosk-%c", (int)(is_ours ? length - mark : length), present,
                                   is_ours && present[length - 1] == 'a' ? 'b' : 'a');
        json_object_update_new(params,
                               json_pack("{so sb s{si}}", "out", out, "overwrite", true, "set", "output.every", 0));
    }
    fr_session_ask(&v->session, FR_ASK_LOAD, params);
    v->sheet = FR_NO_SHEET;
    v->tour.loading_after = v->session.cases_seen;
    v->tour.ended_at = 0;
}

void fr_tour_step(fr_viewer *v, int by)
{
    const int count = (int)json_array_size(v->session.cases);
    int at = count - 1;
    while (at >= 0 && strcmp(fr_text_of(json_array_get(v->session.cases, (size_t)at), "name"),
                             fr_text_of(v->session.info, "case")) != 0)
        at--;
    if (count && !fr_session_awaits(&v->session, FR_ASK_LOAD) && !fr_session_awaits(&v->session, FR_ASK_MESH))
        fr_tour_load(v, fr_text_of(json_array_get(v->session.cases, (size_t)((at + by + count) % count)), "name"));
}

/* A case from the gallery is paced to last a minute, and held at its end. */
static void set_going(fr_viewer *v)
{
    fr_session *session = &v->session;
    v->tour.loading_after = 0;
    v->tour.paced_case = session->cases_seen;
    v->tour.began_at = fr_now();
    fr_client_send(session->client, "hold", json_pack("{sb}", "hold", true));
    fr_session_set(session, "time.pace",
                   json_real(fr_session_is_steady(session) ? STEADY_STEPS_A_SECOND
                                                           : fr_number_of(session->status, "end") / CASE_SECONDS));
    if (!fr_session_is(session, "finished"))
        fr_session_command(session, "resume");
}

static void reset_view(fr_viewer *v)
{
    fr_error cannot_fail; /* these options were accepted at the start */
    memset(v->scene.views, 0, sizeof v->scene.views);
    memset(v->scene.overlays, 0, sizeof v->scene.overlays);
    v->scene.view_count = v->scene.chosen = 0;
    if (fr_options_apply(v, &cannot_fail) == FR_OK)
        fr_scene_set_view_count(&v->scene, &v->session, v->scene.view_count);
    fr_sound_close(&v->sound);
    v->tour.touched = false;
}

void fr_tour_update(fr_viewer *v)
{
    fr_session *session = &v->session;
    fr_tour *tour = &v->tour;
    if (!session->client || !v->scene.bytes || fr_session_awaits(session, FR_ASK_LOAD) ||
        fr_session_awaits(session, FR_ASK_MESH))
        return;
    const bool loaded = tour->loading_after && tour->loading_after != session->cases_seen;
    if (loaded || (v->options.kiosk && tour->paced_case != session->cases_seen)) {
        set_going(v);
        return;
    }
    const double now = fr_now();
    if (fr_session_is(session, "running") || (tour->touched && fr_session_is(session, "paused")))
        tour->ended_at = 0;
    else if (tour->ended_at == 0)
        tour->ended_at = now;
    const bool left_alone =
        tour->touched && now > tour->last_touch + (v->options.idle > 0 ? v->options.idle : IDLE_SECONDS);
    const double linger = fr_session_is_steady(session) ? STEADY_LINGER_SECONDS : LINGER_SECONDS;
    const bool over = tour->ended_at > 0 && now > tour->ended_at + linger && now > tour->last_touch + linger;
    const bool too_slow = !tour->touched && now > tour->began_at + 2 * CASE_SECONDS;
    if (v->options.kiosk && (left_alone || over || too_slow)) {
        reset_view(v);
        fr_tour_step(v, 1);
    }
}
