#include "run/session.h"

#include "base/text.h"
#include "run/resume.h"
#include "run/save.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The history knows how far a run came, even one that was killed. */
static fr_status read_replay(fr_session *session, const char *folder, fr_error *err)
{
    json_t *entries = NULL;
    const fr_status status = fr_journal_read(fr_path_join(folder, "journal.jsonl").text, &entries, err);
    fr_session_follow(session, entries, 0);
    const json_t *last = json_array_get(entries, json_array_size(entries) - 1);
    session->script_end = fr_entry_step(fr_entry_is(last, "rewind") ? json_object_get(last, "params") : last);
    json_decref(entries);

    fr_table history;
    fr_error absent;
    if (fr_history_read(fr_path_join(folder, "history.csv").text, &history, &absent) == FR_OK &&
        (long)history.rows > session->script_end)
        session->script_end = (long)history.rows - 1;
    fr_table_free(&history);
    return status;
}

/* An earlier release wrote fewer keys, so the old text is compared as this one would write it. */
static bool holds_case(const char *path, const char *text)
{
    const fr_problem *old = NULL;
    char *old_text = NULL;
    fr_error unreadable;
    const bool same = fr_problem_load(&(fr_case_desc){.source = path}, &old, &unreadable) == FR_OK &&
                      fr_problem_text(old, &old->params, &old_text, &unreadable) == FR_OK && !strcmp(old_text, text);
    free(old_text);
    fr_problem_destroy(&old);
    return same;
}

/* A run that died before its first checkpoint starts again, and is steered as it was. */
static fr_status check_restart(fr_session *session, fr_error *err)
{
    const char *folder = session->folder.path.text;
    const fr_path old_case = fr_path_join(folder, "case.yaml");
    fr_error absent;
    if (fr_exists(old_case.text) && !holds_case(old_case.text, session->case_text))
        return FR_FAIL(
            err, FR_ERR_INPUT,
            "%s has no checkpoint, and its case.yaml is not this case; resume with that file, or use --overwrite",
            folder);

    json_t *entries = NULL;
    if (fr_journal_read(session->journal.path.text, &entries, &absent) == FR_OK)
        fr_session_follow(session, entries, 0);
    json_decref(entries);
    fr_error_set(&session->notice, "%s has no checkpoint yet, so the run starts from the beginning", folder);
    return FR_OK;
}

static fr_status begin(fr_session *session, const fr_session_desc *desc, fr_error *err)
{
    const char *folder = session->folder.path.text;
    const fr_problem *problem = fr_sim_problem(session->share.sim);
    FR_TRY(fr_problem_text(problem, &problem->params, &session->case_text, err));
    if (desc->old_run == FR_RESUME_OLD)
        FR_TRY(check_restart(session, err));
    if (problem->mesh_file.text[0]) { /* so that the folder holds all that a resume or a replay needs */
        const fr_path copy = fr_path_join(folder, fr_problem_mesh_copy(problem).text);
        FR_TRY(fr_copy_file(problem->mesh_file.text, copy.text, err));
    }

    fr_folder_clear(&session->folder);
    FR_TRY(fr_write_file(fr_path_join(folder, "case.yaml").text, session->case_text, err));
    FR_TRY(fr_journal_write(&session->journal, err));
    fr_output_init(&session->output, &session->share, folder);
    return fr_output_step(&session->output, err);
}

static bool has_checkpoint(const char *folder)
{
    return fr_exists(fr_checkpoint_path(folder).text);
}

/* A resume in a named folder needs only the checkpoint's case. */
static bool is_stored(const fr_session_desc *desc)
{
    return desc->old_run == FR_RESUME_OLD && desc->out && has_checkpoint(desc->out);
}

fr_status fr_session_count_cells(const fr_session_desc *desc, int *cells, fr_error *err)
{
    if (is_stored(desc)) {
        *cells = fr_session_stored_cells(desc->out);
        return FR_OK;
    }
    FR_TRY(fr_loaded_case_init(desc->loaded, &desc->case_desc, err));
    *cells = desc->loaded->mesh->cell_count;

    /* The case names the folder, whose checkpoint may have another mesh. */
    if (desc->old_run == FR_RESUME_OLD && !desc->out) {
        const fr_path stem = fr_path_join("out", desc->loaded->problem->name);
        const fr_path folder = fr_folder_to_resume(desc->stem ? desc->stem : stem.text);
        if (has_checkpoint(folder.text))
            *cells = fr_session_stored_cells(folder.text);
    }
    return FR_OK;
}

static fr_status set_up(fr_session *session, const fr_session_desc *desc, fr_error *err)
{
    if (desc->replay)
        FR_TRY(read_replay(session, desc->replay, err));
    /* A bad case is refused before any folder is made. */
    const bool stored = is_stored(desc);
    fr_leader_data leader = {.case_desc = &desc->case_desc, .loaded = desc->loaded};
    if (!stored)
        FR_TRY(fr_dispatch(&session->share, "create", fr_create_params(&desc->case_desc), &leader, err));

    const fr_path stem = fr_path_join("out", stored ? "" : fr_sim_problem(session->share.sim)->name);
    FR_TRY(fr_folder_claim(&session->folder, desc->out, desc->stem ? desc->stem : stem.text, desc->old_run, err));
    const char *folder = session->folder.path.text;
    session->journal.path = fr_path_join(folder, "journal.jsonl");
    if (!stored && (desc->old_run != FR_RESUME_OLD || !has_checkpoint(folder)))
        return begin(session, desc, err);
    if (!stored)
        fr_dispatch_plain(&session->share, "destroy");
    return fr_session_resume(session, &desc->case_desc, err);
}

fr_status fr_session_open(const fr_session_desc *desc, fr_backend *backend, fr_insitu *insitu, fr_session **out,
                          fr_error *err)
{
    fr_session *session = *out = calloc(1, sizeof *session);
    if (!session)
        return FR_NO_MEMORY(err);
    session->share = fr_share_new(backend, insitu);
    session->folder.lock = -1;
    session->script_end = -1;
    session->script = json_array();
    session->journal.entries = json_array();
    const fr_status status = set_up(session, desc, err);
    if (status != FR_OK)
        fr_session_close(out);
    return status;
}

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
    json_decref(own->script);
    free(own->case_text);
    free(own);
    *session = NULL;
}

long fr_session_tip(const fr_session *session)
{
    return (long)session->output.history.table.rows - 1;
}

static double time_at(const fr_session *session, long step)
{
    return fr_table_row(&session->output.history.table, (size_t)step)[FR_TIME_COLUMN];
}

fr_status fr_session_log(fr_session *session, const char *method, const json_t *params, json_t *extra, fr_error *err)
{
    const long tip = fr_session_tip(session);
    json_t *entry = json_pack("{sI sf ss so}", "step", (json_int_t)tip, "time", time_at(session, tip), "method", method,
                              "params", params ? json_deep_copy(params) : json_object());
    json_object_update_new(entry, extra);
    return fr_journal_add(&session->journal, entry, err);
}

static fr_status find_step(const fr_session *session, const json_t *params, long *step, fr_error *err)
{
    const json_t *by_step = json_object_get(params, "step"), *by_time = json_object_get(params, "time");
    const long tip = fr_session_tip(session);
    const double wanted = json_number_value(by_step ? by_step : by_time);
    const double slack = 1e-9 * time_at(session, tip);

    const bool names_one = json_is_number(by_step) != json_is_number(by_time) && json_object_size(params) == 1;
    const bool is_a_step = by_step && wanted <= (double)tip && wanted == floor(wanted);
    const bool is_a_time = by_time && wanted <= time_at(session, tip) + slack;
    if (!names_one || wanted < 0 || !(is_a_step || is_a_time))
        return FR_FAIL(err, FR_ERR_INPUT, "rewind takes a step from 0 to %ld, or a time from 0 to %g", tip,
                       time_at(session, tip));

    *step = is_a_step ? (long)wanted : tip;
    while (is_a_time && time_at(session, *step) > wanted + slack)
        --*step;
    return FR_OK;
}

fr_status fr_session_rewind(fr_session *session, const json_t *params, fr_error *err)
{
    long step = 0;
    FR_TRY(find_step(session, params, &step, err));
    json_t *edits = fr_journal_edits(&session->journal);
    const long tip = fr_session_tip(session);
    const bool edited_at_tip =
        json_array_size(edits) && fr_entry_step(json_array_get(edits, json_array_size(edits) - 1)) == tip;
    const bool unedited = session->rewound || !edited_at_tip;
    json_t *request = json_pack("{sI so sb}", "step", (json_int_t)step, "edits", edits, "unedited", unedited);
    FR_TRY(fr_dispatch(&session->share, "rewind", request, NULL, err));

    session->rewound = step < tip || edited_at_tip;
    session->scheduled = step ? fr_case_scheduled_by(fr_sim_case(session->share.sim), time_at(session, step - 1)) : 0;
    return FR_OK;
}

/* The checkpoint is the point of no return: if the process dies before it, a resume finds the old branch whole. */
static fr_status put_aside(fr_session *session, fr_series *aside, fr_error *err)
{
    fr_output *output = &session->output;
    const long step = fr_sim_clock(session->share.sim)->step;
    FR_TRY(fr_make_folders(aside->folder, err));
    FR_TRY(fr_history_write(&output->history, fr_path_join(aside->folder, "history.csv").text, err));
    FR_TRY(fr_series_split(&output->series, step, aside, err));

    json_t *params = json_pack("{sI}", "step", (json_int_t)step);
    fr_status status = fr_session_log(session, "rewind", params, NULL, err);
    json_decref(params);

    session->rewound = false;
    session->branch++;
    fr_warnings_cut(&session->warnings, step);
    output->history.table.rows = (size_t)step + 1;
    output->edited = true;
    fr_log_close(&output->history.file);
    fr_dispatch_plain(&session->share, "branch");

    if (status == FR_OK)
        status = fr_session_save(session, err);
    fr_error second;
    const fr_status moved = fr_series_move_files(&output->series, aside, status ? &second : err);
    FR_TRY(status ? status : moved);
    return fr_history_cut(&output->history, output->history.table.rows, err);
}

fr_status fr_session_branch(fr_session *session, fr_error *err)
{
    if (!session->rewound)
        return FR_OK;
    const fr_path folder = fr_branch_folder(session->folder.path.text, session->branch);
    fr_series aside = {.folder = folder.text, .entries = {.columns = FR_SERIES_COLUMNS}};
    const fr_status status = put_aside(session, &aside, err);
    fr_table_free(&aside.entries);
    return status;
}

static fr_status log_stop(fr_session *session, const fr_bulletin *bulletin, fr_error *err)
{
    const json_t *last = json_array_get(session->journal.entries, json_array_size(session->journal.entries) - 1);
    if (fr_entry_is(last, "stop") && fr_entry_step(last) == fr_session_tip(session))
        return FR_OK;
    const char *device = fr_sim_backend(session->share.sim)->device;
    json_t *extra = json_pack("{ss ss}", "state_hash", bulletin->hash.text, "device", device);
    return fr_session_log(session, "stop", NULL, extra, err);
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
    note(&f, fr_session_branch(session, &f.latest));
    if (!session->rewound) {
        note(&f, log_stop(session, bulletin, &f.latest));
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
