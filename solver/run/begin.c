#include "run/begin.h"

#include "base/text.h"
#include "run/inputs.h"
#include "run/overrides.h"
#include "store/aside.h"
#include "store/checkpoint.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The history knows how far a run came, even one that was killed. Returns -1 without one. */
static long last_step_of(const char *folder)
{
    fr_table history;
    fr_error absent;
    const fr_status status = fr_history_read(fr_path_join(folder, "history.csv").text, &history, &absent);
    const long step = status == FR_OK ? (long)history.rows - 1 : -1;
    fr_table_free(&history);
    return step;
}

/* A run that stopped in its script has given those commands that came before its last step, and no rewind. */
static void drop_commands_to_come(json_t *entries, long last_step)
{
    size_t given = 0;
    for (; given < json_array_size(entries); given++) {
        const json_t *entry = json_array_get(entries, given);
        if (fr_entry_is_pending(entry) && (fr_entry_step(entry) >= last_step || fr_entry_is(entry, "rewind")))
            break;
    }
    while (json_array_size(entries) > given)
        json_array_remove(entries, json_array_size(entries) - 1);
}

static fr_status read_replay(fr_session *session, const char *folder, fr_error *err)
{
    json_t *entries = NULL;
    const fr_status status = fr_journal_read(fr_path_join(folder, "journal.jsonl").text, &entries, err);
    const long last_step = last_step_of(folder);
    fr_format(session->replayed.text, sizeof session->replayed.text, "%s", folder);
    drop_commands_to_come(entries, last_step);
    fr_journal_follow(&session->journal, entries);

    const json_t *last = json_array_get(entries, json_array_size(entries) - 1);
    const long last_entry = fr_entry_step(fr_entry_is(last, "rewind") ? json_object_get(last, "params") : last);
    session->script_end = last_entry > last_step ? last_entry : last_step;
    json_decref(entries);
    return status;
}

/* What the folder's case.yaml is. Zero is for one that is absent. */
typedef struct {
    char *text;
    const fr_problem *problem, *loaded; /* the first is NULL if it is no case; the second is owned */
    char *rewritten;                    /* as this release would write it; likewise */
} old_case;

static fr_status read_old_case(const fr_session *session, old_case *old, fr_error *err)
{
    const fr_path path = fr_path_join(session->folder.name.text, "case.yaml");
    size_t size = 0;
    if (!fr_exists(path.text))
        return FR_OK;
    FR_TRY(fr_read_file(path.text, FR_MAX_CASE_BYTES, &old->text, &size, err));

    old->problem = fr_sim_problem(session->share.sim);
    if (strcmp(old->text, session->case_text) != 0) {
        const fr_status status = fr_problem_load(&(fr_case_desc){.source = path.text}, &old->loaded, err);
        old->problem = old->loaded;
        if (status != FR_OK)
            return status == FR_ERR_INPUT ? FR_OK : status;
    }
    return fr_problem_text(old->problem, &old->problem->params, &old->rewritten, err);
}

/* The checkpoint has the text that the run wrote. Without one, nobody's edit is likely to leave it in our own form. */
static bool is_as_written(const fr_session *session, const old_case *old)
{
    const fr_path path = fr_checkpoint_path(session->folder.anchor.path.text);
    fr_checkpoint checkpoint;
    fr_error unreadable;
    const bool has_checkpoint = fr_checkpoint_read(path.text, NULL, &checkpoint, &unreadable) == FR_OK;
    const char *written = has_checkpoint ? checkpoint.case_text : old->rewritten;
    const bool is_same = written && !strcmp(written, old->text);
    fr_checkpoint_free(&checkpoint);
    return is_same;
}

static fr_status check_old_files(const fr_session *session, const old_case *old, fr_error *err)
{
    const char *folder = session->folder.name.text;
    const bool is_same_case = !old->text || (old->rewritten && !strcmp(old->rewritten, session->case_text));
    if (session->origin == FR_AGAIN && !is_same_case)
        return FR_FAIL(
            err, FR_ERR_INPUT,
            "%s has no checkpoint, and its case.yaml is not this case; resume with that file, or use --overwrite",
            folder);

    const bool replaces_case = session->origin == FR_AFRESH && old->text && strcmp(old->text, session->case_text) != 0;
    if (replaces_case && !is_as_written(session, old))
        return FR_FAIL(
            err, FR_ERR_INPUT,
            "%s/case.yaml has been edited, and this run would replace it; rename it, or choose another --out", folder);

    return fr_session_check_copies(session, old->problem, err);
}

fr_status fr_session_begin(fr_session *session, const fr_session_desc *desc, fr_error *err)
{
    const fr_problem *problem = fr_sim_problem(session->share.sim);
    session->origin = desc->old_run == FR_RESUME_OLD ? FR_AGAIN : FR_AFRESH;
    session->assignments = fr_assignments_list(&desc->case_desc);
    FR_TRY(fr_problem_text(problem, &problem->params, &session->case_text, err));
    fr_sim_set_folder(session->share.sim, session->folder.anchor.path.text);
    fr_output_init(&session->output, &session->share, session->folder.anchor.path.text);

    old_case old = {0};
    fr_status status = read_old_case(session, &old, err);
    if (status == FR_OK)
        status = check_old_files(session, &old, err);
    free(old.text);
    free(old.rewritten);
    fr_problem_destroy(&old.loaded);
    FR_TRY(status);

    fr_error_set(&session->notice, "%s", fr_sim_origin(session->share.sim));
    if (desc->replay)
        return read_replay(session, desc->replay, err);
    if (session->origin == FR_AFRESH)
        return FR_OK;
    fr_error_set(&session->notice, "%s has no checkpoint yet, so the run starts from the beginning",
                 session->folder.name.text);
    return fr_session_follow_file(session, err);
}

/* The checkpoint goes first, so that a half-cleared folder is never resumed. The journal comes next, and shows from
 * then on whose the other files are. */
static fr_status replace_old_run(fr_session *session, fr_error *err)
{
    unlink(fr_checkpoint_path(session->folder.anchor.path.text).text);
    FR_TRY(fr_journal_write(&session->journal, err));
    fr_folder_clear(&session->folder);
    return FR_OK;
}

static fr_status set_old_run_aside(fr_session *session, fr_error *err)
{
    unlink(fr_folder_file(&session->folder, "summary.json").text);
    fr_aside_drop_draft(session->folder.anchor.path.text, 0);
    FR_TRY(fr_series_write_index(&session->output.series, err));
    FR_TRY(fr_aside_interrupted(&session->output.series, 0, -1, session->odd_journal, err));
    return fr_journal_write(&session->journal, err);
}

fr_status fr_session_write_beginning(fr_session *session, fr_error *err)
{
    FR_TRY(session->origin == FR_AGAIN ? set_old_run_aside(session, err) : replace_old_run(session, err));
    FR_TRY(fr_session_copy_inputs(session, err));
    const fr_path case_file = fr_folder_file(&session->folder, "case.yaml");
    if (!fr_exists(case_file.text))
        FR_TRY(fr_write_file(case_file.text, session->case_text, err));
    return fr_output_step(&session->output, err);
}
