#include "cli/watcher.h"

#include "base/clock.h"
#include "base/process.h"

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

static sigset_t watched(void)
{
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGINT);
    sigaddset(&set, SIGTERM);
    sigaddset(&set, SIGUSR1);
    sigaddset(&set, SIGCHLD);
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) /* as it is under nohup */
        sigaddset(&set, SIGHUP);
    return set;
}

void fr_block_signals(void)
{
    sigset_t set = watched();
    sigaddset(&set, SIGPIPE);
    sigaddset(&set, SIGXFSZ);
    pthread_sigmask(SIG_BLOCK, &set, NULL);
}

static void submit(const fr_watcher *watcher, const char *method, json_t *params)
{
    fr_mailbox_submit(watcher->mailbox, fr_message_create(FR_NOBODY, method, params));
}

/* The run goes on to its end without its window, but is then no longer held for it. */
static void viewer_ended(const fr_watcher *watcher, int how)
{
    fr_bulletin bulletin;
    fr_mailbox_read(watcher->mailbox, &bulletin);
    fr_bulletin_release(&bulletin);
    const bool closed = WIFEXITED(how) && WEXITSTATUS(how) == 0;
    const bool never_started = !closed && watcher->viewer_starts_run && bulletin.row[FR_STEP_COLUMN] == 0;
    if (bulletin.state == FR_RUNNING || bulletin.state == FR_PAUSED)
        fprintf(stderr, "\nThe window is gone, and the run %s. 'fluxrope view' opens it again; Ctrl-C stops the run.\n",
                bulletin.state == FR_RUNNING || never_started ? "goes on" : "stays paused");

    submit(watcher, "hold", json_pack("{sb}", "hold", false));
    if (never_started)
        submit(watcher, "resume", NULL);
}

static void *watch(void *context)
{
    fr_watcher *watcher = context;
    const sigset_t set = watched();
    double first_stop = 0;
    int signal = 0;
    while (sigwait(&set, &signal) == 0 && !watcher->stopping) {
        int how = 0;
        if (signal == SIGCHLD) {
            if (watcher->viewer && waitpid(watcher->viewer, &how, WNOHANG) == watcher->viewer)
                viewer_ended(watcher, how);
        } else if (signal == SIGUSR1) {
            submit(watcher, "checkpoint", NULL);
        } else if (first_stop == 0) {
            first_stop = fr_now();
            submit(watcher, "quit", NULL);
        } else if (signal == SIGINT && fr_now() > first_stop + 1) {
            /* A second Ctrl-C ends the process at once. Within a second, it is the first one come by two routes. */
            _exit(128 + signal);
        }
    }
    return NULL;
}

fr_status fr_watcher_start(fr_watcher *watcher, fr_error *err)
{
    const int cause = pthread_create(&watcher->thread, NULL, watch, watcher);
    return cause ? fr_thread_failed(cause, err) : FR_OK;
}

void fr_watcher_stop(fr_watcher *watcher)
{
    watcher->stopping = true;
    pthread_kill(watcher->thread, SIGCHLD);
    pthread_join(watcher->thread, NULL);
}

static void *watch_for_leave(void *leaving)
{
    enum { GRACE_SECONDS = 5 };
    const sigset_t set = watched();
    int signal = SIGCHLD;
    while (signal == SIGCHLD || signal == SIGUSR1)
        sigwait(&set, &signal);
    *(atomic_bool *)leaving = true;
    sleep(GRACE_SECONDS);
    _exit(128 + signal);
}

fr_status fr_watch_for_leave(atomic_bool *leaving, fr_error *err)
{
    pthread_t thread;
    const int cause = pthread_create(&thread, NULL, watch_for_leave, leaving);
    if (cause)
        return fr_thread_failed(cause, err);
    pthread_detach(thread);
    return FR_OK;
}
