#include "control/pipeline_procs.h"

#include "base/clock.h"
#include "base/process.h"
#include "base/text.h"
#include "control/feed.h"

#include <assert.h>
#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

static const double grace_seconds = 10;

static fr_status check_can_add(const fr_pipeline_procs *procs, fr_error *err)
{
    if (procs->count == FR_MAX_SCRIPTS)
        return FR_FAIL(err, FR_ERR_INPUT, "a run takes %d added pipelines; drop one", FR_MAX_SCRIPTS);
    if (!procs->installation && !fr_paraview_is_at_hand())
        return FR_FAIL(err, FR_ERR_INPUT, "this fluxrope was built without ParaView; start the run with --paraview");
    return FR_OK;
}

static fr_status start_process(const fr_pipeline_procs *procs, fr_pipeline_proc *proc, fr_error *err)
{
    const fr_path program = fr_path_installed("bin/fluxrope");
    const fr_digits timeout = fr_exact_digits(proc->timeout);
    const char *arguments[12] = {program.text,      "insitu",    "-",         "--catalyst",
                                 proc->script.text, "--timeout", timeout.text};
    int count = 7;
    if (proc->every_step)
        arguments[count++] = "--every-step";
    if (procs->installation) {
        arguments[count++] = "--paraview";
        arguments[count] = procs->installation;
    }

    assert(count + 1 < FR_COUNT(arguments)); /* a NULL ends them */
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return FR_FAIL(err, FR_ERR_IO, "cannot make a socket: %s", strerror(errno));
    if (!procs->adopt(procs->context, ends[0], proc)) {
        close(ends[0]);
        close(ends[1]);
        return FR_FAIL(err, FR_ERR_IO, "too many clients; close some");
    }

    const fr_status status = fr_process_start(arguments, ends[1], &proc->process, err);
    close(ends[1]);
    return status;
}

static fr_status launch(fr_pipeline_procs *procs, fr_pipeline_proc proc, fr_error *err)
{
    FR_TRY(check_can_add(procs, err));
    FR_TRY(start_process(procs, &proc, err));
    procs->list[procs->count++] = proc;
    return FR_OK;
}

/* By its path or its file's name, which need not exist any more. */
static fr_pipeline_proc *find(fr_pipeline_procs *procs, const char *script)
{
    fr_path path, named;
    fr_error absent;
    const bool exists = fr_pipeline_find(script, &path, &absent) == FR_OK;
    fr_format(named.text, sizeof named.text, "%s.py", script);
    for (fr_pipeline_proc *proc = procs->list; proc < procs->list + procs->count; proc++) {
        const char *own = proc->script.text;
        if (!proc->dropped && (!strcmp(own, exists ? path.text : script) || !strcmp(fr_path_name(own), script) ||
                               !strcmp(fr_path_name(own), named.text)))
            return proc;
    }
    return NULL;
}

static void drop(fr_pipeline_proc *proc)
{
    proc->dropped = true;
    proc->kill_at = fr_now() + grace_seconds;
    if (proc->process)
        kill(proc->process, SIGTERM);
}

static const char *state_of(const fr_pipeline_proc *proc)
{
    if (proc->process)
        return "running";
    return proc->how ? "failed" : "ended";
}

static json_t *listed(const fr_pipeline_procs *procs)
{
    json_t *list = json_array();
    for (const fr_pipeline_proc *proc = procs->list; proc < procs->list + procs->count; proc++) {
        if (proc->dropped)
            continue;
        fr_path script = proc->script;
        fr_text_mend(script.text);
        json_t *entry = json_pack("{ss ss}", "script", script.text, "state", state_of(proc));
        json_object_set_new(entry, "every_step", json_boolean(proc->every_step));
        json_object_set_new(entry, "pid", json_integer(proc->process));
        json_array_append_new(list, entry);
    }
    return json_pack("{so}", "pipelines", list);
}

static fr_status add(fr_pipeline_procs *procs, const char *script, bool every_step, double timeout, fr_error *err)
{
    fr_pipeline_proc fresh = {.every_step = every_step, .timeout = timeout};
    FR_TRY(fr_pipeline_find(script, &fresh.script, err));
    fr_pipeline_proc *old = find(procs, fresh.script.text);
    if (old && old->process)
        return FR_FAIL(err, FR_ERR_INPUT, "%s is running already; reload it, or drop it first", fresh.script.text);
    if (old)
        drop(old);
    return launch(procs, fresh, err);
}

fr_status fr_pipeline_procs_order(fr_pipeline_procs *procs, const char *script, fr_error *err)
{
    fr_pipeline_proc ordered = {.timeout = FR_DEFAULT_PATIENCE};
    FR_TRY(check_can_add(procs, err));
    FR_TRY(fr_pipeline_find(script, &ordered.script, err));
    if (find(procs, ordered.script.text))
        return FR_FAIL(err, FR_ERR_INPUT, "%s is attached twice; name it once", ordered.script.text);
    procs->list[procs->count++] = ordered;
    return FR_OK;
}

fr_status fr_pipeline_procs_start_ordered(fr_pipeline_procs *procs, fr_error *err)
{
    for (fr_pipeline_proc *proc = procs->list; proc < procs->list + procs->count; proc++)
        FR_TRY(start_process(procs, proc, err));
    return FR_OK;
}

/* A reload keeps the settings that its params do not give. */
static fr_status change(fr_pipeline_procs *procs, const char *script, bool again, json_t *params, fr_error *err)
{
    fr_pipeline_proc *old = find(procs, script);
    if (!old)
        return FR_FAIL(err, FR_ERR_INPUT, "no pipeline %s has been added; the method alone lists them", script);

    int every_step = old->every_step;
    double timeout = old->timeout;
    json_unpack(params, "{s?b s?F}", "every_step", &every_step, "timeout", &timeout);
    fr_pipeline_proc fresh = {.every_step = every_step, .timeout = timeout};
    if (again) {
        FR_TRY(fr_pipeline_find(old->script.text, &fresh.script, err));
        FR_TRY(launch(procs, fresh, err));
    }
    drop(old);
    return FR_OK;
}

fr_status fr_pipeline_procs_command(fr_pipeline_procs *procs, fr_message *message)
{
    const char *added = NULL, *reloaded = NULL, *dropped = NULL;
    int every_step = 0;
    double timeout = FR_DEFAULT_PATIENCE;
    const bool parses =
        !message->params || !json_unpack(message->params, "{s?s s?s s?s s?b s?F !}", "add", &added, "reload", &reloaded,
                                         "drop", &dropped, "every_step", &every_step, "timeout", &timeout);
    const int actions = !!added + !!reloaded + !!dropped;
    const bool has_stray_settings = !added && !reloaded && json_object_size(message->params) > (size_t)actions;
    if (!parses || actions > 1 || has_stray_settings || timeout <= 0 || timeout > 86400)
        return FR_FAIL(&message->error, FR_ERR_INPUT,
                       "catalyst takes one of add, reload or drop, with a script, as in {\"add\": \"spectra\"}; add "
                       "and reload may take every_step, and a timeout in seconds");

    if (added)
        FR_TRY(add(procs, added, every_step, timeout, &message->error));
    else if (reloaded)
        FR_TRY(change(procs, reloaded, true, message->params, &message->error));
    else if (dropped)
        FR_TRY(change(procs, dropped, false, message->params, &message->error));
    message->result = listed(procs);
    return FR_OK;
}

static bool has_just_ended(fr_pipeline_proc *proc)
{
    if (proc->process && proc->dropped && fr_now() > proc->kill_at)
        kill(proc->process, SIGKILL);
    if (!proc->process || waitpid(proc->process, &proc->how, WNOHANG) == 0)
        return false;
    proc->process = 0;
    return true;
}

double fr_pipeline_procs_tend(fr_pipeline_procs *procs, fr_mailbox *mailbox)
{
    bool any_running = false;
    int kept = 0;
    for (fr_pipeline_proc *proc = procs->list; proc < procs->list + procs->count; proc++) {
        if (has_just_ended(proc) && !proc->dropped && WIFSIGNALED(proc->how)) {
            fr_error text;
            fr_error_set(&text, "the process of the pipeline %s has died (%s); the run goes on without it",
                         proc->script.text, strsignal(WTERMSIG(proc->how)));
            fr_mailbox_submit(mailbox,
                              fr_message_create(FR_NOBODY, "warn", json_pack("{ss}", "message", text.message)));
        }

        any_running |= proc->process != 0;
        if (proc->dropped && !proc->process)
            continue;
        if (proc != &procs->list[kept])
            procs->list[kept] = *proc;
        kept++;
    }
    procs->count = kept;
    return any_running ? fr_now() + 0.2 : INFINITY;
}

void fr_pipeline_procs_finish(fr_pipeline_procs *procs)
{
    const double deadline = fr_now() + grace_seconds;
    for (fr_pipeline_proc *proc = procs->list; proc < procs->list + procs->count; proc++) {
        proc->dropped = true;
        proc->kill_at = deadline;
        while (proc->process && !has_just_ended(proc))
            usleep(10000);
    }
}
