#include "run/save.h"

#include "store/aside.h"

static json_t *pack_record(const fr_session *session, const fr_step_state *state)
{
    const fr_sim *sim = session->share.sim;
    const fr_history_row *row = fr_sim_row(sim);
    const fr_effort effort = fr_sim_effort(sim);
    json_t *columns = json_array();
    for (int i = 0; i < row->columns; i++)
        json_array_append_new(columns, json_string(row->names[i]));

    json_t *record = fr_step_state_pack(state);
    json_object_set_new(record, "name", json_string(fr_sim_problem(sim)->name));
    json_object_set_new(record, "cells", json_integer(fr_sim_cells(sim)));
    json_object_set_new(record, "step_seconds", json_real(effort.step_seconds));
    json_object_set_new(record, "residual_evaluations", json_integer(effort.residual_evaluations));
    json_object_set_new(record, "linear_iterations", json_integer(effort.linear_iterations));
    json_object_set_new(record, "insitu_seconds", json_real(session->insitu_seconds));
    json_object_set_new(record, "scheduled", json_integer((json_int_t)session->scheduled));
    json_object_set_new(record, "warnings", fr_warnings_json(&session->warnings));
    json_object_set_new(record, "columns", columns);
    json_object_set(record, "journal", session->journal.entries);
    if (session->assignments)
        json_object_set(record, "assignments", session->assignments);
    return record;
}

static fr_status write_rows(void *share, const char *path, int64_t offset, fr_error *err)
{
    return fr_dispatch(share, "save", NULL, &(fr_leader_data){.file = {path, offset}}, err);
}

static fr_status checksum(void *share, const char *path, int64_t size, unsigned long *sum, fr_error *err)
{
    fr_leader_data leader = {.file = {path, size}};
    FR_TRY(fr_dispatch(share, "checksum", NULL, &leader, err));
    *sum = leader.checksum;
    return FR_OK;
}

fr_checkpoint_workers fr_share_workers(fr_share *share)
{
    return (fr_checkpoint_workers){.write_rows = write_rows, .checksum = checksum, .context = share};
}

/* The lowest that can hold the run, so that an earlier release reads what it can. */
static int choose_version(const fr_session *session, const fr_step_state *state, size_t rows)
{
    if (fr_journal_version(&session->journal) > 2)
        return 4;
    if (fr_journal_version(&session->journal) > 1 || state->mesh.forest || state->params.adapt.levels > 0)
        return 3;
    return rows > FR_TIME_LEVELS * (size_t)fr_sim_cells(session->share.sim) ? 2 : 1;
}

fr_status fr_session_save(fr_session *session, fr_error *err)
{
    FR_PHASE(session->share.backend, "checkpoint");
    FR_TRY(fr_session_check_state(session, err));
    fr_output_await(&session->output);
    const fr_sim *sim = session->share.sim;
    const fr_step_state state = fr_sim_step_state(sim);
    const size_t rows = (size_t)fr_sim_count_rows(sim, &state);
    fr_checkpoint checkpoint = {.case_text = session->case_text,
                                .record = pack_record(session, &state),
                                .history = session->output.history.table,
                                .series = session->output.series.entries,
                                .rows = rows,
                                .columns = fr_sim_case(sim)->model.vars,
                                .version = choose_version(session, &state, rows)};

    const fr_path path = fr_checkpoint_path(session->folder.anchor.path.text);
    const fr_checkpoint_workers workers = fr_share_workers(&session->share);
    const fr_status status = fr_checkpoint_write(path.text, &checkpoint, &workers, err);
    json_decref(checkpoint.record);
    if (status == FR_OK)
        fr_aside_prune(session->folder.anchor.path.text);
    return status;
}
