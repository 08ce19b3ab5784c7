/* The two sources that give commands unasked, the case's schedule and an earlier journal's script, and how every
 * command takes its place among theirs. */
#include "run/run_private.h"

static fr_status give(fr_run *run, const json_t *entry, fr_source source, fr_error *err)
{
    fr_message *message = fr_message_create(FR_NOBODY, json_string_value(json_object_get(entry, "method")),
                                            json_deep_copy(json_object_get(entry, "params")));
    if (!message)
        return FR_NO_MEMORY(err);
    message->source = source;
    const fr_status status = fr_run_obey(run, message);
    if (status != FR_OK)
        fr_error_set(err, "the %s's %s at step %ld fails: %s", source == FR_FROM_SCHEDULE ? "schedule" : "journal",
                     message->method, fr_sim_clock(run->sim)->step, message->error.message);
    fr_message_destroy(&message);
    return status;
}

fr_status fr_run_go_on_from_here(fr_run *run, fr_error *err)
{
    fr_session *session = run->session;
    if (session->rewound) {
        FR_TRY(fr_session_branch(session, err));
        fr_run_publish(run);
        fr_run_announce(run, "branch", NULL, json_pack("{si}", "branch", session->branch));
    }
    const fr_case *c = fr_sim_case(run->sim);
    while (session->scheduled < fr_case_scheduled_by(c, fr_sim_clock(run->sim)->time)) {
        const json_t *entry = json_array_get(c->schedule, session->scheduled++);
        const bool stops = fr_entry_is(entry, "pause") || fr_entry_is(entry, "quit");
        const fr_status status = stops && session->script_end >= 0 ? FR_OK : give(run, entry, FR_FROM_SCHEDULE, err);
        /* To go on without a sound command would be to solve another case. A resume gives it again. */
        if (status == FR_ERR_MEMORY || status == FR_ERR_DEVICE) {
            session->scheduled--;
            return status;
        }
        if (status != FR_OK)
            fr_run_warn(run, FR_WARN_COMMAND, err->message);
    }
    return FR_OK;
}

fr_status fr_run_follow_script(fr_run *run, fr_error *err)
{
    json_t *script = run->session->script;
    while (json_array_size(script) && fr_entry_step(json_array_get(script, 0)) <= fr_sim_clock(run->sim)->step) {
        const json_t *entry = json_array_get(script, 0);
        if (fr_entry_step(entry) < fr_sim_clock(run->sim)->step)
            return FR_FAIL(err, FR_ERR_INPUT,
                           "the journal's entry for step %ld comes after a later one; put them in order",
                           fr_entry_step(entry));
        const bool rewinds = fr_entry_is(entry, "rewind");
        FR_TRY(give(run, entry, FR_FROM_SCRIPT, err));
        json_array_remove(script, 0);
        if (rewinds)
            FR_TRY(fr_session_branch(run->session, err));
    }
    return FR_OK;
}

fr_status fr_run_obey(fr_run *run, fr_message *message)
{
    bool edits = false;
    FR_TRY(fr_run_check(run, message, &edits));
    if (edits && message->source != FR_FROM_SCHEDULE) {
        fr_run_take_over(run, message);
        FR_TRY(fr_run_go_on_from_here(run, &message->error));
    }
    return fr_run_act(run, message);
}
