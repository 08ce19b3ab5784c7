/* Turns signals, and the end of the run's own viewer, into commands. Signals are blocked everywhere and taken by one
 * thread, so they keep working whatever handlers a library such as ParaView installs. */
#ifndef FR_CLI_WATCHER_H
#define FR_CLI_WATCHER_H

#include "run/mailbox.h"

#include <sys/types.h>

typedef struct {
    fr_mailbox *mailbox;
    pid_t viewer; /* or 0 */
    bool viewer_starts_run;
    pthread_t thread;
    atomic_bool stopping;
} fr_watcher;

/* Call it before any thread exists. */
void fr_block_signals(void);
FR_MUST_CHECK fr_status fr_watcher_start(fr_watcher *watcher, fr_error *err);
void fr_watcher_stop(fr_watcher *watcher);

/* For a process that is no run: a signal to stop sets *leaving, and ends the process if that has no effect. */
FR_MUST_CHECK fr_status fr_watch_for_leave(atomic_bool *leaving, fr_error *err);

#endif
