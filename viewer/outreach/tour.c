#include "outreach/tour.h"

#include "base/clock.h"

#include <math.h>
#include <string.h>

enum {
    CASE_SECONDS = 60,
    LINGER_SECONDS = 4,
    IDLE_SECONDS = 90,
    STEADY_STEPS_A_SECOND = 20,
    STEADY_LINGER_SECONDS = 20
};

double fr_tour_rank(const fr_tour *tour, const json_t *entry)
{
    if (!tour->playlist)
        return fr_number_of(entry, "tour") > 0 ? fr_number_of(entry, "tour") : INFINITY;
    for (size_t i = 0; i < json_array_size(tour->playlist); i++)
        if (json_equal(json_array_get(tour->playlist, i), json_object_get(entry, "name")))
            return (double)i + 1;
    return INFINITY;
}

/* The tour goes round. From a case that is not on it, it starts at either end. */
const char *fr_tour_neighbour(const fr_tour *tour, const fr_session *session, int by)
{
    double here = -INFINITY;
    for (size_t i = 0; i < json_array_size(session->cases); i++) {
        const json_t *entry = json_array_get(session->cases, i);
        if (!strcmp(fr_text_of(entry, "name"), fr_text_of(session->info, "case")) &&
            isfinite(fr_tour_rank(tour, entry)))
            here = by * fr_tour_rank(tour, entry);
    }

    const char *best = "";
    double least = INFINITY;
    for (size_t i = 0; i < json_array_size(session->cases); i++) {
        const json_t *entry = json_array_get(session->cases, i);
        const double rank = by * fr_tour_rank(tour, entry), next_round = 1e9;
        const double place = rank > here ? rank : rank + next_round;
        if (isfinite(rank) && place < least) {
            best = fr_text_of(entry, "name");
            least = place;
        }
    }
    return best;
}

fr_path fr_tour_folder(const fr_session *session)
{
    const char *present = session->info ? fr_text_of(session->info, "out") : "out/tour";
    const size_t length = strlen(present), mark = strlen("-kiosk-a");
    const bool is_ours = length > mark && !strncmp(present + length - mark, "-kiosk-", mark - 1);
    const char turn = is_ours && present[length - 1] == 'a' ? 'b' : 'a';

    fr_path folder;
    fr_format(folder.text, sizeof folder.text, "%.*s-kiosk-%c", (int)(is_ours ? length - mark : length), present, turn);
    return folder;
}

fr_status fr_tour_check(const fr_tour *tour, const fr_session *session, fr_error *err)
{
    for (size_t i = 0; i < json_array_size(tour->playlist); i++) {
        fr_nearest nearest = {.wanted = json_string_value(json_array_get(tour->playlist, i))};
        for (size_t k = 0; k < json_array_size(session->cases); k++)
            fr_nearest_offer(&nearest, fr_text_of(json_array_get(session->cases, k), "name"));
        if (strcmp(nearest.best, nearest.wanted) != 0)
            return FR_FAIL(err, FR_ERR_INPUT, "--playlist takes shipped cases, and '%s' is none; the nearest is '%s'",
                           nearest.wanted, nearest.best);
    }
    return FR_OK;
}

void fr_tour_load(fr_tour *tour, fr_session *session, const char *name)
{
    json_t *params = json_pack("{ss sb}", "case", name, "paused", true);
    if (tour->is_kiosk)
        json_object_update_new(params, json_pack("{ss sb s{si}}", "out", fr_tour_folder(session).text, "overwrite",
                                                 true, "set", "output.every", 0));
    fr_session_ask(session, FR_ASK_LOAD, params);

    tour->loading_after = session->cases_seen;
    tour->ended_at = 0;
}

static bool is_loading(const fr_session *session)
{
    return fr_session_awaits(session, FR_ASK_LOAD) || fr_session_awaits(session, FR_ASK_MESH);
}

bool fr_tour_step(fr_tour *tour, fr_session *session, int by)
{
    const char *name = fr_tour_neighbour(tour, session, by);
    if (!name[0] || is_loading(session))
        return false;
    fr_tour_load(tour, session, name);
    return true;
}

void fr_tour_touch(fr_tour *tour)
{
    tour->touched = true;
    tour->last_touch = fr_now();
}

/* A case from the gallery is paced to last a minute, unless it names its own pace, and held at its end. */
static void set_going(fr_tour *tour, fr_session *session)
{
    tour->loading_after = 0;
    tour->paced_case = session->cases_seen;
    tour->began_at = fr_now();

    const json_t *view = json_object_get(session->info, "view");
    const double end = fr_number_of(json_object_get(view, "end") ? view : session->status, "end");
    const double usual = fr_session_is_steady(session) ? STEADY_STEPS_A_SECOND : end / CASE_SECONDS;
    json_t *changes =
        json_pack("{sf}", "time.pace", json_object_get(view, "pace") ? fr_number_of(view, "pace") : usual);
    json_object_set(changes, "time.end", json_object_get(view, "end"));
    fr_client_send(session->client, "hold", json_pack("{sb}", "hold", true));
    fr_session_ask(session, FR_ASK_SET, changes);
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
    if (loaded || (tour->is_kiosk && tour->paced_case != session->cases_seen)) {
        set_going(tour, session);
        return false;
    }

    const double now = fr_now();
    if (fr_session_is(session, "running") || (tour->touched && fr_session_is(session, "paused")))
        tour->ended_at = 0;
    else if (tour->ended_at == 0)
        tour->ended_at = now;
    if (!tour->is_kiosk || !is_time_to_move_on(tour, session, now))
        return false;

    tour->touched = false;
    fr_tour_step(tour, session, 1);
    return true;
}
