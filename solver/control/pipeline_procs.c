#include "control/pipeline_procs.h"

#include "base/clock.h"
#include "base/process.h"
#include "base/text.h"
#include "control/feed.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

static const double grace_seconds = 10;

static fr_status launch(fr_helpers *helpers, fr_helper helper, fr_error *err)
{
    if (helpers->count == FR_MAX_SCRIPTS)
        return FR_FAIL(err, FR_ERR_INPUT, "a run takes %d added pipelines; drop one", FR_MAX_SCRIPTS);
    if (!helpers->installation && !fr_paraview_is_at_hand())
        return FR_FAIL(err, FR_ERR_INPUT, "this fluxrope was built without ParaView; start the run with --paraview");
    const fr_path program = fr_path_installed("bin/fluxrope");
    const fr_digits timeout = fr_exact_digits(helper.timeout);
    const char *arguments[12] = {program.text,       "insitu",    "-",         "--catalyst",
                                 helper.script.text, "--timeout", timeout.text};
    int count = 7, ends[2];
    if (helper.every_step)
        arguments[count++] = "--every-step";
    if (helpers->installation) {
        arguments[count++] = "--paraview";
        arguments[count] = helpers->installation;
    }
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return FR_FAIL(err, FR_ERR_IO, "cannot make a socket: %s", strerror(errno));
    if (!helpers->adopt(helpers->context, ends[0], &helper)) {
        close(ends[0]);
        close(ends[1]);
        return FR_FAIL(err, FR_ERR_IO, "too many clients; close some");
    }
    const fr_status status = fr_process_start(arguments, ends[1], &helper.process, err);
    close(ends[1]);
    if (status == FR_OK)
        helpers->list[helpers->count++] = helper;
    return status;
}

/* By its path or its file's name, which need not exist any more. */
static fr_helper *find(fr_helpers *helpers, const char *script)
{
    fr_path path, named;
    fr_error absent;
    const bool exists = fr_pipeline_find(script, &path, &absent) == FR_OK;
    fr_format(named.text, sizeof named.text, "%s.py", script);
    for (fr_helper *helper = helpers->list; helper < helpers->list + helpers->count; helper++) {
        const char *own = helper->script.text;
        if (!helper->dropped && (!strcmp(own, exists ? path.text : script) || !strcmp(fr_path_name(own), script) ||
                                 !strcmp(fr_path_name(own), named.text)))
            return helper;
    }
    return NULL;
}

static void drop(fr_helper *helper)
{
    helper->dropped = true;
    helper->kill_at = fr_now() + grace_seconds;
    if (helper->process)
        kill(helper->process, SIGTERM);
}

static json_t *listed(const fr_helpers *helpers)
{
    json_t *list = json_array();
    for (const fr_helper *helper = helpers->list; helper < helpers->list + helpers->count; helper++) {
        fr_path script = helper->script;
        fr_text_mend(script.text);
        if (!helper->dropped)
            json_array_append_new(list, json_pack("{ss ss sb si}", "script", script.text, "state",
                                                  helper->process ? "running"
                                                  : helper->how   ? "failed"
                                                                  : "ended",
                                                  "every_step", helper->every_step, "pid", (int)helper->process));
    }
    return json_pack("{so}", "pipelines", list);
}

static fr_status add(fr_helpers *helpers, const char *script, bool every_step, double timeout, fr_error *err)
{
    fr_helper fresh = {.every_step = every_step, .timeout = timeout};
    FR_TRY(fr_pipeline_find(script, &fresh.script, err));
    fr_helper *old = find(helpers, fresh.script.text);
    if (old && old->process)
        return FR_FAIL(err, FR_ERR_INPUT, "%s is running already; reload it, or drop it first", fresh.script.text);
    if (old)
        drop(old);
    return launch(helpers, fresh, err);
}

static fr_status change(fr_helpers *helpers, const char *script, bool again, fr_error *err)
{
    fr_helper *old = find(helpers, script);
    if (!old)
        return FR_FAIL(err, FR_ERR_INPUT, "no pipeline %s has been added; the method alone lists them", script);
    fr_helper fresh = {.every_step = old->every_step, .timeout = old->timeout};
    if (again) {
        FR_TRY(fr_pipeline_find(old->script.text, &fresh.script, err));
        FR_TRY(launch(helpers, fresh, err));
    }
    drop(old);
    return FR_OK;
}

fr_status fr_helpers_command(fr_helpers *helpers, fr_message *message)
{
    const char *added = NULL, *reloaded = NULL, *dropped = NULL;
    int every_step = 0;
    double timeout = FR_DEFAULT_PATIENCE;
    if ((message->params && json_unpack(message->params, "{s?s s?s s?s s?b s?F !}", "add", &added, "reload", &reloaded,
                                        "drop", &dropped, "every_step", &every_step, "timeout", &timeout)) ||
        !!added + !!reloaded + !!dropped > 1 || timeout <= 0 || timeout > 86400)
        return FR_FAIL(&message->error, FR_ERR_INPUT,
                       "catalyst takes one of add, reload or drop, with a script, as in {\"add\": \"spectra\"}; add "
                       "may take every_step, and a timeout in seconds");
    if (added)
        FR_TRY(add(helpers, added, every_step, timeout, &message->error));
    else if (reloaded || dropped)
        FR_TRY(change(helpers, reloaded ? reloaded : dropped, reloaded != NULL, &message->error));
    message->result = listed(helpers);
    return FR_OK;
}

static bool has_just_ended(fr_helper *helper)
{
    if (helper->process && helper->dropped && fr_now() > helper->kill_at)
        kill(helper->process, SIGKILL);
    if (!helper->process || waitpid(helper->process, &helper->how, WNOHANG) == 0)
        return false;
    helper->process = 0;
    return true;
}

double fr_helpers_tend(fr_helpers *helpers, fr_mailbox *mailbox)
{
    bool any_running = false;
    int kept = 0;
    for (fr_helper *helper = helpers->list; helper < helpers->list + helpers->count; helper++) {
        if (has_just_ended(helper) && !helper->dropped && WIFSIGNALED(helper->how)) {
            fr_error text;
            fr_error_set(&text, "the process of the pipeline %s has died (%s); the run goes on without it",
                         helper->script.text, strsignal(WTERMSIG(helper->how)));
            fr_mailbox_submit(mailbox,
                              fr_message_create(FR_NOBODY, "warn", json_pack("{ss}", "message", text.message)));
        }
        any_running |= helper->process != 0;
        if ((helper->process || !helper->dropped) && helper != &helpers->list[kept++])
            helpers->list[kept - 1] = *helper;
    }
    helpers->count = kept;
    return any_running ? fr_now() + 0.2 : INFINITY;
}

void fr_helpers_finish(fr_helpers *helpers)
{
    const double deadline = fr_now() + grace_seconds;
    for (fr_helper *helper = helpers->list; helper < helpers->list + helpers->count; helper++) {
        helper->dropped = true;
        helper->kill_at = deadline;
        while (helper->process && !has_just_ended(helper))
            usleep(10000);
    }
}
