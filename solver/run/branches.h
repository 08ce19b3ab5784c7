/* What a journal tells of a run's branches. Each one forks from the one before it, and has all its steps up to there.
 */
#ifndef FR_RUN_BRANCHES_H
#define FR_RUN_BRANCHES_H

#include "case/problem.h"

/* A new list of the edits that make a branch what it is, in order. */
json_t *fr_branch_edits(const json_t *entries, int branch);
/* Likewise, without the schedule's and those that cannot change the state. */
json_t *fr_branch_steering(const json_t *entries, int branch, const fr_problem *problem);
/* The last step that two branches have in common. `older` is the lower number. */
long fr_branches_part_at(const json_t *entries, int older, int newer);
/* Of one that has been abandoned. */
long fr_branch_last_step(const json_t *entries, int branch);
/* The answer to `branches`, given the end of the newest one. */
json_t *fr_branches_describe(const json_t *entries, const fr_problem *problem, long last_step, double last_time);

#endif
