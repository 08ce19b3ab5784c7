#include "run/session.h"

#include "base/text.h"

#include <stdlib.h>

void fr_session_close(fr_session **session)
{
    fr_session *own = *session;
    if (!own)
        return;
    fr_output_close(&own->output);
    fr_journal_close(&own->journal);
    fr_folder_release(&own->folder);
    if (own->share.sim)
        fr_dispatch_plain(&own->share, "destroy");
    json_decref(own->assignments);
    free(own->case_text);
    free(own);
    *session = NULL;
}

long fr_session_tip(const fr_session *session)
{
    return (long)session->output.history.table.rows - 1;
}

double fr_session_time_at(const fr_session *session, long step)
{
    return fr_table_row(&session->output.history.table, (size_t)step)[FR_TIME_COLUMN];
}

json_t *fr_session_entry(const fr_session *session, const char *method, const json_t *params, json_t *extra)
{
    const long tip = fr_session_tip(session);
    json_t *entry = json_pack("{sI sf ss so}", "step", (json_int_t)tip, "time", fr_session_time_at(session, tip),
                              "method", method, "params", params ? json_deep_copy(params) : json_object());
    json_object_update_new(entry, extra);
    return entry;
}

fr_status fr_session_check_state(const fr_session *session, fr_error *err)
{
    if (!session->share.timeline.is_astray)
        return FR_OK;
    return FR_FAIL(err, FR_ERR_MEMORY,
                   "the run could not go back to its state; rewind to a step, or quit and resume from the checkpoint");
}

fr_status fr_session_follow_file(fr_session *session, fr_error *err)
{
    const char *path = session->journal.path.text;
    if (!fr_exists(path))
        return FR_OK;

    json_t *entries = NULL;
    fr_status status = fr_journal_read(path, &entries, err);
    if (status == FR_OK && !fr_journal_follow(&session->journal, entries))
        status = FR_FAIL(err, FR_ERR_INPUT, "it is not this checkpoint's");
    json_decref(entries);
    if (status != FR_ERR_INPUT)
        return status;

    session->odd_journal = true;
    fr_append(session->notice.message, sizeof session->notice.message,
              "; any later commands in the journal are not given again, and it is kept under interrupted/ (%s)",
              err->message);
    return FR_OK;
}
