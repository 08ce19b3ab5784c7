/* All that a simulation is at one step, its mesh included: the step's state, and the arrays of the time levels. A
 * rewind keeps the arrays in the back end, and a checkpoint has the ranks write them to a file. Calls that can fail are
 * collective. */
#ifndef FR_SIM_SNAPSHOT_H
#define FR_SIM_SNAPSHOT_H

#include "mesh/rows.h"
#include "sim/sim.h"

typedef struct {
    fr_clock clock;
    fr_params params;
    fr_step_report last_step;
    fr_mesh_record mesh;
} fr_step_state;

/* Its forest is the domain's, and lasts as long. */
fr_step_state fr_sim_step_state(const fr_sim *sim);
/* A new object, whose members a checkpoint's record has; NULL if there is no memory. */
json_t *fr_step_state_pack(const fr_step_state *state);
/* From such a record, of this problem. Returns false if it is not one. The caller owns its forest. */
bool fr_step_state_unpack(json_t *record, const fr_problem *problem, fr_step_state *state);

/* The arrays are in the back end's layout, which is the same whenever a record's mesh is built. */
typedef struct {
    fr_step_state state;
    size_t bytes; /* on the rank that has most */
    double *arrays;
    size_t values;
    bool is_on_host; /* rather than on a GPU, which had no room to spare */
    fr_buffers buffers;
} fr_snapshot;

/* The `bytes` that one of the present state would have. */
size_t fr_sim_snapshot_bytes(const fr_sim *sim);
/* *snapshot is NULL, or an old one whose memory may serve again. The caller owns it; it is NULL after a failure. */
FR_MUST_CHECK fr_status fr_sim_capture(fr_sim *sim, fr_snapshot **snapshot, fr_error *err);
FR_MUST_CHECK fr_status fr_sim_restore(fr_sim *sim, const fr_snapshot *snapshot, fr_error *err);
void fr_snapshot_destroy(fr_snapshot **snapshot);

/* In a file, the arrays are slices of conserved variables, with a row for each cell of the whole mesh: each time
 * level's means, then any slopes. This counts the rows that go with a step's state, whose mesh need not exist yet. */
double fr_sim_count_rows(const fr_sim *sim, const fr_step_state *state);
/* Where those rows start. Only the first rank's counts. */
typedef struct {
    const char *path;
    int64_t offset;
} fr_file_place;

FR_MUST_CHECK fr_status fr_sim_save(fr_sim *sim, fr_file_place place, fr_error *err);
/* Refuses values that are not finite. After a failure the simulation is good only to be destroyed. */
FR_MUST_CHECK fr_status fr_sim_load(fr_sim *sim, const fr_step_state *state, fr_file_place place, fr_error *err);

typedef struct {
    char text[17];
} fr_state_hash;
/* Gives the first rank a hash of the newest time level's rows, so it does not depend on the layout. */
FR_MUST_CHECK fr_status fr_sim_hash(fr_sim *sim, fr_state_hash *hash, fr_error *err);

#endif
