/* Snapshots of a simulation, within a budget, and the way back to any earlier step. Every rank has one, and all make
 * the same choices. */
#ifndef FR_RUN_TIMELINE_H
#define FR_RUN_TIMELINE_H

#include "sim/snapshot.h"

enum { FR_MAX_SNAPSHOTS = 256 };

typedef struct {
    fr_snapshot *snapshots[FR_MAX_SNAPSHOTS]; /* oldest first */
    int count;
    double capacity; /* of the smallest GPU, or 0 */
} fr_timeline;

/* Collective. */
void fr_timeline_init(fr_timeline *timeline, fr_backend *backend);
/* Collective. Call it just after a step. Now and then it keeps the state; with no room, older ones are thinned out. */
void fr_timeline_note(fr_timeline *timeline, fr_sim *sim);
/* Drops the snapshots that are later than a step; with -1, all. */
void fr_timeline_cut(fr_timeline *timeline, long step);
size_t fr_timeline_bytes(const fr_timeline *timeline);

/* Collective. Gives the simulation the state that it had just after a step, before any edit there, by stepping on from
 * the nearest snapshot with the journal's `edits`. `unedited` says that its present state is such a one, and may serve
 * as well. Passive parameters keep their values. After a failure the simulation is as it was. */
FR_MUST_CHECK fr_status fr_timeline_go(const fr_timeline *timeline, fr_sim *sim, long step, const json_t *edits,
                                       bool unedited, fr_error *err);

#endif
