/* The `catalyst` method: each pipeline that a client adds runs in a `fluxrope insitu` of its own, a child of the run.
 */
#ifndef FR_CONTROL_PIPELINE_PROCS_H
#define FR_CONTROL_PIPELINE_PROCS_H

#include "catalyst/pipelines.h"
#include "run/run.h"

#include <sys/types.h>

typedef struct {
    fr_path script;
    pid_t process; /* 0 once it has ended */
    int how;       /* its wait status */
    bool every_step, dropped;
    double timeout, kill_at;
} fr_helper;

typedef struct {
    fr_helper list[FR_MAX_SCRIPTS];
    int count;
    const char *installation; /* of ParaView, or NULL */
    /* Takes over the run's end of a new helper's connection; false if there is no room for it. */
    bool (*adopt)(void *context, int socket, const fr_helper *helper);
    void *context;
} fr_helpers;

FR_MUST_CHECK fr_status fr_helpers_command(fr_helpers *helpers, fr_message *message);
/* Collects those that have ended, and tells the run of a crash. Returns when to call again. */
double fr_helpers_tend(fr_helpers *helpers, fr_mailbox *mailbox);
/* Once their connections are closed: gives them a moment to finish their files, then ends them. */
void fr_helpers_finish(fr_helpers *helpers);

#endif
