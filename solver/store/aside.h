/* Output that a run leaves behind is set aside, and not removed. An abandoned branch goes to branches/N. What a killed
 * run wrote after its checkpoint goes to interrupted/N, until the run has written it again.
 *
 * Such a folder is filled under a draft's name, N.part, and renamed when whole. Filling it can be taken up again after
 * a kill at any point. */
#ifndef FR_STORE_ASIDE_H
#define FR_STORE_ASIDE_H

#include "store/journal.h"
#include "store/series.h"

/* Where an abandoned branch is kept. */
fr_path fr_branch_folder(const char *folder, int branch);

/* Starts the draft of a branch with its history and, unless NULL, its journal. Nothing moves yet. */
FR_MUST_CHECK fr_status fr_aside_draft_branch(const char *folder, int branch, const fr_history *history,
                                              const fr_journal *journal, fr_error *err);
/* Takes back such a draft, if there is one. */
void fr_aside_drop_draft(const char *folder, int branch);
/* If the branch has a draft, moves into it the field files that the series does not list, and what pipelines wrote
 * after a step. */
FR_MUST_CHECK fr_status fr_aside_finish_branch(const fr_series *series, int branch, long step, fr_error *err);

/* For a run that resumes at a step of a branch: sets aside all later output, if there is any. With `keeps_journal`, a
 * copy of the journal's file goes too. */
FR_MUST_CHECK fr_status fr_aside_interrupted(const fr_series *series, int branch, long step, bool keeps_journal,
                                             fr_error *err);
/* Keeps a journal whose script is about to be dropped, in a new folder, whose path it gives. */
FR_MUST_CHECK fr_status fr_aside_journal(const char *folder, const fr_journal *journal, fr_path *kept, fr_error *err);
/* Removes each folder of interrupted output all of whose files the run has written again, with the same bytes. */
void fr_aside_prune(const char *folder);

#endif
