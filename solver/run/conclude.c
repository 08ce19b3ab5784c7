/* What a session writes when it stops. */
#include "run/session.h"

#include "run/save.h"

static fr_status log_stop(fr_session *session, const fr_bulletin *bulletin, fr_error *err)
{
    const json_t *last = json_array_get(session->journal.entries, json_array_size(session->journal.entries) - 1);
    if (fr_entry_is(last, "stop") && fr_entry_step(last) == fr_session_tip(session))
        return FR_OK;
    const char *device = fr_sim_backend(session->share.sim)->device;
    json_t *extra = json_pack("{ss ss}", "state_hash", bulletin->hash.text, "device", device);
    return fr_journal_add(&session->journal, fr_session_entry(session, "stop", NULL, extra), err);
}

typedef struct {
    fr_status status;
    fr_error first, latest;
} failures;

static void note(failures *f, fr_status status)
{
    if (f->status == FR_OK && status != FR_OK) {
        f->status = status;
        f->first = f->latest;
    }
}

fr_status fr_session_conclude(fr_session *session, const fr_bulletin *bulletin, fr_error *err)
{
    failures f = {FR_OK};
    note(&f, fr_session_check_state(session, &f.latest));
    if (f.status == FR_OK)
        note(&f, fr_session_branch(session, false, &f.latest));
    if (f.status == FR_OK) {
        note(&f, fr_session_settle(session, &f.latest));
        note(&f, log_stop(session, bulletin, &f.latest));
        if (!session->unsettled)
            note(&f, fr_output_fields(&session->output, &f.latest));
        note(&f, fr_session_save(session, &f.latest));
    }

    const char *failure = NULL;
    if (bulletin->state == FR_FAILED)
        failure = bulletin->failure.message;
    else if (f.status != FR_OK)
        failure = f.first.message;
    note(&f, fr_output_summary(&session->output, bulletin, session->insitu_seconds, failure, &f.latest));
    *err = f.first;
    return f.status;
}
