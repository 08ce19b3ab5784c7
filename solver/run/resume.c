#include "run/resume.h"

#include "run/overrides.h"
#include "run/save.h"
#include "store/aside.h"
#include "store/checkpoint.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

int fr_session_stored_cells(const char *folder)
{
    const fr_path path = fr_checkpoint_path(folder);
    fr_checkpoint checkpoint = {0};
    fr_error unreadable; /* the resume will report it */
    int cells = 0;
    if (fr_checkpoint_read(path.text, NULL, &checkpoint, &unreadable) == FR_OK)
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

static bool series_fits(const fr_table *series, long last_step)
{
    if (series->columns != FR_SERIES_COLUMNS)
        return false;
    double before = -1;
    for (size_t i = 0; i < series->rows; i++) {
        const double step = fr_table_row(series, i)[FR_SERIES_STEP];
        if (!(step > before && step <= (double)last_step))
            return false;
        before = step;
    }
    return true;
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
    return arrays_fit && history_fits && series_fits(&checkpoint->series, state->clock.step);
}

static fr_status adopt_state(fr_session *session, const fr_checkpoint *checkpoint, fr_error *err)
{
    fr_sim *sim = session->share.sim;
    fr_step_state state;
    run_record run;
    const bool fits = fr_step_state_unpack(checkpoint->record, fr_sim_problem(sim), &state) &&
                      unpack_run(checkpoint->record, &run) && tables_fit(checkpoint, &run, &state, sim);
    json_t *params = fits ? fr_step_state_pack(&state) : NULL;
    fr_forest_destroy(&state.mesh.forest);
    if (!fits)
        return FR_FAIL(err, FR_ERR_INPUT, "%s does not agree with the case that it holds", checkpoint->path);

    if (!params || json_array_extend(session->journal.entries, run.journal) != 0) {
        json_decref(params);
        return FR_NO_MEMORY(err);
    }
    json_t *edits = fr_journal_edits(&session->journal);
    json_object_set_new(params, "edits_made", json_integer((json_int_t)fr_edits_at(edits, state.clock.step)));
    json_decref(edits);
    FR_TRY(fr_dispatch(&session->share, "load", params,
                       &(fr_leader_data){.file = {checkpoint->path, checkpoint->offset}}, err));
    fr_sim_set_effort(sim, (fr_effort){.step_seconds = run.step_seconds,
                                       .residual_evaluations = (long)run.residual_evaluations,
                                       .linear_iterations = (long)run.linear_iterations});

    session->insitu_seconds = run.insitu_seconds;
    session->scheduled = (size_t)run.scheduled;
    fr_warnings_read(&session->warnings, json_object_get(checkpoint->record, "warnings"));
    session->assignments = json_incref(json_object_get(checkpoint->record, "assignments"));
    session->branch = fr_journal_branch(&session->journal);
    return FR_OK;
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

fr_status fr_session_adopt(fr_session *session, fr_checkpoint *checkpoint, fr_error *err)
{
    fr_sim_set_folder(session->share.sim, session->folder.anchor.path.text);
    FR_TRY(adopt_state(session, checkpoint, err));

    fr_output *output = &session->output;
    fr_output_init(output, &session->share, session->folder.anchor.path.text);
    output->series.entries = checkpoint->series;
    checkpoint->series = (fr_table){0};
    return restore_history(&output->history, &checkpoint->history, json_object_get(checkpoint->record, "columns"), err);
}

/* The commands that are due at once are tried first, so that a resume is not refused with its files half changed. */
static fr_status rehearse_script(fr_session *session, fr_error *err)
{
    const fr_sim *sim = session->share.sim;
    json_t *edits = json_array();
    for (size_t i = 0; i < json_array_size(session->journal.script); i++) {
        json_t *entry = json_array_get(session->journal.script, i);
        if (!fr_entry_is_edit(entry) || fr_entry_step(entry) != fr_sim_clock(sim)->step)
            break;
        json_array_append(edits, entry);
    }

    const fr_status status =
        json_array_size(edits) ? fr_dispatch(&session->share, "rehearse", json_pack("{sO}", "edits", edits), NULL, err)
                               : FR_OK;
    json_decref(edits);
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
    FR_TRY(fr_session_adopt(session, checkpoint, err));

    const fr_clock *clock = fr_sim_clock(session->share.sim);
    fr_error_set(&session->notice, "resuming at step %ld, t = %g", clock->step, clock->time);
    FR_TRY(fr_session_follow_file(session, err));
    FR_TRY(fr_session_override(session, &stored, given, err));
    return rehearse_script(session, err);
}

fr_status fr_session_resume(fr_session *session, const fr_case_desc *given, fr_error *err)
{
    session->origin = FR_FROM_CHECKPOINT;
    const fr_path path = fr_checkpoint_path(session->folder.name.text);
    fr_checkpoint checkpoint = {0};
    const fr_checkpoint_workers workers = fr_share_workers(&session->share);
    fr_status status = fr_checkpoint_read(path.text, &workers, &checkpoint, err);
    if (status == FR_OK)
        status = resume_from(session, &checkpoint, given, err);
    fr_checkpoint_free(&checkpoint);
    return status;
}

/* Whatever the checkpoint does not know is set aside before any file is cut back to it. */
fr_status fr_session_write_resumed(fr_session *session, fr_error *err)
{
    fr_output *output = &session->output;
    const long step = fr_session_tip(session);
    unlink(fr_folder_file(&session->folder, "summary.json").text);
    FR_TRY(fr_series_write_index(&output->series, err));
    fr_aside_drop_draft(output->folder, session->branch);
    if (session->branch > 0)
        FR_TRY(fr_aside_finish_branch(&output->series, session->branch - 1, step, err));
    FR_TRY(fr_aside_interrupted(&output->series, session->branch, step, session->odd_journal, err));

    const fr_path case_file = fr_folder_file(&session->folder, "case.yaml");
    if (!fr_exists(case_file.text))
        FR_TRY(fr_write_file(case_file.text, session->case_text, err));
    FR_TRY(fr_history_cut(&output->history, output->history.table.rows, err));
    return fr_journal_write(&session->journal, err);
}
