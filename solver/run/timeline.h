/* Snapshots of a simulation, within a budget, and the way back to any earlier step. */
#ifndef FR_RUN_TIMELINE_H
#define FR_RUN_TIMELINE_H

#include "sim/sim.h"

enum { FR_MAX_SNAPSHOTS = FR_MAX_KEPT - 1 }; /* a rewind needs one for the way back */

typedef struct {
    int slots[FR_MAX_SNAPSHOTS]; /* of the states that the simulation keeps, oldest first */
    int count;
} fr_timeline;

/* Call it just after a step. Now and then it keeps the state; with no room, older ones are thinned out. */
void fr_timeline_note(fr_timeline *timeline, fr_sim *sim);
/* Drops the snapshots that are later than a step. */
void fr_timeline_cut(fr_timeline *timeline, fr_sim *sim, long step);
size_t fr_timeline_bytes(const fr_timeline *timeline, const fr_sim *sim);

/* Gives the simulation the state that it had just after a step, before any edit there, by stepping on from the nearest
 * snapshot with the journal's `edits`. `unedited` says that its present state is such a one, and may serve as well.
 * Passive parameters keep their values. After a failure the simulation is as it was. */
FR_MUST_CHECK fr_status fr_timeline_go(const fr_timeline *timeline, fr_sim *sim, long step, const json_t *edits,
                                       bool unedited, fr_error *err);

#endif
