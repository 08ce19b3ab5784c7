#include "run/timeline.h"

#include "case/change.h"
#include "store/journal.h"

#include <math.h>
#include <string.h>

/* A snapshot costs about a tenth of a step. */
enum { STEPS_APART = 16 };

size_t fr_timeline_bytes(const fr_timeline *timeline, const fr_sim *sim)
{
    return (size_t)timeline->count * fr_sim_kept_bytes(sim);
}

static long step_of(const fr_timeline *timeline, const fr_sim *sim, int index)
{
    return index < 0 ? 0 : sim->kept[timeline->slots[index]].step_state.clock.step;
}

/* Takes out the one whose loss leaves the smallest gap for its age, so that gaps grow in proportion to age. */
static int thin(fr_timeline *timeline, const fr_sim *sim, long now)
{
    int victim = 0;
    double smallest = INFINITY;
    for (int i = 0; i < timeline->count; i++) {
        const long gap =
            (i + 1 < timeline->count ? step_of(timeline, sim, i + 1) : now) - step_of(timeline, sim, i - 1);
        const double loss = (double)gap / (double)(now - step_of(timeline, sim, i) + STEPS_APART);
        victim = loss < smallest ? i : victim;
        smallest = fmin(smallest, loss);
    }
    const int taken = timeline->slots[victim];
    memmove(&timeline->slots[victim], &timeline->slots[victim + 1],
            (size_t)(--timeline->count - victim) * sizeof taken);
    return taken;
}

/* A GPU's cases are large, so there `auto` is room for a few snapshots, as far as that is a small part of its memory.
 */
static double budget_of(const fr_sim *sim)
{
    const double usual = 256e6, fewest = 8;
    if (!isnan(sim->params.rewind_memory))
        return 1e6 * sim->params.rewind_memory;
    return fmax(usual, fmin(fewest * (double)fr_sim_kept_bytes(sim), (double)sim->backend->capacity / 8));
}

void fr_timeline_note(fr_timeline *timeline, fr_sim *sim)
{
    const long now = sim->stepper.clock.step;
    const int room = (int)fmin(FR_MAX_SNAPSHOTS, budget_of(sim) / (double)fr_sim_kept_bytes(sim));
    const bool due = now % STEPS_APART == 0 && room > 0;
    int spare = -1;
    while (timeline->count > room - due) {
        fr_sim_drop(sim, &spare);
        spare = thin(timeline, sim, now);
    }
    fr_error no_room; /* a rewind then just takes longer */
    if (due && fr_sim_keep(sim, &spare, &no_room) == FR_OK)
        timeline->slots[timeline->count++] = spare;
    else
        fr_sim_drop(sim, &spare);
}

void fr_timeline_cut(fr_timeline *timeline, fr_sim *sim, long step)
{
    while (timeline->count && step_of(timeline, sim, timeline->count - 1) > step)
        fr_sim_drop(sim, &timeline->slots[--timeline->count]);
}

static fr_status catch_up(fr_sim *sim, long step, const json_t *edits, fr_error *err)
{
    const fr_clock *clock = &sim->stepper.clock;
    for (size_t next = 0; clock->step < step;) {
        const json_t *edit = json_array_get(edits, next);
        if (!edit || fr_entry_step(edit) > clock->step) {
            const fr_ranks *ranks = &sim->backend->ranks;
            if (ranks->interrupts && ranks->interrupts(ranks->asker))
                return FR_FAIL(err, FR_ERR_INTERRUPTED, "a pause cut the rewind short");
            FR_TRY(fr_sim_step(sim, err));
            continue;
        }
        next++;
        if (fr_entry_step(edit) == clock->step)
            FR_TRY((fr_entry_is(edit, "set") ? fr_sim_set : fr_sim_perturb)(sim, json_object_get(edit, "params"), err));
    }
    return FR_OK;
}

fr_status fr_timeline_go(const fr_timeline *timeline, fr_sim *sim, long step, const json_t *edits, bool unedited,
                         fr_error *err)
{
    int nearest = timeline->count - 1;
    while (step_of(timeline, sim, nearest) > step)
        nearest--;
    const long here = sim->stepper.clock.step;
    int origin = -1;
    FR_TRY(fr_sim_keep(sim, &origin, err));
    fr_status status = FR_OK;
    if (!unedited || here > step || here < step_of(timeline, sim, nearest))
        status = nearest < 0 ? fr_sim_restart(sim, err) : fr_sim_restore(sim, timeline->slots[nearest], err);
    if (status == FR_OK)
        status = catch_up(sim, step, edits, err);
    fr_params_copy(&sim->params, &sim->kept[origin].step_state.params, false);
    fr_error second;
    if (status != FR_OK && fr_sim_restore(sim, origin, &second) != FR_OK)
        *err = second;
    fr_sim_drop(sim, &origin);
    return status;
}
