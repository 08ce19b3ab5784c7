#include "run/run_private.h"

#include "base/clock.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

static json_t *describe(const fr_run *run)
{
    const fr_sim *sim = run->sim;
    const fr_case *c = sim->c;
    json_t *fields = json_array(), *columns = json_array(), *diagnostics = json_array();
    for (const fr_field *field = c->model.fields; field < c->model.fields + c->model.field_count; field++)
        json_array_append_new(fields, json_pack("{ss ss si sb}", "name", field->name, "label", field->label,
                                                "components", field->components, "signed", field->is_signed));
    for (int i = 0; i < sim->columns; i++)
        json_array_append_new(columns, json_string(sim->column_names[i]));
    for (int i = 0; i < c->diagnostic_count; i++)
        json_array_append_new(diagnostics, json_string(c->diagnostics[i].node->key));
    fr_path folder;
    if (!realpath(fr_run_folder(run), folder.text))
        folder = run->output.folder.path;
    fr_text_mend(folder.text);
    return json_pack("{ss ss ss ss si ss ss si si so so so}", "case", c->name, "title", c->title, "about", c->about,
                     "out", folder.text, "pid", (int)getpid(), "backend", sim->backend->name, "device",
                     sim->backend->device, "threads", sim->backend->threads, "cells", c->mesh->cell_count, "fields",
                     fields, "columns", columns, "diagnostics", diagnostics);
}

static void copy_numbers(fr_run *run)
{
    fr_bulletin *bulletin = &run->bulletin;
    for (int i = 0; i < run->sim->columns; i++)
        bulletin->row[i] = run->sim->row[i];
    bulletin->cfl = run->sim->last_step.dt * fr_stepper_rate(&run->sim->stepper);
    bulletin->params = run->sim->params;
}

void fr_run_publish(fr_run *run)
{
    copy_numbers(run);
    fr_mailbox_publish(&run->mailbox, &run->bulletin);
    if (run->desc.tell)
        run->desc.tell(run->desc.listener, &run->bulletin, NULL);
}

void fr_run_announce(fr_run *run, const char *type, const char *text, json_t *details)
{
    fr_error mended;
    if (text) {
        fr_error_set(&mended, "%s", text);
        if (run->desc.tell)
            run->desc.tell(run->desc.listener, &run->bulletin, text);
    }
    const fr_clock *clock = &run->sim->stepper.clock;
    json_t *event = json_pack("{ss sI sf ss*}", "type", type, "step", (json_int_t)clock->step, "time", clock->time,
                              "message", text ? mended.message : NULL);
    json_object_update_new(event, details);
    fr_mailbox_answer(&run->mailbox, fr_message_create(FR_EVERYBODY, "event", event));
}

void fr_run_mark_time(fr_run *run)
{
    const fr_clock *clock = &run->sim->stepper.clock;
    run->paced_from = run->measured_from = (fr_mark){fr_now(), clock->time, clock->step};
}

static void record_failure(fr_run *run, fr_status status, const fr_error *err)
{
    run->failure = status;
    run->bulletin.failure = *err;
    run->bulletin.state = FR_FAILED;
}

void fr_run_set_state(fr_run *run, fr_run_state state)
{
    fr_error err;
    run->bulletin.state = state;
    copy_numbers(run);
    fr_run_mark_time(run);
    if (state != FR_RUNNING) {
        run->pause_at = -1;
        fr_status status = fr_sim_hash(run->sim, &run->bulletin.hash, &err);
        /* The files are complete before any client hears that the run is at its end. */
        if (state != FR_PAUSED || run->quitting)
            status = fr_output_summary(&run->output, &run->bulletin, &err);
        if (status != FR_OK && state != FR_FAILED)
            record_failure(run, status, &err);
    }
    fr_run_publish(run);
    fr_run_announce(run, "state", NULL, fr_bulletin_status(&run->bulletin));
    while (state != FR_RUNNING && run->waiting) {
        fr_message *message = run->waiting;
        run->waiting = message->next;
        message->result = fr_bulletin_status(&run->bulletin);
        fr_mailbox_answer(&run->mailbox, message);
    }
}

static void warn(void *run, const char *text)
{
    fr_run_announce(run, "warning", text, NULL);
}

static fr_status set_up(fr_run *run, fr_error *err)
{
    const fr_run_desc *desc = &run->desc;
    FR_TRY(fr_mailbox_init(&run->mailbox, err));
    FR_TRY(fr_sim_create(&desc->case_desc, desc->backend, &run->sim, err));
    run->sim->stepper.interrupt = &run->mailbox.interrupts;
    run->insitu.warn = warn;
    run->insitu.listener = run;
    FR_TRY(fr_insitu_load(&run->insitu, desc->scripts, desc->script_count, err));
    FR_TRY(fr_output_open(&run->output, run->sim, desc->out, desc->overwrite, err));
    run->bulletin.about = describe(run);
    FR_TRY(fr_insitu_start(&run->insitu, run->sim, fr_run_folder(run), err));
    fr_run_set_state(run, desc->paused ? FR_PAUSED : FR_RUNNING);
    return FR_OK;
}

fr_status fr_run_create(const fr_run_desc *desc, fr_run **out, fr_error *err)
{
    fr_run *run = *out = calloc(1, sizeof *run);
    if (!run)
        return FR_NO_MEMORY(err);
    run->desc = *desc;
    run->pause_at = -1;
    const fr_status status = set_up(run, err);
    if (status != FR_OK)
        fr_run_destroy(out);
    return status;
}

void fr_run_destroy(fr_run **run)
{
    if (!*run)
        return;
    fr_insitu_stop(&(*run)->insitu);
    fr_output_close(&(*run)->output);
    fr_sim_destroy(&(*run)->sim);
    fr_mailbox_free(&(*run)->mailbox);
    json_decref((*run)->bulletin.about);
    free(*run);
    *run = NULL;
}

fr_mailbox *fr_run_mailbox(fr_run *run)
{
    return &run->mailbox;
}

const char *fr_run_folder(const fr_run *run)
{
    return run->output.folder.path.text;
}

static void measure_rates(fr_run *run)
{
    const fr_clock *clock = &run->sim->stepper.clock;
    const double now = fr_now(), passed = now - run->measured_from.wall;
    const bool long_enough = passed > 1;
    if (long_enough || run->measured_from.step == run->paced_from.step) {
        run->bulletin.steps_per_second = (double)(clock->step - run->measured_from.step) / passed;
        run->bulletin.time_per_second = (clock->time - run->measured_from.time) / passed;
    }
    if (long_enough)
        run->measured_from = (fr_mark){now, clock->time, clock->step};
}

static void report_retries(fr_run *run)
{
    const fr_step_report *report = &run->sim->last_step;
    char text[200];
    fr_format(text, sizeof text, "step %ld was retried smaller, with dt = %.3g%s", run->sim->stepper.clock.step,
              report->dt, report->first_order ? " and at first order" : "");
    fr_run_announce(run, "retry", text, json_pack("{si}", "rejections", report->rejections));
}

static void take_step(fr_run *run)
{
    fr_error err;
    fr_status status = fr_sim_step(run->sim, &err);
    if (status == FR_OK) {
        run->bulletin.revision++;
        measure_rates(run);
        if (run->sim->last_step.rejections)
            report_retries(run);
        status = fr_output_step(&run->output, &err);
        fr_run_publish(run);
        fr_insitu_offer(&run->insitu);
    }
    if (status != FR_OK && status != FR_ERR_INTERRUPTED) {
        record_failure(run, status, &err);
        fr_run_set_state(run, FR_FAILED);
    }
}

/* When the next step may start. A run that has fallen behind its pace catches up by a second at most. */
static double paced_start(fr_run *run)
{
    const double pace = run->sim->params.pace;
    if (pace == 0 || run->pause_at >= 0)
        return 0;
    const double due = run->paced_from.wall + (run->sim->stepper.clock.time - run->paced_from.time) / pace;
    run->paced_from.wall += fmax(0, fr_now() - 1 - due);
    return due;
}

static void go_on(fr_run *run)
{
    const long step = run->sim->stepper.clock.step;
    if (fr_stepper_finished(&run->sim->stepper)) {
        fr_run_set_state(run, FR_FINISHED);
    } else if (step == run->desc.last_step) {
        run->desc.last_step = -1;
        run->quitting = !run->desc.hold;
        fr_run_set_state(run, FR_PAUSED);
    } else if (step == run->pause_at) {
        fr_run_set_state(run, FR_PAUSED);
    } else if (paced_start(run) > fr_now()) {
        fr_mailbox_wait(&run->mailbox, paced_start(run));
    } else {
        take_step(run);
    }
}

static bool is_over(const fr_run *run)
{
    const fr_run_state state = run->bulletin.state;
    const bool held = run->desc.hold || (state == FR_FAILED && run->mailbox.clients > 0);
    return run->quitting || ((state == FR_FINISHED || state == FR_FAILED) && !held);
}

fr_status fr_run_loop(fr_run *run, fr_error *err)
{
    while (!is_over(run)) {
        if (run->bulletin.state == FR_RUNNING)
            go_on(run);
        else
            fr_mailbox_wait(&run->mailbox, INFINITY);
        if (!is_over(run))
            fr_run_serve(run);
    }
    run->over = true;
    if (run->bulletin.state != FR_FAILED)
        return FR_OK;
    *err = run->bulletin.failure;
    return run->failure;
}
