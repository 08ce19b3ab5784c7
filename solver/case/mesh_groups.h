/* What a case makes of the groups of its mesh's file. A condition for no group is refused later, with the boundaries.
 */
#ifndef FR_CASE_MESH_GROUPS_H
#define FR_CASE_MESH_GROUPS_H

#include "case/problem.h"

/* Notes which groups have a condition or are ignored, and cuts the baffles. */
FR_MUST_CHECK fr_status fr_problem_use_groups(const fr_problem *problem, fr_mesh *mesh, fr_error *err);
/* Refuses two conditions on one face of a finished mesh. A stored case, which an earlier release may have accepted,
 * gets a warning instead. */
FR_MUST_CHECK fr_status fr_problem_check_overlaps(const fr_problem *problem, fr_mesh *mesh, fr_error *err);

#endif
