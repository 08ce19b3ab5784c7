#include "outreach/kiosk.h"

#include "base/clock.h"

#include <string.h>

enum {
    CASE_SECONDS = 60,
    LINGER_SECONDS = 4,
    IDLE_SECONDS = 90,
    STEADY_STEPS_A_SECOND = 20,
    STEADY_LINGER_SECONDS = 20
};

/* A kiosk takes turns in two folders and writes no fields, so that it can run for months. */
static json_t *kiosk_params(const char *present_folder)
{
    const size_t length = strlen(present_folder), mark = strlen("-kiosk-a");
    const bool is_ours = length > mark && !strncmp(present_folder + length - mark, "-kiosk-", mark - 1);
    const int stem = (int)(is_ours ? length - mark : length);
    const char turn = is_ours && present_folder[length - 1] == 'a' ? 'b' : 'a';

    json_t *out = json_sprintf("%.*s-kiosk-%c", stem, present_folder, turn);
    return json_pack("{so sb s{si}}", "out", out, "overwrite", true, "set", "output.every", 0);
}

void fr_tour_load(fr_tour *tour, fr_session *session, const char *name)
{
    json_t *params = json_pack("{ss sb}", "case", name, "paused", true);
    if (tour->kiosk)
        json_object_update_new(params, kiosk_params(fr_text_of(session->info, "out")));
    fr_session_ask(session, FR_ASK_LOAD, params);

    tour->loading_after = session->cases_seen;
    tour->ended_at = 0;
}

static bool is_loading(const fr_session *session)
{
    return fr_session_awaits(session, FR_ASK_LOAD) || fr_session_awaits(session, FR_ASK_MESH);
}

static const char *case_name(const fr_session *session, int index)
{
    return fr_text_of(json_array_get(session->cases, (size_t)index), "name");
}

bool fr_tour_step(fr_tour *tour, fr_session *session, int by)
{
    const int count = (int)json_array_size(session->cases);
    if (!count || is_loading(session))
        return false;

    int at = count - 1;
    while (at >= 0 && strcmp(case_name(session, at), fr_text_of(session->info, "case")) != 0)
        at--;
    fr_tour_load(tour, session, case_name(session, (at + by + count) % count));
    return true;
}

void fr_tour_touch(fr_tour *tour)
{
    tour->touched = true;
    tour->last_touch = fr_now();
}

/* A case from the gallery is paced to last a minute, and held at its end. */
static void set_going(fr_tour *tour, fr_session *session)
{
    tour->loading_after = 0;
    tour->paced_case = session->cases_seen;
    tour->began_at = fr_now();

    const double end = fr_number_of(session->status, "end");
    const double pace = fr_session_is_steady(session) ? STEADY_STEPS_A_SECOND : end / CASE_SECONDS;
    fr_client_send(session->client, "hold", json_pack("{sb}", "hold", true));
    fr_session_set(session, "time.pace", json_real(pace));
    if (!fr_session_is(session, "finished"))
        fr_session_command(session, "resume");
}

static bool is_time_to_move_on(const fr_tour *tour, const fr_session *session, double now)
{
    const double idle = tour->idle > 0 ? tour->idle : IDLE_SECONDS;
    const double linger = fr_session_is_steady(session) ? STEADY_LINGER_SECONDS : LINGER_SECONDS;
    const bool left_alone = tour->touched && now > tour->last_touch + idle;
    const bool over = tour->ended_at > 0 && now > tour->ended_at + linger && now > tour->last_touch + linger;
    const bool too_slow = !tour->touched && now > tour->began_at + 2 * CASE_SECONDS;
    return left_alone || over || too_slow;
}

bool fr_tour_update(fr_tour *tour, fr_session *session)
{
    if (!session->client || is_loading(session))
        return false;

    const bool loaded = tour->loading_after && tour->loading_after != session->cases_seen;
    if (loaded || (tour->kiosk && tour->paced_case != session->cases_seen)) {
        set_going(tour, session);
        return false;
    }

    const double now = fr_now();
    if (fr_session_is(session, "running") || (tour->touched && fr_session_is(session, "paused")))
        tour->ended_at = 0;
    else if (tour->ended_at == 0)
        tour->ended_at = now;
    if (!tour->kiosk || !is_time_to_move_on(tour, session, now))
        return false;

    tour->touched = false;
    fr_tour_step(tour, session, 1);
    return true;
}
