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
} fr_pipeline_proc;

typedef struct {
    fr_pipeline_proc list[FR_MAX_SCRIPTS];
    int count;
    const char *installation; /* of ParaView, or NULL */
    /* Takes over the run's end of a new process's connection; false if there is no room for it. */
    bool (*adopt)(void *context, int socket, const fr_pipeline_proc *proc);
    void *context;
} fr_pipeline_procs;

/* Lists a pipeline before there is a run, so that a bad one is refused before anything is written. */
FR_MUST_CHECK fr_status fr_pipeline_procs_order(fr_pipeline_procs *procs, const char *script, fr_error *err);
/* Starts those, once `adopt` is set. */
FR_MUST_CHECK fr_status fr_pipeline_procs_start_ordered(fr_pipeline_procs *procs, fr_error *err);
FR_MUST_CHECK fr_status fr_pipeline_procs_command(fr_pipeline_procs *procs, fr_message *message);
/* Collects those that have ended, and tells the run of a crash. Returns when to call again. */
double fr_pipeline_procs_tend(fr_pipeline_procs *procs, fr_mailbox *mailbox);
/* Once their connections are closed: gives them a moment to finish their files, then ends them. */
void fr_pipeline_procs_finish(fr_pipeline_procs *procs);

#endif
