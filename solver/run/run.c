/* A run's life, and its loop. */
#include "run/run_private.h"

#include "base/clock.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>

static void warn(void *run, const char *text)
{
    fr_run_warn(run, FR_WARN_PIPELINE, text);
}

static void submit(void *run, const char *method, json_t *params)
{
    fr_mailbox_submit(fr_run_mailbox(run), fr_message_create(FR_NOBODY, method, params));
}

/* The solvers ask between their iterations, which is also the time to tell how far they are. */
static bool is_interrupted(void *context)
{
    fr_run *run = context;
    fr_mailbox *mailbox = &run->mailbox;
    if (mailbox->attempt.began > 0) {
        mailbox->attempt.iterations = fr_sim_effort(run->sim).residual_evaluations - run->residuals_before;
        mailbox->attempt.retries = fr_sim_attempt(run->sim)->rejections;
    }
    return mailbox->interrupts > 0;
}

static fr_status set_up(fr_run *run, fr_error *err)
{
    const fr_run_desc *desc = &run->desc;
    desc->backend->ranks.interrupts = is_interrupted;
    desc->backend->ranks.asker = run;
    FR_TRY(fr_mailbox_init(&run->mailbox, err));
    const fr_pipeline_listener listener = {.warn = warn, .command = submit, .context = run};
    FR_TRY(fr_insitu_open(&run->insitu, &desc->pipelines, &listener, &desc->backend->ranks, err));

    fr_session *session = NULL;
    FR_TRY(fr_session_open(&desc->session, desc->backend, &run->insitu, &session, err));
    run->parent = fr_path_folder(fr_path_trimmed(session->folder.name.text).text);

    FR_TRY(fr_run_adopt(run, session, desc->paused, err));
    const fr_status status = fr_run_follow_script(run, err);
    fr_run_set_state(run, desc->paused || status != FR_OK ? FR_PAUSED : FR_RUNNING);
    return status;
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
    if ((*run)->insitu.sim)
        fr_dispatch_plain(&(*run)->session->share, "close_pipelines");
    else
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
    return run->session->folder.anchor.path.text;
}

const fr_run_desc *fr_run_description(const fr_run *run)
{
    return &run->desc;
}

static void measure_rates(fr_run *run)
{
    const fr_clock *clock = fr_sim_clock(run->sim);
    const double now = fr_now(), passed = now - run->measured_from.wall;
    const bool long_enough = passed > 1;
    if (long_enough || run->measured_from.step == run->paced_from.step) {
        run->bulletin.steps_per_second = (double)(clock->step - run->measured_from.step) / passed;
        run->bulletin.time_per_second = (clock->time - run->measured_from.time) / passed;
    }
    if (long_enough)
        run->measured_from = (fr_mark){.wall = now, .time = clock->time, .step = clock->step};
}

static void report_retries(fr_run *run)
{
    const fr_step_report *report = fr_sim_last_step(run->sim);
    const bool steady = fr_sim_params(run->sim)->numerics.time.steady;
    const char *cause = fr_verdict_text(report->cause);
    char text[400];
    fr_format(text, sizeof text, "step %ld was retried smaller, with %s = %.3g%s: %s", fr_sim_clock(run->sim)->step,
              steady ? "CFL" : "dt", steady ? report->cfl : report->dt,
              report->first_order ? " and at first order" : "", cause);

    const fr_case *c = fr_sim_case(run->sim);
    const fr_fault *at = &report->cause_at;
    if (report->cause != FR_CONVERGED && at->cell >= 0) {
        double centre[3];
        fr_dispatch_centre(&run->session->share, at->cell, centre);
        fr_append(text, sizeof text, " for %s at %s", c->model.group_names[at->group],
                  fr_mesh_point_name(fr_sim_domain(run->sim)->part.mesh, centre).text);
    }
    fr_run_announce(run, "retry", text, json_pack("{si ss}", "rejections", report->rejections, "cause", cause));
}

static fr_status attempt_step(fr_run *run, fr_error *err)
{
    fr_mailbox *mailbox = &run->mailbox;
    run->residuals_before = fr_sim_effort(run->sim).residual_evaluations;
    mailbox->attempt.iterations = 0;
    mailbox->attempt.retries = 0;
    mailbox->attempt.began = fr_now();
    const fr_status status = fr_dispatch(&run->session->share, "step", NULL, NULL, err);
    mailbox->attempt.began = 0;
    return status;
}

static fr_status take_step(fr_run *run, fr_error *err)
{
    FR_TRY(fr_run_go_on_from_here(run, err));
    FR_TRY(fr_session_settle(run->session, err));
    if (run->bulletin.state != FR_RUNNING || fr_stepper_finished(fr_sim_stepper(run->sim)))
        return FR_OK; /* the schedule has stopped the run */

    FR_TRY(attempt_step(run, err));
    run->bulletin.revision++;
    measure_rates(run);
    if (fr_sim_last_step(run->sim)->rejections)
        report_retries(run);
    fr_run_watch_step(run);

    const fr_status status = fr_output_step(&run->session->output, err);
    fr_run_publish(run);
    fr_run_offer(run);
    FR_TRY(status);

    const double every = fr_sim_params(run->sim)->checkpoint_every;
    if (every > 0 && fr_now() > run->saved + every && fr_run_save(run, err) != FR_OK)
        fr_run_warn(run, FR_WARN_OUTPUT, err->message);
    return FR_OK;
}

/* When the next step may start. A run that has fallen behind its pace catches up by a second at most. */
static double paced_start(fr_run *run)
{
    const double pace = fr_sim_params(run->sim)->pace;
    if (pace == 0 || run->pause_at >= 0 || run->session->script_end >= 0)
        return 0;
    const double due = run->paced_from.wall + (fr_sim_clock(run->sim)->time - run->paced_from.time) / pace;
    run->paced_from.wall += fmax(0, fr_now() - 1 - due);
    return due;
}

/* When the process must save and stop. */
static double deadline(const fr_run *run)
{
    const double limit = fr_sim_params(run->sim)->wall_limit;
    return limit > 0 && run->session->script_end < 0 ? run->started + limit : INFINITY;
}

static void wait_for_commands(fr_run *run, double until)
{
    FR_PHASE(run->desc.backend, "waiting");
    fr_output_await(&run->session->output);
    fr_mailbox_wait(&run->mailbox, until);
}

static void stop_waiting(fr_run *run)
{
    const double since = atomic_exchange(&run->mailbox.held_since, 0);
    run->session->insitu_seconds += since > 0 ? fr_now() - since : 0;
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
    wait_for_commands(run, deadline(run));
    return true;
}

static fr_status go_on(fr_run *run, fr_error *err)
{
    fr_session *session = run->session;
    if (is_held(run))
        return FR_OK;
    FR_TRY(fr_run_follow_script(run, err));

    const long step = fr_sim_clock(run->sim)->step;
    const bool replayed =
        session->script_end >= 0 && step >= session->script_end && !fr_journal_pending(&session->journal);
    if (fr_stepper_finished(fr_sim_stepper(run->sim))) {
        fr_run_set_state(run, FR_FINISHED);
    } else if (replayed || (run->desc.last_step >= 0 && step >= run->desc.last_step)) {
        run->desc.last_step = session->script_end = -1;
        run->quitting = !run->desc.hold;
        fr_run_set_state(run, FR_PAUSED);
    } else if (step == run->pause_at) {
        fr_run_set_state(run, FR_PAUSED);
    } else if (paced_start(run) > fr_now()) {
        wait_for_commands(run, fmin(paced_start(run), deadline(run)));
    } else {
        return take_step(run, err);
    }
    return FR_OK;
}

static void take_turn(fr_run *run)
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
        wait_for_commands(run, deadline(run));
    }

    if (status != FR_OK && status != FR_ERR_INTERRUPTED) {
        fr_run_record_failure(run, status, &err);
        fr_run_set_state(run, FR_FAILED);
    }
}

void fr_run_serve(fr_run *run)
{
    fr_message *next = fr_mailbox_take_commands(&run->mailbox);
    while (next) {
        fr_message *message = next;
        next = message->next;
        message->status = fr_run_obey(run, message);
        if (message->status != FR_OK && message->client == FR_NOBODY && !run->over && !run->quitting)
            fr_run_warn(run, FR_WARN_COMMAND, message->error.message); /* a signal or a pipeline gets no answer */

        if (message->status == FR_OK && !message->result) {
            message->next = run->waiting;
            run->waiting = message;
        } else {
            fr_mailbox_answer(&run->mailbox, message);
        }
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
        fr_run_serve(run);
        if (!is_over(run))
            take_turn(run);
    }
    run->over = true;
    fr_run_announce(run, "exit", NULL, NULL);
    if (run->bulletin.state != FR_FAILED)
        return FR_OK;
    *err = run->bulletin.failure;
    return run->failure;
}
