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
    size_t bytes = timeline->resumed ? timeline->resumed->bytes : 0;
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
    if (timeline->resumed && (double)timeline->resumed->bytes > budget)
        fr_snapshot_destroy(&timeline->resumed);
    const double taken = timeline->resumed ? (double)timeline->resumed->bytes : 0;
    const bool is_due = now % STEPS_APART == 0 && taken + bytes <= budget;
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

void fr_timeline_note_resumed(fr_timeline *timeline, fr_sim *sim, size_t edits_made)
{
    fr_error no_room;
    const bool fits = (double)fr_sim_snapshot_bytes(sim) <= budget_of(timeline, sim);
    if (fits && fr_sim_capture(sim, &timeline->resumed, &no_room) == FR_OK)
        timeline->resumed_edits = edits_made;
}

/* Whether the resumed state comes no later than the one just after a step. */
static bool is_resumed_by(const fr_timeline *timeline, long step)
{
    if (!timeline->resumed)
        return false;
    const long own = timeline->resumed->state.clock.step;
    return own < step || (own == step && !timeline->resumed_edits);
}

void fr_timeline_cut(fr_timeline *timeline, long step)
{
    while (timeline->count && step_of(timeline, timeline->count - 1) > step)
        fr_snapshot_destroy(&timeline->snapshots[--timeline->count]);
    if (!is_resumed_by(timeline, step))
        fr_snapshot_destroy(&timeline->resumed);
    fr_snapshot_destroy(&timeline->present);
}

static fr_status make_edit(fr_sim *sim, const json_t *edit, fr_error *err)
{
    return fr_sim_edit(sim, json_string_value(json_object_get(edit, "method")), json_object_get(edit, "params"), err);
}

/* The simulation has had the first `edits_made` of its own step's edits. */
static fr_status catch_up(fr_sim *sim, long step, const json_t *edits, size_t edits_made, fr_error *err)
{
    size_t next = 0;
    while (next < json_array_size(edits) && fr_entry_step(json_array_get(edits, next)) < fr_sim_clock(sim)->step)
        next++;
    next += edits_made;

    while (fr_sim_clock(sim)->step < step) {
        const long here = fr_sim_clock(sim)->step;
        for (; next < json_array_size(edits) && fr_entry_step(json_array_get(edits, next)) <= here; next++)
            FR_TRY(make_edit(sim, json_array_get(edits, next), err));

        if (fr_ranks_ask_interrupted(&fr_sim_backend(sim)->ranks))
            return FR_FAIL(err, FR_ERR_INTERRUPTED, "a pause cut the rewind short");
        FR_TRY(fr_sim_step(sim, err));
    }
    return FR_OK;
}

static fr_status go(const fr_timeline *timeline, fr_sim *sim, long step, const json_t *edits, fr_error *err)
{
    int nearest = timeline->count - 1;
    while (step_of(timeline, nearest) > step)
        nearest--;
    const fr_snapshot *start = nearest >= 0 ? timeline->snapshots[nearest] : NULL;
    size_t edits_made = 0;
    if (!start && is_resumed_by(timeline, step)) {
        start = timeline->resumed;
        edits_made = timeline->resumed_edits;
    }

    /* A state that an earlier rewind has reached has no edits of its own step, and may serve as well. */
    const long here = fr_sim_clock(sim)->step, from = start ? start->state.clock.step : -1;
    if (timeline->present && !timeline->is_astray && from < here && here <= step)
        return catch_up(sim, step, edits, 0, err);
    FR_TRY(start ? fr_sim_restore(sim, start, err) : fr_sim_restart(sim, err));
    return catch_up(sim, step, edits, edits_made, err);
}

/* `status` is that of what is being undone. */
static fr_status undo(fr_timeline *timeline, fr_sim *sim, const fr_snapshot *origin, fr_status status, fr_error *err)
{
    fr_error second;
    const fr_status restored = fr_sim_restore(sim, origin, &second);
    if (restored == FR_OK)
        return status;
    timeline->is_astray = true;
    *err = second;
    return restored;
}

fr_status fr_timeline_go(fr_timeline *timeline, fr_sim *sim, long step, const json_t *edits, fr_error *err)
{
    fr_snapshot *origin = NULL;
    FR_TRY(fr_sim_capture(sim, &origin, err));
    fr_status status = go(timeline, sim, step, edits, err);
    fr_sim_set_passive(sim, &origin->state.params);

    if (status == FR_OK)
        timeline->is_astray = false;
    else
        status = undo(timeline, sim, origin, status, err);

    if (!timeline->present && (status == FR_OK || timeline->is_astray))
        timeline->present = origin;
    else
        fr_snapshot_destroy(&origin);
    return status;
}

fr_status fr_timeline_return(fr_timeline *timeline, fr_sim *sim, fr_error *err)
{
    if (!timeline->present)
        return FR_OK;
    const fr_params passive = *fr_sim_params(sim);
    FR_TRY(fr_sim_restore(sim, timeline->present, err));
    fr_sim_set_passive(sim, &passive);
    fr_snapshot_destroy(&timeline->present);
    timeline->is_astray = false;
    return FR_OK;
}

static fr_status make_edits(fr_sim *sim, const json_t *edits, fr_error *err)
{
    for (size_t i = 0; i < json_array_size(edits); i++) {
        const json_t *edit = json_array_get(edits, i);
        const fr_status status = make_edit(sim, edit, err);
        if (status != FR_OK && (status != FR_ERR_INPUT || !json_object_get(edit, "scheduled")))
            return status;
    }
    return FR_OK;
}

fr_status fr_timeline_rehearse(fr_timeline *timeline, fr_sim *sim, const json_t *edits, fr_error *err)
{
    fr_snapshot *origin = NULL;
    fr_status status = fr_sim_capture(sim, &origin, err);
    if (status != FR_OK)
        return status == FR_ERR_MEMORY ? FR_OK : status;

    status = undo(timeline, sim, origin, make_edits(sim, edits, err), err);
    if (!timeline->present && timeline->is_astray)
        timeline->present = origin;
    else
        fr_snapshot_destroy(&origin);
    return status;
}
