/* One case's life in a process: its simulation, its output folder, its journal and its past. */
#ifndef FR_RUN_SESSION_H
#define FR_RUN_SESSION_H

#include "run/output.h"
#include "store/folder.h"
#include "store/journal.h"

typedef struct {
    fr_case_desc case_desc;
    fr_loaded_case *loaded; /* NULL, or empty, or that case, to be taken over */
    const char *out;        /* NULL for a new folder */
    const char *stem;       /* of that folder's name; NULL for out/CASE */
    fr_old_run old_run;
    const char *replay; /* NULL, or a run's folder, whose journal is to be followed */
} fr_session_desc;

typedef struct {
    fr_share share; /* the first rank's; its simulation is changed and observed only through fr_dispatch */
    double insitu_seconds;
    char *case_text; /* as it began */
    fr_folder folder;
    fr_output output;
    fr_journal journal;
    fr_warnings warnings;
    int branch;
    bool rewound;     /* the state is an earlier one of this branch; the branch ends there as soon as the run goes on */
    size_t scheduled; /* commands of the case's schedule that have been given */
    json_t *script;   /* entries of an earlier journal, still to be repeated at their steps */
    long script_end;  /* the step at which a replay stops, or -1 */
    fr_error notice;  /* about how it began, or empty */
} fr_session;

/* The caller owns *out, which is NULL after a failure. */
FR_MUST_CHECK fr_status fr_session_open(const fr_session_desc *desc, fr_backend *backend, fr_insitu *insitu,
                                        fr_session **out, fr_error *err);
void fr_session_close(fr_session **session);

/* Finds how many cells the session will have, before there is a back end; 0 if its checkpoint does not say. If that
 * takes loading the case, it is left in the description's `loaded`, which must not be NULL. */
FR_MUST_CHECK fr_status fr_session_count_cells(const fr_session_desc *desc, int *cells, fr_error *err);

/* The last step of the current branch. */
long fr_session_tip(const fr_session *session);
/* Logs a command at the branch's last step. Takes over `extra`, which may be NULL, as more members of the entry. */
FR_MUST_CHECK fr_status fr_session_log(fr_session *session, const char *method, const json_t *params, json_t *extra,
                                       fr_error *err);
/* `params` has a step or a time of the current branch, which may lie ahead of an earlier rewind. */
FR_MUST_CHECK fr_status fr_session_rewind(fr_session *session, const json_t *params, fr_error *err);
/* If the state is a rewound one, puts the rest of the branch aside and starts a new one from it. */
FR_MUST_CHECK fr_status fr_session_branch(fr_session *session, fr_error *err);
/* Writes the last fields, the checkpoint and the summary. It tries them all, and reports the first failure. */
FR_MUST_CHECK fr_status fr_session_conclude(fr_session *session, const fr_bulletin *bulletin, fr_error *err);

#endif
