/* The way back to an abandoned branch: the run goes to where the two part, and takes that branch's steps again. */
#include "run/run_private.h"

#include "run/branches.h"

static fr_status fork_at(fr_run *run, long step, fr_error *err)
{
    fr_session *session = run->session;
    json_t *params = json_pack("{sI}", "step", (json_int_t)step);
    fr_status status = params ? fr_session_rewind(session, params, err) : FR_NO_MEMORY(err);
    json_decref(params);
    FR_TRY(status);

    const bool makes_branch = session->rewound;
    status = fr_session_branch(session, false, err);
    run->bulletin.revision++;
    fr_run_set_state(run, FR_PAUSED);
    fr_run_announce(run, "rewind", NULL, NULL);
    if (status == FR_OK && makes_branch)
        fr_run_announce(run, "branch", NULL, json_pack("{si}", "branch", session->branch));
    return status;
}

static fr_status script_steering(fr_run *run, int branch, long from, fr_error *err)
{
    fr_journal *journal = &run->session->journal;
    json_t *steering = fr_branch_steering(journal->entries, branch, fr_sim_problem(run->sim));
    bool is_whole = steering != NULL;
    fr_journal_drop_script(journal);
    for (size_t i = 0; i < json_array_size(steering); i++)
        if (fr_entry_step(json_array_get(steering, i)) >= from)
            is_whole &= json_array_append_new(journal->script, json_deep_copy(json_array_get(steering, i))) == 0;
    json_decref(steering);

    const fr_status status = is_whole ? fr_journal_write(journal, err) : FR_NO_MEMORY(err);
    if (status != FR_OK)
        fr_journal_drop_script(journal);
    return status;
}

fr_status fr_command_retrace(fr_run *run, fr_message *message)
{
    fr_session *session = run->session;
    fr_error *err = &message->error;
    json_int_t branch = 0;
    if (json_unpack(message->params, "{sI !}", "branch", &branch) || branch < 0 || branch >= session->branch)
        return FR_FAIL(
            err, FR_ERR_INPUT,
            "rewind takes a branch alone, and one that has been left: this is branch %d, and 'branches' lists "
            "the others",
            session->branch);

    const long fork = fr_branches_part_at(session->journal.entries, (int)branch, session->branch);
    if (fork == fr_session_tip(session) && fr_journal_pending(&session->journal))
        return FR_FAIL(err, FR_ERR_INPUT, "the run has commands of its journal still to give; take a step first");
    FR_TRY(fork_at(run, fork, err));
    FR_TRY(script_steering(run, (int)branch, fork, err));

    run->pause_at = fr_branch_last_step(session->journal.entries, (int)branch);
    fr_run_set_state(run, FR_RUNNING);
    return FR_OK;
}
