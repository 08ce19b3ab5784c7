#include "client/comparison.h"

#include "base/clock.h"
#include "control/remote.h"

#include <string.h>

enum { PATIENCE_SECONDS = 2 };

void fr_comparison_close(fr_comparison *comparison)
{
    fr_session_close(&comparison->session);
    memset(comparison, 0, sizeof *comparison);
}

void fr_comparison_open(fr_comparison *comparison, const char *run)
{
    fr_comparison_close(comparison);
    fr_format(comparison->name.text, sizeof comparison->name.text, "%s", run);
    comparison->is_on = true;
    comparison->branch = -1;
    comparison->session.run = comparison->name.text;
    comparison->session.reads_files = true;
}

void fr_comparison_open_branch(fr_comparison *comparison, const fr_session *first, int branch)
{
    const int host = fr_is_remote(first->run) ? (int)strcspn(first->run, ":") + 1 : 0;
    fr_path run;
    fr_format(run.text, sizeof run.text, "%.*s%s", host, host ? first->run : "", fr_text_of(first->info, "out"));
    if ((size_t)branch + 1 < json_array_size(first->branches)) /* the newest is the folder itself */
        fr_append(run.text, sizeof run.text, "/branches/%d", branch);

    fr_comparison_open(comparison, run.text);
    comparison->branch = branch;
    comparison->case_of_first = first->cases_seen;
}

static bool is_answering(const fr_session *session)
{
    return fr_session_awaits(session, FR_ASK_REWIND) || fr_session_awaits(session, FR_ASK_FRAME);
}

static fr_status check(const fr_comparison *comparison, const fr_session *first, fr_error *err)
{
    const fr_session *other = &comparison->session;
    if (!other->client)
        return FR_FAIL(err, FR_ERR_INPUT, "there is nothing to compare with: %s", other->absence.message);
    if (comparison->branch >= 0 && comparison->case_of_first != first->cases_seen)
        return FR_FAIL(err, FR_ERR_INPUT, "the branch that was compared is of the case before");
    if (!first->cases_seen || !other->cases_seen)
        return FR_OK;

    if (fr_dimension_of(first) != fr_dimension_of(other))
        return FR_FAIL(err, FR_ERR_INPUT, "a run in %dD cannot be compared with one in %dD", fr_dimension_of(first),
                       fr_dimension_of(other));
    const json_t *is_si = json_object_get(first->info, "si"); /* an earlier release does not say */
    if (is_si && !json_equal(is_si, json_object_get(other->info, "si")))
        return FR_FAIL(err, FR_ERR_INPUT, "a run in SI cannot be compared with one in normalised units");
    return FR_OK;
}

fr_status fr_comparison_update(fr_comparison *comparison, const fr_session *first, bool *changed, fr_error *err)
{
    fr_session *other = &comparison->session;
    if (!comparison->is_on)
        return FR_OK;
    *changed |= fr_session_update(other);
    FR_TRY(check(comparison, first, err));
    if (!first->frame.message || !other->cases_seen)
        return FR_OK;

    /* A run that is behind may be catching up. */
    const double time = fr_number_of(first->frame.content, "time");
    const bool is_behind = comparison->branch < 0 && fr_number_of(other->status, "time") < time * (1 - 1e-9) &&
                           fr_now() > comparison->asked_at + PATIENCE_SECONDS && !is_answering(other);
    if (comparison->frame_of_first == first->frames && !is_behind)
        return FR_OK;

    comparison->frame_of_first = first->frames;
    comparison->asked_at = fr_now();
    fr_session_ask(other, FR_ASK_REWIND, json_pack("{sf sb}", "time", time, "blend", true));
    if (fr_session_has_body(other)) /* for its angle */
        fr_session_ask(other, FR_ASK_PARAMS, NULL);
    return FR_OK;
}

bool fr_comparison_lags(const fr_comparison *comparison)
{
    return comparison->is_on && is_answering(&comparison->session) &&
           fr_now() < comparison->asked_at + PATIENCE_SECONDS;
}

bool fr_comparison_is_ready(const fr_comparison *comparison, const fr_session *first)
{
    const fr_session *other = &comparison->session;
    return !comparison->is_on || (comparison->frame_of_first == first->frames && !is_answering(other) &&
                                  other->frame.message && fr_session_has_present_mesh(other));
}
