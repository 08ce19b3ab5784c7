#include "run/session.h"

#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void fr_episode_follow(fr_episode *episode, const json_t *entries, size_t first)
{
    for (size_t i = first; i < json_array_size(entries); i++) {
        json_t *entry = json_array_get(entries, i);
        if (!fr_entry_is(entry, "stop") && !json_object_get(entry, "scheduled")) /* the case gives those again itself */
            json_array_append(episode->script, entry);
    }
}

/* The history knows how far a run came, even one that was killed. */
static fr_status read_replay(fr_episode *episode, const char *folder, fr_error *err)
{
    json_t *entries = NULL;
    const fr_status status = fr_journal_read(fr_path_join(folder, "journal.jsonl").text, &entries, err);
    fr_episode_follow(episode, entries, 0);
    const json_t *last = json_array_get(entries, json_array_size(entries) - 1);
    episode->script_end = fr_entry_step(fr_entry_is(last, "rewind") ? json_object_get(last, "params") : last);
    json_decref(entries);
    fr_table history;
    fr_error absent;
    if (fr_history_read(fr_path_join(folder, "history.csv").text, &history, &absent) == FR_OK &&
        (long)history.rows > episode->script_end)
        episode->script_end = (long)history.rows - 1;
    fr_table_free(&history);
    return status;
}

/* An earlier release wrote fewer keys, so the old text is compared as this one would write it. */
static bool holds_case(const char *path, const char *text)
{
    fr_case *old = NULL;
    char *old_text = NULL;
    fr_error unreadable;
    const bool same = fr_case_load(&(fr_case_desc){.source = path}, &old, &unreadable) == FR_OK &&
                      fr_case_text(old, &old->params, &old_text, &unreadable) == FR_OK && !strcmp(old_text, text);
    free(old_text);
    fr_case_destroy(&old);
    return same;
}

/* A run that died before its first checkpoint starts again, and is steered as it was. */
static fr_status check_restart(fr_episode *episode, fr_error *err)
{
    const char *folder = episode->folder.path.text;
    const fr_path old_case = fr_path_join(folder, "case.yaml");
    fr_error absent;
    if (fr_exists(old_case.text) && !holds_case(old_case.text, episode->case_text))
        return FR_FAIL(
            err, FR_ERR_INPUT,
            "%s has no checkpoint, and its case.yaml is not this case; resume with that file, or use --overwrite",
            folder);
    json_t *entries = NULL;
    if (fr_journal_read(episode->journal.path.text, &entries, &absent) == FR_OK)
        fr_episode_follow(episode, entries, 0);
    json_decref(entries);
    fr_error_set(&episode->notice, "%s has no checkpoint yet, so the run starts from the beginning", folder);
    return FR_OK;
}

static fr_status begin(fr_episode *episode, const fr_episode_desc *desc, fr_error *err)
{
    const char *folder = episode->folder.path.text;
    FR_TRY(fr_case_text(episode->sim->c, &episode->sim->params, &episode->case_text, err));
    if (desc->old_run == FR_RESUME_OLD)
        FR_TRY(check_restart(episode, err));
    const fr_case *c = episode->sim->c;
    if (c->mesh_file.text[0]) /* so that the folder holds all that a resume or a replay needs */
        FR_TRY(fr_copy_file(c->mesh_file.text, fr_path_join(folder, fr_case_mesh_copy(c).text).text, err));
    fr_folder_clear(&episode->folder);
    FR_TRY(fr_write_file(fr_path_join(folder, "case.yaml").text, episode->case_text, err));
    FR_TRY(fr_journal_write(&episode->journal, err));
    fr_output_init(&episode->output, episode->sim, folder);
    return fr_output_step(&episode->output, err);
}

static bool has_checkpoint(const char *folder)
{
    return fr_exists(fr_path_join(folder, "checkpoint.h5").text);
}

/* A resume in a named folder needs only the checkpoint's case. */
static bool is_stored(const fr_episode_desc *desc)
{
    return desc->old_run == FR_RESUME_OLD && desc->out && has_checkpoint(desc->out);
}

fr_status fr_episode_count_cells(const fr_episode_desc *desc, fr_case **loaded, int *cells, fr_error *err)
{
    if (is_stored(desc)) {
        *cells = fr_episode_stored_cells(desc->out);
        return FR_OK;
    }
    FR_TRY(fr_case_load(&desc->case_desc, loaded, err));
    *cells = (*loaded)->mesh->cell_count;

    /* The case names the folder, whose checkpoint may have another mesh. */
    if (desc->old_run == FR_RESUME_OLD && !desc->out) {
        const fr_path stem = fr_path_join("out", (*loaded)->name);
        const fr_path folder = fr_folder_to_resume(desc->stem ? desc->stem : stem.text);
        if (has_checkpoint(folder.text))
            *cells = fr_episode_stored_cells(folder.text);
    }
    return FR_OK;
}

static fr_status set_up(fr_episode *episode, const fr_episode_desc *desc, fr_backend *backend, fr_error *err)
{
    if (desc->replay)
        FR_TRY(read_replay(episode, desc->replay, err));
    /* A bad case is refused before any folder is made. */
    const bool stored = is_stored(desc);
    if (!stored)
        FR_TRY(fr_sim_create(&desc->case_desc, backend, &episode->sim, err));
    const fr_path stem = fr_path_join("out", stored ? "" : episode->sim->c->name);
    FR_TRY(fr_folder_claim(&episode->folder, desc->out, desc->stem ? desc->stem : stem.text, desc->old_run, err));
    const char *folder = episode->folder.path.text;
    episode->journal.path = fr_path_join(folder, "journal.jsonl");
    if (!stored && (desc->old_run != FR_RESUME_OLD || !has_checkpoint(folder)))
        return begin(episode, desc, err);
    fr_sim_destroy(&episode->sim);
    return fr_episode_resume(episode, &desc->case_desc, backend, err);
}

fr_status fr_episode_open(const fr_episode_desc *desc, fr_backend *backend, fr_episode **out, fr_error *err)
{
    fr_episode *episode = *out = calloc(1, sizeof *episode);
    if (!episode)
        return FR_NO_MEMORY(err);
    episode->folder.lock = -1;
    episode->script_end = -1;
    episode->script = json_array();
    episode->journal.entries = json_array();
    const fr_status status = set_up(episode, desc, backend, err);
    if (status != FR_OK)
        fr_episode_close(out);
    return status;
}

void fr_episode_close(fr_episode **episode)
{
    fr_episode *e = *episode;
    if (!e)
        return;
    fr_output_close(&e->output);
    fr_journal_close(&e->journal);
    fr_folder_release(&e->folder);
    fr_sim_destroy(&e->sim);
    json_decref(e->script);
    free(e->case_text);
    free(e);
    *episode = NULL;
}

long fr_episode_tip(const fr_episode *episode)
{
    return (long)episode->output.history.table.rows - 1;
}

static double time_at(const fr_episode *episode, long step)
{
    return fr_table_row(&episode->output.history.table, (size_t)step)[FR_TIME_COLUMN];
}

fr_status fr_episode_log(fr_episode *episode, const char *method, const json_t *params, json_t *extra, fr_error *err)
{
    const long tip = fr_episode_tip(episode);
    json_t *entry = json_pack("{sI sf ss so}", "step", (json_int_t)tip, "time", time_at(episode, tip), "method", method,
                              "params", params ? json_deep_copy(params) : json_object());
    json_object_update_new(entry, extra);
    return fr_journal_add(&episode->journal, entry, err);
}

static fr_status find_step(const fr_episode *episode, const json_t *params, long *step, fr_error *err)
{
    const json_t *by_step = json_object_get(params, "step"), *by_time = json_object_get(params, "time");
    const long tip = fr_episode_tip(episode);
    const double wanted = json_number_value(by_step ? by_step : by_time), slack = 1e-9 * time_at(episode, tip);
    const bool in_range = wanted >= 0 && (by_step ? wanted <= (double)tip && wanted == floor(wanted)
                                                  : wanted <= time_at(episode, tip) + slack);
    if (json_is_number(by_step) == json_is_number(by_time) || json_object_size(params) != 1 || !in_range)
        return FR_FAIL(err, FR_ERR_INPUT, "rewind takes a step from 0 to %ld, or a time from 0 to %g", tip,
                       time_at(episode, tip));
    *step = by_step ? (long)wanted : tip;
    while (!by_step && time_at(episode, *step) > wanted + slack)
        --*step;
    return FR_OK;
}

fr_status fr_episode_rewind(fr_episode *episode, const json_t *params, fr_error *err)
{
    long step = 0;
    FR_TRY(find_step(episode, params, &step, err));
    json_t *edits = fr_journal_edits(&episode->journal);
    const long tip = fr_episode_tip(episode);
    const bool edited_at_tip =
        json_array_size(edits) && fr_entry_step(json_array_get(edits, json_array_size(edits) - 1)) == tip;
    const fr_status status =
        fr_timeline_go(&episode->timeline, episode->sim, step, edits, episode->rewound || !edited_at_tip, err);
    json_decref(edits);
    FR_TRY(status);
    episode->rewound = step < tip || edited_at_tip;
    episode->scheduled = step ? fr_case_scheduled_by(episode->sim->c, time_at(episode, step - 1)) : 0;
    return FR_OK;
}

/* The checkpoint is the point of no return: if the process dies before it, a resume finds the old branch whole. */
static fr_status put_aside(fr_episode *episode, fr_series *aside, fr_error *err)
{
    fr_output *output = &episode->output;
    const long step = episode->sim->stepper.clock.step;
    FR_TRY(fr_make_folders(aside->folder, err));
    FR_TRY(fr_history_write(&output->history, fr_path_join(aside->folder, "history.csv").text, err));
    FR_TRY(fr_series_split(&output->series, step, aside, err));
    json_t *params = json_pack("{sI}", "step", (json_int_t)step);
    fr_status status = fr_episode_log(episode, "rewind", params, NULL, err);
    json_decref(params);
    episode->rewound = false;
    episode->branch++;
    fr_warnings_cut(&episode->warnings, step);
    output->history.table.rows = (size_t)step + 1;
    output->edited = true;
    fr_log_close(&output->history.file);
    fr_timeline_cut(&episode->timeline, episode->sim, step);
    if (status == FR_OK)
        status = fr_episode_save(episode, err);
    fr_error second;
    const fr_status moved = fr_series_move_files(&output->series, aside, status ? &second : err);
    FR_TRY(status ? status : moved);
    return fr_history_cut(&output->history, output->history.table.rows, err);
}

fr_status fr_episode_branch(fr_episode *episode, fr_error *err)
{
    if (!episode->rewound)
        return FR_OK;
    const fr_path folder = fr_branch_folder(episode->folder.path.text, episode->branch);
    fr_series aside = {folder.text, {.columns = FR_SERIES_COLUMNS}};
    const fr_status status = put_aside(episode, &aside, err);
    fr_table_free(&aside.entries);
    return status;
}

static fr_status log_stop(fr_episode *episode, const fr_bulletin *bulletin, fr_error *err)
{
    const json_t *last = json_array_get(episode->journal.entries, json_array_size(episode->journal.entries) - 1);
    if (fr_entry_is(last, "stop") && fr_entry_step(last) == fr_episode_tip(episode))
        return FR_OK;
    return fr_episode_log(
        episode, "stop", NULL,
        json_pack("{ss ss}", "state_hash", bulletin->hash.text, "device", episode->sim->backend->device), err);
}

typedef struct {
    fr_status status;
    fr_error first, latest;
} failures;

static void note(failures *f, fr_status status)
{
    if (f->status == FR_OK && status != FR_OK)
        f->first = f->latest;
    f->status = f->status ? f->status : status;
}

fr_status fr_episode_conclude(fr_episode *episode, const fr_bulletin *bulletin, fr_error *err)
{
    failures f = {FR_OK};
    note(&f, fr_episode_branch(episode, &f.latest));
    if (!episode->rewound) {
        note(&f, log_stop(episode, bulletin, &f.latest));
        note(&f, fr_output_fields(&episode->output, &f.latest));
        note(&f, fr_episode_save(episode, &f.latest));
    }
    const char *failure = bulletin->state == FR_FAILED ? bulletin->failure.message : f.status ? f.first.message : NULL;
    note(&f, fr_output_summary(&episode->output, bulletin, failure, &f.latest));
    *err = f.first;
    return f.status;
}
