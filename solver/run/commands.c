/* What a run does with the commands in its mailbox. */
#include "run/run_private.h"

#include <limits.h>
#include <math.h>
#include <string.h>

static fr_status answer_status(const fr_run *run, fr_message *message)
{
    message->result = fr_bulletin_status(&run->bulletin);
    return FR_OK;
}

static fr_status pause_run(fr_run *run, fr_message *message)
{
    if (run->bulletin.state == FR_RUNNING)
        fr_run_set_state(run, fr_stepper_finished(&run->sim->stepper) ? FR_FINISHED : FR_PAUSED);
    return answer_status(run, message);
}

static fr_status start_running(fr_run *run, long pause_at, fr_error *err)
{
    if (run->bulletin.state == FR_FINISHED)
        return FR_FAIL(err, FR_ERR_INPUT, "the run has reached its end at t = %g; set a later time.end to go on",
                       run->sim->stepper.clock.time);
    run->pause_at = pause_at;
    if (run->bulletin.state != FR_RUNNING)
        fr_run_set_state(run, FR_RUNNING);
    return FR_OK;
}

static fr_status resume_run(fr_run *run, fr_message *message)
{
    FR_TRY(start_running(run, -1, &message->error));
    return answer_status(run, message);
}

/* Steps that are asked for while others are under way come after them. */
static fr_status step_run(fr_run *run, fr_message *message)
{
    const json_t *given = json_object_get(message->params, "count");
    const double count = given ? json_number_value(given) : 1;
    if (count < 1 || count > INT_MAX || count != floor(count))
        return FR_FAIL(&message->error, FR_ERR_INPUT, "count must be a whole number from 1 up");
    const long from = run->pause_at >= 0 ? run->pause_at : run->sim->stepper.clock.step;
    return start_running(run, from + (long)count, &message->error);
}

static fr_status quit_run(fr_run *run, fr_message *message)
{
    run->quitting = true;
    fr_run_set_state(run, run->bulletin.state == FR_RUNNING ? FR_PAUSED : run->bulletin.state);
    return answer_status(run, message);
}

static fr_status hold_run(fr_run *run, fr_message *message)
{
    const json_t *hold = json_object_get(message->params, "hold");
    if (!json_is_boolean(hold))
        return FR_FAIL(&message->error, FR_ERR_INPUT, "hold must be true or false");
    run->desc.hold = json_is_true(hold);
    return answer_status(run, message);
}

static fr_status set_params(fr_run *run, fr_message *message)
{
    fr_sim *sim = run->sim;
    if (!json_object_size(message->params))
        return FR_FAIL(&message->error, FR_ERR_INPUT, "set needs parameters and values, as in {\"time.cfl\": 4}");
    FR_TRY(fr_sim_set(sim, message->params, &message->error));
    json_t *values = json_object();
    for (const fr_param *param = fr_registry; param->name; param++)
        if (json_object_get(message->params, param->name))
            json_object_set_new(values, param->name, fr_param_value(param, &sim->params));
    message->result = json_pack("{sI so}", "step", (json_int_t)sim->stepper.clock.step + 1, "values", values);
    fr_run_mark_time(run);
    fr_run_publish(run);
    fr_run_announce(run, "set", NULL, json_pack("{so}", "values", json_deep_copy(values)));
    if (run->bulletin.state == FR_FINISHED && !fr_stepper_finished(&sim->stepper))
        fr_run_set_state(run, FR_PAUSED);
    return FR_OK;
}

typedef struct {
    const char *name;
    fr_status (*act)(fr_run *run, fr_message *message); /* success with no result waits until the run stands still */
    bool changes_run;
} command;

static const command commands[] = {
    {"pause", pause_run, false},     {"resume", resume_run, true},      {"step", step_run, true},
    {"quit", quit_run, false},       {"hold", hold_run, true},          {"set", set_params, true},
    {"mesh", fr_answer_mesh, false}, {"field", fr_answer_field, false}, {"frame", fr_answer_frame, false},
};

const char *fr_run_method(int index)
{
    return index < FR_COUNT(commands) ? commands[index].name : NULL;
}

static fr_status act(fr_run *run, fr_message *message)
{
    for (int i = 0; i < FR_COUNT(commands); i++) {
        if (strcmp(commands[i].name, message->method) != 0)
            continue;
        if (commands[i].changes_run && (run->over || run->quitting))
            return FR_FAIL(&message->error, FR_ERR_IO, "the run is over");
        return commands[i].act(run, message);
    }
    return FR_FAIL(&message->error, FR_ERR_INPUT, "unknown method '%s'", message->method);
}

void fr_run_serve(fr_run *run)
{
    for (fr_message *message = fr_mailbox_take_commands(&run->mailbox), *next = NULL; message; message = next) {
        next = message->next;
        message->status = act(run, message);
        if (message->status == FR_OK && !message->result) {
            message->next = run->waiting;
            run->waiting = message;
        } else {
            fr_mailbox_answer(&run->mailbox, message);
        }
    }
}
