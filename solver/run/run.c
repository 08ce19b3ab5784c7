#include "run/run_private.h"

#include "base/clock.h"
#include "base/text.h"
#include "sim/walls.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static json_t *describe_field(const fr_field *field)
{
    json_t *row = json_pack("{ss ss si sb sb}", "name", field->name, "label", field->label, "components",
                            field->components, "signed", field->is_signed, "in_files", !field->on_request);
    if (field->role)
        json_object_set_new(row, "role", json_string(field->role));
    if (field->rank)
        json_object_set_new(row, "rank", json_integer(field->rank));
    return row;
}

static json_t *describe_roles(const fr_model *model)
{
    json_t *roles = json_object();
    for (const fr_named_role *row = model->roles; row->name; row++)
        json_object_set_new(roles, row->role, json_string(row->name));
    return roles;
}

static json_t *describe(const fr_run *run)
{
    const fr_sim *sim = run->sim;
    const fr_case *c = sim->c;
    json_t *fields = json_array(), *columns = json_array(), *diagnostics = json_array();
    for (const fr_field *field = c->model.fields; field < c->model.fields + c->model.field_count; field++)
        json_array_append_new(fields, describe_field(field));
    for (int i = 0; c->exact && i < c->exact->count; i++)
        json_object_set_new(json_array_get(fields, (size_t)(c->exact->fields[i] - c->model.fields)), "exact",
                            json_true());
    for (int i = 0; i < sim->columns; i++)
        json_array_append_new(columns, json_string(sim->column_names[i]));
    for (int i = 0; i < c->diagnostic_count; i++)
        json_array_append_new(diagnostics, json_string(c->diagnostics[i].node->key));
    fr_path folder;
    if (!realpath(fr_run_folder(run), folder.text))
        folder = run->session->folder.path;
    fr_text_mend(folder.text);
    return json_pack("{ss ss ss ss si ss ss si si si so so so sb so so}", "case", c->name, "title", c->title, "about",
                     c->about, "out", folder.text, "pid", (int)getpid(), "backend", sim->backend->name, "device",
                     sim->backend->device, "threads", sim->backend->threads, "ranks", sim->backend->ranks.size, "cells",
                     c->mesh->cell_count, "fields", fields, "columns", columns, "diagnostics", diagnostics, "steady",
                     sim->params.numerics.time.steady, "wall_fields", fr_sim_wall_fields(sim), "roles",
                     describe_roles(&c->model));
}

static void copy_numbers(fr_run *run)
{
    fr_bulletin *bulletin = &run->bulletin;
    for (int i = 0; i < run->sim->columns; i++)
        bulletin->row[i] = run->sim->row[i];
    bulletin->cfl = fr_stepper_cfl(&run->sim->stepper, &run->sim->last_step);
    bulletin->params = run->sim->params;
    bulletin->converged = fr_stepper_converged(&run->sim->stepper);
    const fr_session *session = run->session;
    bulletin->branch = session->branch;
    bulletin->warnings = session->warnings;
    fr_warnings_cut(&bulletin->warnings, run->sim->stepper.clock.step); /* the run may be rewound */
    bulletin->last_step = fr_session_tip(session);
    bulletin->last_time = fr_table_row(&session->output.history.table, (size_t)bulletin->last_step)[FR_TIME_COLUMN];
    bulletin->rewind_bytes = (double)fr_timeline_bytes(&session->timeline, run->sim);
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
    if (!run->sim) { /* nobody else can be listening yet */
        json_decref(details);
        return;
    }
    const fr_clock *clock = &run->sim->stepper.clock;
    json_t *event = json_pack("{ss sI sf ss*}", "type", type, "step", (json_int_t)clock->step, "time", clock->time,
                              "message", text ? mended.message : NULL);
    json_object_update_new(event, details);
    fr_mailbox_answer(&run->mailbox, fr_message_create(FR_EVERYBODY, "event", event));
}

void fr_run_warn(fr_run *run, fr_warning_kind kind, const char *text)
{
    if (run->sim)
        fr_warnings_add(&run->session->warnings, kind, run->sim->stepper.clock.step, text);
    fr_run_announce(run, "warning", text, json_pack("{ss}", "kind", fr_warning_name(kind)));
}

/* Pacing and rates start afresh. */
static void mark_time(fr_run *run)
{
    const fr_clock *clock = &run->sim->stepper.clock;
    run->paced_from = run->measured_from = (fr_mark){fr_now(), clock->time, clock->step};
}

static void record_failure(fr_run *run, fr_status status, const fr_error *err)
{
    fr_bulletin *bulletin = &run->bulletin;
    run->failure = status;
    bulletin->failure = *err;
    bulletin->state = FR_FAILED;
    bulletin->fault = status == FR_ERR_DIVERGED ? run->sim->fault : (fr_fault){.cell = -1};
    if (bulletin->fault.cell < 0)
        return;
    memcpy(bulletin->fault_at, run->sim->c->mesh->centres[bulletin->fault.cell], sizeof bulletin->fault_at);
    memcpy(bulletin->fault_in, run->sim->c->model.group_names[bulletin->fault.group], sizeof bulletin->fault_in);
}

static void update_bulletin(fr_run *run)
{
    fr_error err;
    mark_time(run);
    copy_numbers(run);
    const fr_status status =
        run->bulletin.state == FR_RUNNING ? FR_OK : fr_sim_hash(run->sim, &run->bulletin.hash, &err);
    if (status != FR_OK && run->bulletin.state != FR_FAILED)
        record_failure(run, status, &err);
}

void fr_run_refresh(fr_run *run)
{
    update_bulletin(run);
    fr_run_publish(run);
}

void fr_run_set_state(fr_run *run, fr_run_state state)
{
    run->bulletin.state = state;
    update_bulletin(run);
    if (state != FR_RUNNING)
        run->pause_at = -1;
    /* The files are complete before any client hears that the run is at its end. */
    if (state == FR_FINISHED || state == FR_FAILED || run->quitting) {
        fr_error err;
        const fr_status status = fr_session_conclude(run->session, &run->bulletin, &err);
        if (status != FR_OK && state != FR_FAILED)
            record_failure(run, status, &err);
        else if (status != FR_OK && strcmp(err.message, run->bulletin.failure.message) != 0)
            fr_run_warn(run, FR_WARN_OUTPUT, err.message);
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
    fr_run_warn(run, FR_WARN_PIPELINE, text);
}

static void submit(void *run, const char *method, json_t *params)
{
    fr_mailbox_submit(fr_run_mailbox(run), fr_message_create(FR_NOBODY, method, params));
}

fr_status fr_run_adopt(fr_run *run, fr_session *session, bool paused, fr_error *err)
{
    fr_session *old = run->session;
    run->loads += old != NULL;
    run->session = session;
    run->sim = session->sim;
    fr_bulletin_release(&run->bulletin);
    run->bulletin = (fr_bulletin){.revision = run->bulletin.revision + 1, .state = FR_PAUSED, .about = describe(run)};
    run->saved = fr_now();
    fr_status status = fr_insitu_start(&run->insitu, run->sim, fr_run_folder(run), paused, err);
    fr_run_refresh(run);
    if (old)
        fr_run_announce(run, "load", NULL, json_deep_copy(run->bulletin.about));
    fr_session_close(&old);
    if (session->notice.message[0])
        fr_run_announce(run, "notice", session->notice.message, NULL);
    if (status == FR_OK)
        status = fr_run_watch_start(run, err);
    if (status == FR_OK)
        status = fr_run_follow_script(run, err);
    fr_run_set_state(run, paused || status != FR_OK ? FR_PAUSED : FR_RUNNING);
    return status;
}

static bool is_interrupted(void *run)
{
    return fr_run_mailbox(run)->interrupts > 0;
}

static fr_status set_up(fr_run *run, fr_error *err)
{
    const fr_run_desc *desc = &run->desc;
    desc->backend->ranks.interrupts = is_interrupted;
    desc->backend->ranks.asker = run;
    FR_TRY(fr_mailbox_init(&run->mailbox, err));
    FR_TRY(fr_insitu_open(&run->insitu, &desc->pipelines, &(fr_pipeline_listener){warn, submit, run},
                          &desc->backend->ranks, err));
    fr_session *session = NULL;
    FR_TRY(fr_session_open(&desc->session, desc->backend, &session, err));
    run->first_folder = fr_path_trimmed(session->folder.path.text);
    return fr_run_adopt(run, session, desc->paused, err);
}

fr_status fr_run_create(const fr_run_desc *desc, fr_run **out, fr_error *err)
{
    fr_run *run = *out = calloc(1, sizeof *run);
    if (!run)
        return FR_NO_MEMORY(err);
    run->desc = *desc;
    run->pause_at = -1;
    run->started = fr_now();
    const fr_status status = set_up(run, err);
    if (status != FR_OK)
        fr_run_destroy(out);
    return status;
}

void fr_run_destroy(fr_run **run)
{
    if (!*run)
        return;
    fr_insitu_close(&(*run)->insitu);
    fr_session_close(&(*run)->session);
    (*run)->desc.backend->ranks.interrupts = NULL;
    fr_mailbox_free(&(*run)->mailbox);
    fr_bulletin_release(&(*run)->bulletin);
    free(*run);
    *run = NULL;
}

fr_mailbox *fr_run_mailbox(fr_run *run)
{
    return &run->mailbox;
}

const char *fr_run_folder(const fr_run *run)
{
    return run->session->folder.path.text;
}

const fr_run_desc *fr_run_description(const fr_run *run)
{
    return &run->desc;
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
    const bool steady = run->sim->params.numerics.time.steady;
    const char *cause = fr_verdict_text(report->cause);
    char text[400];
    fr_format(text, sizeof text, "step %ld was retried smaller, with %s = %.3g%s: %s", run->sim->stepper.clock.step,
              steady ? "CFL" : "dt", steady ? report->cfl : report->dt,
              report->first_order ? " and at first order" : "", cause);

    const fr_case *c = run->sim->c;
    const fr_fault *at = &report->cause_at;
    if (report->cause != FR_CONVERGED && at->cell >= 0)
        fr_append(text, sizeof text, " for %s at %s", c->model.group_names[at->group],
                  fr_mesh_point_name(c->mesh, c->mesh->centres[at->cell]).text);
    fr_run_announce(run, "retry", text, json_pack("{si ss}", "rejections", report->rejections, "cause", cause));
}

fr_status fr_run_save(fr_run *run, fr_error *err)
{
    FR_TRY(fr_session_branch(run->session, err));
    const fr_status status = fr_session_save(run->session, err);
    run->saved = fr_now();
    FR_TRY(status);
    fr_run_publish(run);
    fr_run_announce(run, "checkpoint", NULL, NULL);
    return FR_OK;
}

static fr_status take_step(fr_run *run, fr_error *err)
{
    FR_TRY(fr_run_go_on_from_here(run, err));
    if (run->bulletin.state != FR_RUNNING || fr_stepper_finished(&run->sim->stepper))
        return FR_OK; /* the schedule has stopped the run */
    FR_TRY(fr_sim_step(run->sim, err));
    run->bulletin.revision++;
    measure_rates(run);
    if (run->sim->last_step.rejections)
        report_retries(run);
    fr_run_watch_step(run);
    fr_timeline_note(&run->session->timeline, run->sim);
    const fr_status status = fr_output_step(&run->session->output, err);
    fr_run_publish(run);
    fr_insitu_offer(&run->insitu);
    FR_TRY(status);
    const double every = run->sim->params.checkpoint_every;
    if (every > 0 && fr_now() > run->saved + every && fr_run_save(run, err) != FR_OK)
        fr_run_warn(run, FR_WARN_OUTPUT, err->message);
    return FR_OK;
}

/* When the next step may start. A run that has fallen behind its pace catches up by a second at most. */
static double paced_start(fr_run *run)
{
    const double pace = run->sim->params.pace;
    if (pace == 0 || run->pause_at >= 0 || run->session->script_end >= 0)
        return 0;
    const double due = run->paced_from.wall + (run->sim->stepper.clock.time - run->paced_from.time) / pace;
    run->paced_from.wall += fmax(0, fr_now() - 1 - due);
    return due;
}

/* When the process must save and stop. */
static double deadline(const fr_run *run)
{
    const double limit = run->sim->params.wall_limit;
    return limit > 0 && run->session->script_end < 0 ? run->started + limit : INFINITY;
}

static void stop_waiting(fr_run *run)
{
    const double since = atomic_exchange(&run->mailbox.held_since, 0);
    run->sim->insitu_seconds += since > 0 ? fr_now() - since : 0;
}

/* Waits a little for the clients that want every step, if they are not done with this one. The server lets go of them
 * when their time is up. */
static bool is_held(fr_run *run)
{
    fr_mailbox *mailbox = &run->mailbox;
    if (mailbox->taken >= run->bulletin.revision) {
        stop_waiting(run);
        return false;
    }
    if (mailbox->held_since == 0) {
        mailbox->held_since = fr_now();
        fr_queue_ring(&mailbox->answers);
    }
    fr_mailbox_wait(mailbox, deadline(run));
    return true;
}

static fr_status go_on(fr_run *run, fr_error *err)
{
    fr_session *session = run->session;
    if (is_held(run))
        return FR_OK;
    FR_TRY(fr_run_follow_script(run, err));
    const long step = run->sim->stepper.clock.step;
    const bool replayed = session->script_end >= 0 && step >= session->script_end && !json_array_size(session->script);
    if (fr_stepper_finished(&run->sim->stepper)) {
        fr_run_set_state(run, FR_FINISHED);
    } else if (replayed || (run->desc.last_step >= 0 && step >= run->desc.last_step)) {
        run->desc.last_step = session->script_end = -1;
        run->quitting = !run->desc.hold;
        fr_run_set_state(run, FR_PAUSED);
    } else if (step == run->pause_at) {
        fr_run_set_state(run, FR_PAUSED);
    } else if (paced_start(run) > fr_now()) {
        fr_mailbox_wait(&run->mailbox, fmin(paced_start(run), deadline(run)));
    } else {
        return take_step(run, err);
    }
    return FR_OK;
}

static void turn(fr_run *run)
{
    fr_error err;
    fr_status status = FR_OK;
    if (fr_now() >= deadline(run)) {
        fr_run_announce(run, "notice", "the wall-time limit is reached; go on with --resume", NULL);
        fr_run_quit(run);
    } else if (run->bulletin.state == FR_RUNNING) {
        status = go_on(run, &err);
    } else {
        stop_waiting(run);
        fr_mailbox_wait(&run->mailbox, deadline(run));
    }
    if (status != FR_OK && status != FR_ERR_INTERRUPTED) {
        record_failure(run, status, &err);
        fr_run_set_state(run, FR_FAILED);
    }
}

void fr_run_quit(fr_run *run)
{
    run->quitting = true;
    fr_run_set_state(run, run->bulletin.state == FR_RUNNING ? FR_PAUSED : run->bulletin.state);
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
        fr_run_serve(run);
        if (!is_over(run))
            turn(run);
    }
    run->over = true;
    if (run->bulletin.state != FR_FAILED)
        return FR_OK;
    *err = run->bulletin.failure;
    return run->failure;
}
