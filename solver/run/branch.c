/* A session's way back to an earlier step, and the branch that starts there. */
#include "run/session.h"

#include "run/save.h"
#include "store/aside.h"

#include <math.h>

static fr_status find_step(const fr_session *session, const json_t *params, long *step, fr_error *err)
{
    const json_t *by_step = json_object_get(params, "step"), *by_time = json_object_get(params, "time");
    const long tip = fr_session_tip(session);
    const double wanted = json_number_value(by_step ? by_step : by_time);
    const double slack = 1e-9 * fr_session_time_at(session, tip);

    const bool names_one = json_is_number(by_step) != json_is_number(by_time) && json_object_size(params) == 1;
    const bool is_a_step = by_step && wanted <= (double)tip && wanted == floor(wanted);
    const bool is_a_time = by_time && wanted <= fr_session_time_at(session, tip) + slack;
    if (!names_one || wanted < 0 || !(is_a_step || is_a_time))
        return FR_FAIL(err, FR_ERR_INPUT, "rewind takes a step from 0 to %ld, a time from 0 to %g, or present=true",
                       tip, fr_session_time_at(session, tip));

    *step = is_a_step ? (long)wanted : tip;
    while (is_a_time && fr_session_time_at(session, *step) > wanted + slack)
        --*step;
    return FR_OK;
}

static fr_status return_to_present(fr_session *session, fr_error *err)
{
    FR_TRY(fr_dispatch(&session->share, "return", NULL, NULL, err));
    if (session->rewound)
        session->scheduled = session->scheduled_at_tip;
    session->rewound = false;
    return FR_OK;
}

fr_status fr_session_rewind(fr_session *session, const json_t *params, fr_error *err)
{
    if (json_is_true(json_object_get(params, "present")) && json_object_size(params) == 1)
        return return_to_present(session, err);

    long step = 0;
    FR_TRY(find_step(session, params, &step, err));
    json_t *edits = fr_journal_edits(&session->journal);
    const long tip = fr_session_tip(session);
    const bool edited_at_tip = fr_edits_at(edits, tip) > 0;
    if (step == tip && !edited_at_tip) {
        json_decref(edits);
        return return_to_present(session, err);
    }

    FR_TRY(fr_dispatch(&session->share, "rewind", json_pack("{sI so}", "step", (json_int_t)step, "edits", edits), NULL,
                       err));
    if (!session->rewound)
        session->scheduled_at_tip = session->scheduled;
    session->rewound = true;
    const fr_case *c = fr_sim_case(session->share.sim);
    session->scheduled = step ? fr_case_scheduled_by(c, fr_session_time_at(session, step - 1)) : 0;
    return FR_OK;
}

bool fr_session_matches_history(const fr_session *session)
{
    const fr_history_row *row = fr_sim_row(session->share.sim);
    const size_t step = (size_t)fr_sim_clock(session->share.sim)->step;
    const double *recorded = fr_table_row(&session->output.history.table, step);
    for (int i = 0; i < row->columns; i++)
        if (!isnan(recorded[i]) && recorded[i] != row->values[i])
            return false;
    return true;
}

/* The checkpoint is the point of no return. Before it the old branch is whole, and after it a resume finishes the
 * new one. */
static fr_status commit_branch(fr_session *session, fr_error *err)
{
    fr_output *output = &session->output;
    const long step = fr_sim_clock(session->share.sim)->step;
    json_t *params = json_pack("{sI}", "step", (json_int_t)step);
    json_t *entry = params ? fr_session_entry(session, "rewind", params, NULL) : NULL;
    json_decref(params);
    if (json_array_append_new(session->journal.entries, entry) != 0)
        return FR_NO_MEMORY(err);

    const size_t rows = output->history.table.rows;
    const fr_series series = output->series;
    const fr_warnings warnings = session->warnings;
    output->history.table.rows = (size_t)step + 1;
    fr_series_cut(&output->series, step);
    fr_warnings_cut(&session->warnings, step);

    const fr_status status = fr_session_save(session, err);
    if (status != FR_OK) {
        json_array_remove(session->journal.entries, json_array_size(session->journal.entries) - 1);
        output->history.table.rows = rows;
        output->series = series;
        session->warnings = warnings;
    }
    return status;
}

fr_status fr_session_branch(fr_session *session, bool is_scripted, fr_error *err)
{
    if (!session->rewound)
        return FR_OK;
    fr_output_await(&session->output);
    FR_TRY(fr_session_settle(session, err));

    const char *folder = session->folder.anchor.path.text;
    const bool drops_script = !is_scripted && fr_journal_pending(&session->journal);
    fr_status status = fr_aside_draft_branch(folder, session->branch, &session->output.history,
                                             drops_script ? &session->journal : NULL, err);
    if (status == FR_OK)
        status = commit_branch(session, err);
    if (status != FR_OK) {
        fr_aside_drop_draft(folder, session->branch);
        return status;
    }

    if (is_scripted) {
        session->journal.repeated++;
    } else {
        fr_journal_drop_script(&session->journal);
        session->script_end = -1;
    }
    fr_log_close(&session->journal.file);
    fr_log_close(&session->output.history.file);
    fr_dispatch_plain(&session->share, "branch");
    session->rewound = false;
    session->branch++;
    session->output.edited = true;
    session->unsettled = true;

    fr_error reported_later;
    const fr_status settled = fr_session_settle(session, &reported_later);
    (void)settled;
    return FR_OK;
}

fr_status fr_session_settle(fr_session *session, fr_error *err)
{
    if (!session->unsettled)
        return FR_OK;
    fr_output *output = &session->output;
    FR_TRY(fr_series_write_index(&output->series, err));
    FR_TRY(fr_aside_finish_branch(&output->series, session->branch - 1, fr_session_tip(session), err));
    FR_TRY(fr_history_cut(&output->history, output->history.table.rows, err));
    FR_TRY(fr_journal_write(&session->journal, err));
    session->unsettled = false;
    return FR_OK;
}
