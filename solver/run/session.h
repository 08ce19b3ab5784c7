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
    const char *stem;       /* of that folder's name; NULL for the case's name, in the parent */
    const char *parent;     /* NULL for "out" */
    fr_old_run old_run;
    const char *replay; /* NULL, or a run's folder, whose journal is to be followed */
} fr_session_desc;

typedef enum {
    FR_AFRESH,
    FR_AGAIN, /* from the beginning, as a run that died before its first checkpoint */
    FR_FROM_CHECKPOINT
} fr_origin;

typedef struct {
    fr_share share; /* the first rank's; its simulation is changed and observed only through fr_dispatch */
    double insitu_seconds;
    char *case_text;     /* as it began */
    json_t *assignments; /* the first command line's --set; NULL if an old checkpoint does not say */
    fr_origin origin;
    fr_folder folder;
    fr_output output;
    fr_journal journal;
    fr_warnings warnings;
    int branch;
    bool rewound;     /* the state is an earlier one of this branch; the branch ends there as soon as the run goes on */
    bool unsettled;   /* files of the last branch have still to be moved out of this one's way */
    bool odd_journal; /* the journal's file could not be followed, and is to be kept */
    size_t scheduled; /* commands of the case's schedule that have been given */
    size_t scheduled_at_tip; /* and, while it is rewound, those that had been */
    long script_end;         /* the step at which a replay stops, or -1 */
    fr_path replayed;        /* the folder of that run; or empty */
    fr_error notice;         /* about how it began, or empty */
} fr_session;

/* Each file calls only those above it. */

/* In session.c. */
void fr_session_close(fr_session **session);
/* The last step of the current branch. */
long fr_session_tip(const fr_session *session);
double fr_session_time_at(const fr_session *session, long step);
/* A new entry for the journal, at the branch's last step. Takes over `extra`, which may be NULL, as more members. */
json_t *fr_session_entry(const fr_session *session, const char *method, const json_t *params, json_t *extra);
/* Refuses to go on from, or to save, a state that is none of the run's. */
FR_MUST_CHECK fr_status fr_session_check_state(const fr_session *session, fr_error *err);
/* Makes the script of what the journal's file has beyond the session's own entries. */
FR_MUST_CHECK fr_status fr_session_follow_file(fr_session *session, fr_error *err);

/* In branch.c. `params` has a step or a time of the current branch, which may lie ahead of an earlier rewind. */
FR_MUST_CHECK fr_status fr_session_rewind(fr_session *session, const json_t *params, fr_error *err);
/* Whether the state that a rewind has reached has the numbers that the history has for its step. */
bool fr_session_matches_history(const fr_session *session);
/* If the state is a rewound one, starts a new branch from it, or else fails and changes nothing. Unless the rewind is
 * the script's own, the script ends with the old branch. */
FR_MUST_CHECK fr_status fr_session_branch(fr_session *session, bool is_scripted, fr_error *err);
/* Finishes moving the last branch's files, if that has failed. Call it before any more output. */
FR_MUST_CHECK fr_status fr_session_settle(fr_session *session, fr_error *err);

/* In conclude.c. Writes the last fields, the checkpoint and the summary. It tries them all, and reports the first
 * failure. */
FR_MUST_CHECK fr_status fr_session_conclude(fr_session *session, const fr_bulletin *bulletin, fr_error *err);

/* In open.c. Claims the folder and makes every check, but changes no file. The caller owns *out, which is NULL after a
 * failure. */
FR_MUST_CHECK fr_status fr_session_open(const fr_session_desc *desc, fr_backend *backend, fr_insitu *insitu,
                                        fr_session **out, fr_error *err);
/* Makes the folder's files those of the session that has been opened. */
FR_MUST_CHECK fr_status fr_session_start(fr_session *session, fr_error *err);
/* Finds how many cells the session will have, before there is a back end; 0 if its checkpoint does not say. If that
 * takes loading the case, it is left in the description's `loaded`, which must not be NULL. */
FR_MUST_CHECK fr_status fr_session_count_cells(const fr_session_desc *desc, int *cells, fr_error *err);

#endif
