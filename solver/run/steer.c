/* The commands that change a run's state, and the two sources that give them unasked: the schedule and the script. */
#include "run/run_private.h"

#include "base/text.h"
#include "case/change.h"

#include <string.h>

static fr_status give(fr_run *run, const json_t *entry, fr_source source, fr_error *err)
{
    fr_message *message = fr_message_create(FR_NOBODY, json_string_value(json_object_get(entry, "method")),
                                            json_deep_copy(json_object_get(entry, "params")));
    if (!message)
        return FR_NO_MEMORY(err);
    message->source = source;
    const fr_status status = fr_run_act(run, message);
    if (status != FR_OK)
        fr_error_set(err, "the %s's %s at step %ld fails: %s", source == FR_FROM_SCHEDULE ? "schedule" : "journal",
                     message->method, run->sim->stepper.clock.step, message->error.message);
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
    const fr_case *c = run->sim->c;
    while (session->scheduled < fr_case_scheduled_by(c, run->sim->stepper.clock.time)) {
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
    while (json_array_size(script) && fr_entry_step(json_array_get(script, 0)) <= run->sim->stepper.clock.step) {
        const json_t *entry = json_array_get(script, 0);
        if (fr_entry_step(entry) < run->sim->stepper.clock.step)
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

/* Whoever steers by hand takes over from the script. */
static void take_over(fr_run *run, const fr_message *message)
{
    if (message->source == FR_FROM_OUTSIDE) {
        json_array_clear(run->session->script);
        run->session->script_end = -1;
    }
}

static fr_status prepare_edit(fr_run *run, fr_message *message)
{
    take_over(run, message);
    return message->source == FR_FROM_SCHEDULE ? FR_OK : fr_run_go_on_from_here(run, &message->error);
}

/* Logs an edit that has been made, and tells everyone. `details` go into the answer and the event. */
static void record_edit(fr_run *run, fr_message *message, double energy_before, json_t *details)
{
    const double jump = run->sim->row[FR_TOTALS_COLUMN] - energy_before;
    json_t *extra = jump != 0 ? json_pack("{sf}", "energy_jump", jump) : json_object();
    json_object_update(details, extra);
    if (message->source == FR_FROM_SCHEDULE)
        json_object_set_new(extra, "scheduled", json_true());
    fr_error err;
    if (fr_session_log(run->session, message->method, message->params, extra, &err) != FR_OK)
        fr_run_warn(run, FR_WARN_OUTPUT, err.message);
    message->result = json_pack("{sI}", "step", (json_int_t)run->sim->stepper.clock.step + 1);
    json_object_update_new(message->result, json_deep_copy(details));
    fr_run_refresh(run);
    fr_run_announce(run, message->method, NULL, details);
    if (run->bulletin.state == FR_FINISHED && !fr_stepper_finished(&run->sim->stepper))
        fr_run_set_state(run, run->sim->params.numerics.time.steady ? FR_RUNNING : FR_PAUSED); /* to the new answer */
}

static void note_new_state(fr_run *run)
{
    run->bulletin.revision++;
    run->session->output.edited = true;
}

fr_status fr_command_set(fr_run *run, fr_message *message)
{
    fr_sim *sim = run->sim;
    fr_params trial = sim->params;
    fr_change_effect effect;
    FR_TRY(fr_params_change(&trial, message->params, &sim->c->constants, &effect, &message->error));
    if (!effect.passive)
        FR_TRY(prepare_edit(run, message));
    const double energy = sim->row[FR_TOTALS_COLUMN], c = sim->params.model.maxwell.c;
    FR_TRY(fr_sim_set(sim, message->params, &message->error));
    json_t *values = json_object();
    fr_param param;
    for (void *at = json_object_iter(message->params); at; at = json_object_iter_next(message->params, at))
        if (fr_param_lookup(&sim->params, json_object_iter_key(at), &param, &message->error) == FR_OK)
            json_object_set_new(values, json_object_iter_key(at), fr_param_value(&param, &sim->params));
    const bool new_light_speed = sim->params.model.maxwell.c != c;
    if (new_light_speed)
        note_new_state(run);
    record_edit(run, message, energy, json_pack("{so}", "values", values));
    if (new_light_speed) {
        char text[160];
        fr_format(text, sizeof text,
                  "the light speed went from %g to %g; Gauss's law is restored, and the energy jumped by %.3g", c,
                  sim->params.model.maxwell.c, sim->row[FR_TOTALS_COLUMN] - energy);
        fr_run_announce(run, "notice", text, NULL);
    }
    return FR_OK;
}

fr_status fr_command_perturb(fr_run *run, fr_message *message)
{
    fr_sim *sim = run->sim;
    FR_TRY(fr_perturbation_parse(message->params, sim->c->mesh, &sim->c->constants, &(fr_perturbation){0},
                                 &message->error));
    FR_TRY(prepare_edit(run, message));
    const double energy = sim->row[FR_TOTALS_COLUMN];
    FR_TRY(fr_sim_perturb(sim, message->params, &message->error));
    note_new_state(run);
    record_edit(run, message, energy, json_pack("{so}", "params", json_deep_copy(message->params)));
    return FR_OK;
}

fr_status fr_command_rewind(fr_run *run, fr_message *message)
{
    FR_TRY(fr_session_rewind(run->session, message->params, &message->error));
    take_over(run, message);
    run->bulletin.revision++;
    if (message->source == FR_FROM_OUTSIDE) {
        const bool at_end = !run->session->rewound && fr_stepper_finished(&run->sim->stepper);
        fr_run_set_state(run, at_end && run->desc.hold ? FR_FINISHED : FR_PAUSED);
    } else {
        fr_run_refresh(run);
    }
    fr_run_announce(run, "rewind", NULL, NULL);
    message->result = fr_bulletin_status(&run->bulletin);
    return FR_OK;
}

/* Values go through JSON's text, which YAML reads too. */
static fr_status list_assignments(json_t *settings, fr_pool *pool, fr_case_desc *desc, fr_error *err)
{
    const char **assignments = FR_NEW(pool, const char *, json_object_size(settings)), *key = NULL;
    json_t *value = NULL;
    FR_TRY(fr_pool_check(pool, err));
    desc->assignments = assignments;
    json_object_foreach(settings, key, value) {
        const size_t start = strlen(key) + 1, size = json_dumpb(value, NULL, 0, JSON_ENCODE_ANY);
        char *text = FR_NEW(pool, char, start + size + 1);
        FR_TRY(fr_pool_check(pool, err));
        *stpcpy(text, key) = '=';
        json_dumpb(value, text + start, size, JSON_ENCODE_ANY);
        assignments[desc->assignment_count++] = text;
    }
    return FR_OK;
}

static fr_status open_next(fr_run *run, json_t *params, int *paused, fr_pool *pool, fr_session **next, fr_error *err)
{
    const fr_case_desc *first = &run->desc.session.case_desc;
    fr_session_desc desc = {
        .case_desc = {.petsc_options = first->petsc_options, .petsc_option_count = first->petsc_option_count},
        .stem = run->first_folder.text};
    json_t *settings = NULL;
    int overwrite = 0;
    if (!params ||
        json_unpack(params, "{ss s?s s?o s?b s?b !}", "case", &desc.case_desc.source, "out", &desc.out, "set",
                    &settings, "paused", paused, "overwrite", &overwrite) ||
        (settings && !json_is_object(settings)))
        return FR_FAIL(err, FR_ERR_INPUT,
                       "load takes a case, and may take out (a folder), set (an object), paused and overwrite");
    desc.old_run = overwrite && desc.out ? FR_REPLACE_OLD : FR_REFUSE_OLD;
    FR_TRY(list_assignments(settings, pool, &desc.case_desc, err));
    return fr_session_open(&desc, run->desc.backend, next, err);
}

fr_status fr_command_load(fr_run *run, fr_message *message)
{
    int paused = run->bulletin.state == FR_PAUSED;
    fr_pool pool = {0};
    fr_session *next = NULL;
    fr_status status = open_next(run, message->params, &paused, &pool, &next, &message->error);
    fr_pool_free(&pool);
    FR_TRY(status);
    if (run->bulletin.state == FR_RUNNING)
        fr_run_set_state(run, FR_PAUSED);
    status = fr_session_conclude(run->session, &run->bulletin, &message->error);
    if (status != FR_OK) {
        fr_session_close(&next);
        fr_error_prefix(&message->error, "the present run stays, since it cannot be saved: ");
        return status;
    }
    FR_TRY(fr_run_adopt(run, next, paused, &message->error));
    message->result = fr_bulletin_status(&run->bulletin);
    json_object_set_new(message->result, "out", json_deep_copy(json_object_get(run->bulletin.about, "out")));
    return FR_OK;
}
