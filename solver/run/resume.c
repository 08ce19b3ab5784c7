#include "run/resume.h"

#include "base/text.h"
#include "case/change.h"
#include "run/save.h"
#include "store/checkpoint.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void fr_session_follow(fr_session *session, const json_t *entries, size_t first)
{
    for (size_t i = first; i < json_array_size(entries); i++) {
        json_t *entry = json_array_get(entries, i);
        if (!fr_entry_is(entry, "stop") && !json_object_get(entry, "scheduled")) /* the case gives those again itself */
            json_array_append(session->script, entry);
    }
}

int fr_session_stored_cells(const char *folder)
{
    const fr_path path = fr_checkpoint_path(folder);
    fr_checkpoint checkpoint = {0};
    fr_error unreadable; /* the resume will report it */
    int cells = 0;
    if (fr_checkpoint_read(path.text, &checkpoint, &unreadable) == FR_OK)
        json_unpack(checkpoint.record, "{si}", "cells", &cells);
    fr_checkpoint_free(&checkpoint);
    return cells;
}

/* What a checkpoint's record has beside the step's state. The lists are borrowed. */
typedef struct {
    json_int_t residual_evaluations, linear_iterations, scheduled;
    double step_seconds, insitu_seconds;
    json_t *journal, *columns;
} run_record;

static bool unpack_run(json_t *record, run_record *run)
{
    *run = (run_record){.insitu_seconds = json_number_value(json_object_get(record, "insitu_seconds"))};
    if (json_unpack(record, "{sI sI}", "residual_evaluations", &run->residual_evaluations, "linear_iterations",
                    &run->linear_iterations) ||
        json_unpack(record, "{sf sI}", "step_seconds", &run->step_seconds, "scheduled", &run->scheduled) ||
        json_unpack(record, "{so so}", "journal", &run->journal, "columns", &run->columns))
        return false;

    bool good = run->scheduled >= 0 && json_is_array(run->journal);
    for (size_t i = 0; good && i < json_array_size(run->journal); i++)
        good = fr_entry_is_valid(json_array_get(run->journal, i));
    return good;
}

static bool tables_fit(const fr_checkpoint *checkpoint, const run_record *run, const fr_step_state *state,
                       const fr_sim *sim)
{
    const fr_table *history = &checkpoint->history;
    const bool arrays_fit = (double)checkpoint->rows == fr_sim_count_rows(sim, state) &&
                            checkpoint->columns == fr_sim_case(sim)->model.vars;
    const bool history_fits = history->rows == (size_t)state->clock.step + 1 && history->columns > FR_TIME_COLUMN &&
                              (size_t)history->columns == json_array_size(run->columns) &&
                              fr_table_row(history, 0)[FR_TIME_COLUMN] == 0;
    return arrays_fit && history_fits && checkpoint->series.columns == FR_SERIES_COLUMNS;
}

static fr_status get_rows(void *checkpoint, fr_global first, int count, double *rows, fr_error *err)
{
    return fr_checkpoint_get(checkpoint, (size_t)first, count, rows, err);
}

static fr_status adopt_state(fr_session *session, fr_checkpoint *checkpoint, fr_error *err)
{
    fr_sim *sim = session->share.sim;
    fr_step_state state;
    run_record run;
    if (!fr_step_state_unpack(checkpoint->record, fr_sim_problem(sim), &state) ||
        !unpack_run(checkpoint->record, &run) || !tables_fit(checkpoint, &run, &state, sim))
        return FR_FAIL(err, FR_ERR_INPUT, "%s does not agree with the case that it holds", checkpoint->path);

    fr_leader_data leader = {.rows = {.visit = get_rows, .context = checkpoint}};
    FR_TRY(fr_dispatch(&session->share, "load", fr_step_state_pack(&state), &leader, err));
    fr_sim_set_effort(sim, (fr_effort){.step_seconds = run.step_seconds,
                                       .residual_evaluations = (long)run.residual_evaluations,
                                       .linear_iterations = (long)run.linear_iterations});

    session->insitu_seconds = run.insitu_seconds;
    session->scheduled = (size_t)run.scheduled;
    fr_warnings_read(&session->warnings, json_object_get(checkpoint->record, "warnings"));
    json_array_extend(session->journal.entries, run.journal);
    session->branch = fr_journal_branch(&session->journal);
    return FR_OK;
}

/* Whether a case is the stored one, but perhaps for its live parameters. */
static fr_status compare_case(const fr_session *session, const fr_problem *other, bool *same, fr_error *err)
{
    const fr_problem *own = fr_sim_problem(session->share.sim);
    fr_params params = other->params;
    fr_params_copy(&params, &own->params, true);

    char *texts[2] = {NULL};
    fr_status status = fr_problem_text(other, &params, &texts[0], err);
    if (status == FR_OK)
        status = fr_problem_text(own, &own->params, &texts[1], err);
    *same = status == FR_OK && !strcmp(texts[0], texts[1]);
    free(texts[0]);
    free(texts[1]);
    return status;
}

/* A --set that repeats the first command line changes nothing, so steering survives; any other must be live. */
static fr_status find_changes(fr_session *session, const fr_case_desc *stored, const fr_case_desc *given,
                              json_t **changes, fr_error *err)
{
    const fr_problem *own = fr_sim_problem(session->share.sim);
    fr_case_desc desc = *stored;
    desc.assignments = given->assignments;
    desc.assignment_count = given->assignment_count;
    const fr_problem *other = NULL;
    bool same = false;
    FR_TRY(fr_problem_load(&desc, &other, err));
    fr_status status = compare_case(session, other, &same, err);
    *changes = fr_params_difference(&other->params, &own->params);
    fr_params named = other->params;
    fr_problem_destroy(&other);
    FR_TRY(status);
    if (!same)
        return FR_FAIL(
            err, FR_ERR_INPUT,
            "a resumed run can change only live parameters, and a --set changes more; see 'fluxrope params'");

    fr_error unreadable; /* the checkpoint does not need it */
    if (fr_problem_load(given, &other, &unreadable) != FR_OK)
        return FR_OK;
    const bool foreign = strcmp(other->title, own->title) != 0;
    json_t *ignored = fr_params_difference(&other->params, &named);
    status = compare_case(session, other, &same, err);
    if (!same || json_object_size(ignored))
        fr_append(session->notice.message, sizeof session->notice.message,
                  "; it keeps the checkpoint's case, which differs from %s", given->source);
    json_decref(ignored);
    fr_problem_destroy(&other);
    if (status == FR_OK && foreign)
        return FR_FAIL(err, FR_ERR_INPUT, "%s holds another case, '%s'; name that one, or choose another --out",
                       session->folder.path.text, own->title);
    return status;
}

/* Commands that were given after the checkpoint are given again, so that a killed run loses no steering. */
static void follow_later_entries(fr_session *session)
{
    const size_t known = json_array_size(session->journal.entries);
    json_t *entries = NULL;
    fr_error unreadable;
    bool continues = fr_journal_read(session->journal.path.text, &entries, &unreadable) == FR_OK;
    for (size_t i = 0; continues && i < known; i++)
        continues = json_equal(json_array_get(entries, i), json_array_get(session->journal.entries, i));
    if (continues)
        fr_session_follow(session, entries, known);
    json_decref(entries);
}

/* Columns go by name; one that the checkpoint's release did not have is NaN in the old rows. */
static fr_status restore_history(fr_history *history, const fr_table *old, const json_t *names, fr_error *err)
{
    int source[FR_MAX_COLUMNS] = {0};
    for (int i = 0; i < history->table.columns; i++)
        for (source[i] = old->columns - 1; source[i] >= 0; source[i]--) {
            const char *name = json_string_value(json_array_get(names, (size_t)source[i]));
            if (name && !strcmp(name, history->names[i]))
                break;
        }
    for (size_t step = 0; step < old->rows; step++) {
        double row[FR_MAX_COLUMNS] = {(double)step, fr_table_row(old, step)[FR_TIME_COLUMN]};
        for (int i = FR_DT_COLUMN; i < history->table.columns; i++)
            row[i] = source[i] < 0 ? NAN : fr_table_row(old, step)[source[i]];
        FR_TRY(fr_table_add(&history->table, row, err));
    }
    return FR_OK;
}

static fr_status restore_files(fr_session *session, fr_checkpoint *checkpoint, const json_t *columns, fr_error *err)
{
    const char *folder = session->folder.path.text;
    fr_output *output = &session->output;
    fr_output_init(output, &session->share, folder);
    FR_TRY(restore_history(&output->history, &checkpoint->history, columns, err));
    output->series.entries = checkpoint->series;
    checkpoint->series = (fr_table){0};
    unlink(fr_path_join(folder, "summary.json").text);
    FR_TRY(fr_write_file(fr_path_join(folder, "case.yaml").text, session->case_text, err));
    FR_TRY(fr_history_cut(&output->history, output->history.table.rows, err));
    FR_TRY(fr_series_reconcile(&output->series, err));
    return fr_journal_write(&session->journal, err);
}

/* The live parameters that the command line changes are set as soon as the run goes on. */
static fr_status script_changes(fr_session *session, const fr_case_desc *stored, const fr_case_desc *given,
                                fr_error *err)
{
    json_t *changes = NULL;
    const fr_status status = find_changes(session, stored, given, &changes, err);
    if (status == FR_OK)
        follow_later_entries(session);

    const json_int_t step = fr_sim_clock(session->share.sim)->step;
    if (status == FR_OK && json_object_size(changes))
        json_array_insert_new(session->script, 0,
                              json_pack("{sI ss sO}", "step", step, "method", "set", "params", changes));
    json_decref(changes);
    return status;
}

static fr_status resume_from(fr_session *session, fr_checkpoint *checkpoint, const fr_case_desc *given, fr_error *err)
{
    session->case_text = checkpoint->case_text;
    checkpoint->case_text = NULL;
    const fr_case_desc stored = {.source = checkpoint->path,
                                 .text = session->case_text,
                                 .name = json_string_value(json_object_get(checkpoint->record, "name")),
                                 .petsc_options = given->petsc_options,
                                 .petsc_option_count = given->petsc_option_count};
    fr_leader_data leader = {.case_desc = &stored};
    FR_TRY(fr_dispatch(&session->share, "create", fr_create_params(&stored), &leader, err));
    FR_TRY(adopt_state(session, checkpoint, err));

    const fr_clock *clock = fr_sim_clock(session->share.sim);
    fr_error_set(&session->notice, "resuming at step %ld, t = %g", clock->step, clock->time);
    FR_TRY(script_changes(session, &stored, given, err));
    return restore_files(session, checkpoint, json_object_get(checkpoint->record, "columns"), err);
}

fr_status fr_session_resume(fr_session *session, const fr_case_desc *given, fr_error *err)
{
    const fr_path path = fr_checkpoint_path(session->folder.path.text);
    fr_checkpoint checkpoint = {0};
    fr_status status = fr_checkpoint_read(path.text, &checkpoint, err);
    if (status == FR_OK)
        status = resume_from(session, &checkpoint, given, err);
    fr_checkpoint_free(&checkpoint);
    return status;
}
