/* Snapshots of a simulation, within a budget, and the way back to any earlier step. Every rank has one, and all make
 * the same choices. */
#ifndef FR_RUN_TIMELINE_H
#define FR_RUN_TIMELINE_H

#include "sim/snapshot.h"

enum { FR_MAX_SNAPSHOTS = 256 };

typedef struct {
    fr_snapshot *snapshots[FR_MAX_SNAPSHOTS]; /* oldest first */
    int count;
    /* The state that a resume read. Stepping from the start need not give its bits, so it is the last to be thinned. */
    fr_snapshot *resumed;
    size_t resumed_edits; /* of its own step, which it has had already */
    fr_snapshot *present; /* the branch's last state, edits and all, for as long as the run looks back */
    bool is_astray;       /* a failure has left the simulation in a state that is none of the run's */
    double capacity;      /* of the smallest GPU, or 0 */
} fr_timeline;

/* Collective, as are all that take the simulation. */
void fr_timeline_init(fr_timeline *timeline, fr_backend *backend);
/* Call it just after a step. Now and then it keeps the state; with no room, older ones are thinned out. */
void fr_timeline_note(fr_timeline *timeline, fr_sim *sim);
/* Call it just after a checkpoint has been loaded. */
void fr_timeline_note_resumed(fr_timeline *timeline, fr_sim *sim, size_t edits_made);
/* Ends the branch just after a step, and drops all that is later; with -1, everything. */
void fr_timeline_cut(fr_timeline *timeline, long step);
size_t fr_timeline_bytes(const fr_timeline *timeline);

/* Gives the simulation the state that it had just after a step, before any edit there, by stepping on from the nearest
 * snapshot with the journal's `edits`. Passive parameters keep their values. After a failure it is as it was. */
FR_MUST_CHECK fr_status fr_timeline_go(fr_timeline *timeline, fr_sim *sim, long step, const json_t *edits,
                                       fr_error *err);
/* Likewise to the state that it left to look back, if it has. */
FR_MUST_CHECK fr_status fr_timeline_return(fr_timeline *timeline, fr_sim *sim, fr_error *err);
/* Says whether a list of edits would be refused, and leaves the simulation as it was. One that is `scheduled` may be
 * refused as input. With no room for a snapshot, nothing is tried. */
FR_MUST_CHECK fr_status fr_timeline_rehearse(fr_timeline *timeline, fr_sim *sim, const json_t *edits, fr_error *err);

#endif
