#include "run/timeline.h"

#include "store/journal.h"

#include <assert.h>
#include <math.h>

/* A snapshot costs about a tenth of a step. */
enum { STEPS_APART = 16 };

void fr_timeline_init(fr_timeline *timeline, fr_backend *backend)
{
    double negated = -(double)backend->capacity;
    fr_ranks_allreduce(&backend->ranks, &negated, 0, 1);
    *timeline = (fr_timeline){.capacity = -negated};
}

size_t fr_timeline_bytes(const fr_timeline *timeline)
{
    size_t bytes = 0;
    for (int i = 0; i < timeline->count; i++)
        bytes += timeline->snapshots[i]->bytes;
    return bytes;
}

/* Before the first snapshot comes the case's initial state. */
static long step_of(const fr_timeline *timeline, int index)
{
    return index < 0 ? 0 : timeline->snapshots[index]->state.clock.step;
}

/* Takes out the one whose loss leaves the smallest gap for its age, so that gaps grow in proportion to age. */
static fr_snapshot *thin(fr_timeline *timeline, long now)
{
    assert(timeline->count > 0);
    int victim = 0;
    double smallest = INFINITY;
    for (int i = 0; i < timeline->count; i++) {
        const long next = i + 1 < timeline->count ? step_of(timeline, i + 1) : now;
        const long gap = next - step_of(timeline, i - 1);
        const double loss = (double)gap / (double)(now - step_of(timeline, i) + STEPS_APART);
        if (loss < smallest) {
            victim = i;
            smallest = loss;
        }
    }

    fr_snapshot *taken = timeline->snapshots[victim];
    timeline->count--;
    for (int i = victim; i < timeline->count; i++)
        timeline->snapshots[i] = timeline->snapshots[i + 1];
    return taken;
}

/* A GPU's cases are large, so there `auto` is room for a few snapshots, as far as that is a small part of its memory.
 */
static double budget_of(const fr_timeline *timeline, const fr_sim *sim)
{
    const double usual = 256e6, fewest = 8;
    const double megabytes = fr_sim_params(sim)->rewind_memory;
    if (!isnan(megabytes))
        return 1e6 * megabytes;
    return fmax(usual, fmin(fewest * (double)fr_sim_snapshot_bytes(sim), timeline->capacity / 8));
}

void fr_timeline_note(fr_timeline *timeline, fr_sim *sim)
{
    const long now = fr_sim_clock(sim)->step;
    const double budget = budget_of(timeline, sim), bytes = (double)fr_sim_snapshot_bytes(sim);
    const bool is_due = now % STEPS_APART == 0 && bytes <= budget;
    const double room = is_due ? budget - bytes : budget;

    fr_snapshot *spare = NULL;
    while ((double)fr_timeline_bytes(timeline) > room || timeline->count + is_due > FR_MAX_SNAPSHOTS) {
        fr_snapshot_destroy(&spare);
        spare = thin(timeline, now);
    }

    fr_error no_room; /* a rewind then just takes longer */
    if (is_due && fr_sim_capture(sim, &spare, &no_room) == FR_OK)
        timeline->snapshots[timeline->count++] = spare;
    else
        fr_snapshot_destroy(&spare);
}

void fr_timeline_cut(fr_timeline *timeline, long step)
{
    while (timeline->count && step_of(timeline, timeline->count - 1) > step)
        fr_snapshot_destroy(&timeline->snapshots[--timeline->count]);
}

static fr_status catch_up(fr_sim *sim, long step, const json_t *edits, fr_error *err)
{
    size_t next = 0;
    while (fr_sim_clock(sim)->step < step) {
        const long here = fr_sim_clock(sim)->step;
        for (; next < json_array_size(edits) && fr_entry_step(json_array_get(edits, next)) <= here; next++) {
            const json_t *edit = json_array_get(edits, next);
            const char *method = json_string_value(json_object_get(edit, "method"));
            if (fr_entry_step(edit) == here)
                FR_TRY(fr_sim_edit(sim, method, json_object_get(edit, "params"), err));
        }

        if (fr_ranks_ask_interrupted(&fr_sim_backend(sim)->ranks))
            return FR_FAIL(err, FR_ERR_INTERRUPTED, "a pause cut the rewind short");
        FR_TRY(fr_sim_step(sim, err));
    }
    return FR_OK;
}

static fr_status go(const fr_timeline *timeline, fr_sim *sim, long step, const json_t *edits, bool unedited,
                    fr_error *err)
{
    int nearest = timeline->count - 1;
    while (step_of(timeline, nearest) > step)
        nearest--;

    const long here = fr_sim_clock(sim)->step;
    const bool is_on_the_way = unedited && step_of(timeline, nearest) <= here && here <= step;
    if (!is_on_the_way && nearest < 0)
        FR_TRY(fr_sim_restart(sim, err));
    else if (!is_on_the_way)
        FR_TRY(fr_sim_restore(sim, timeline->snapshots[nearest], err));
    return catch_up(sim, step, edits, err);
}

fr_status fr_timeline_go(const fr_timeline *timeline, fr_sim *sim, long step, const json_t *edits, bool unedited,
                         fr_error *err)
{
    fr_snapshot *origin = NULL;
    FR_TRY(fr_sim_capture(sim, &origin, err));
    const fr_status status = go(timeline, sim, step, edits, unedited, err);
    fr_sim_set_passive(sim, &origin->state.params);

    fr_error second;
    if (status != FR_OK && fr_sim_restore(sim, origin, &second) != FR_OK)
        *err = second;
    fr_snapshot_destroy(&origin);
    return status;
}
