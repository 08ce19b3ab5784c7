/* One branch of a run, as its output folder has it. Nothing in the folder is changed, and the run may still be up. */
#ifndef FR_ARCHIVE_STORED_RUN_H
#define FR_ARCHIVE_STORED_RUN_H

#include "base/list.h"
#include "sim/sim.h"
#include "store/history.h"

enum { FR_NEWEST_BRANCH = -1 };

typedef struct {
    fr_table table;
    char header[FR_MAX_COLUMNS * FR_NAME_SIZE];
    const char *names[FR_MAX_COLUMNS]; /* in the header */
    int count;
} fr_stored_history;

/* A step that has a field file. */
typedef struct {
    long step;
    double time;
    int branch; /* in whose folder that file is */
} fr_stored_step;

/* It must not move. */
typedef struct {
    fr_path folder;
    int wanted_branch; /* or FR_NEWEST_BRANCH */
    fr_loaded_case loaded;

    json_t *entries; /* the journal's commands that have been given */
    int branch, newest_branch;
    fr_stored_history history;
    FR_LIST_OF(fr_stored_step) steps; /* in order, and never empty */
} fr_stored_run;

/* `path` is an output folder, or one of those in its `branches`. Close the run after a failure too. */
FR_MUST_CHECK fr_status fr_stored_run_open(fr_stored_run *run, const char *path, fr_error *err);
void fr_stored_run_close(fr_stored_run *run);
/* Reads the folder again. After a failure the run is as it was. */
FR_MUST_CHECK fr_status fr_stored_run_read(fr_stored_run *run, int wanted_branch, fr_error *err);

fr_path fr_stored_file(const fr_stored_run *run, const fr_stored_step *step);
/* The index of the last stored step that is no later than a time, or 0. */
size_t fr_stored_step_by(const fr_stored_run *run, double time);
/* The case's parameters, as steered before a step. */
fr_params fr_stored_params(const fr_stored_run *run, long step);
/* A new list of the branch's edits, those of the schedule included. */
json_t *fr_stored_edits(const fr_stored_run *run);
/* Of any branch. Free its table after a failure too. */
FR_MUST_CHECK fr_status fr_stored_history_read(const fr_stored_run *run, int branch, fr_stored_history *history,
                                               fr_error *err);

#endif
