#include "run/timeline.h"

#include "case/change.h"
#include "store/journal.h"

#include <math.h>
#include <string.h>

/* A snapshot costs about a tenth of a step. */
enum { STEPS_APART = 16 };

static size_t level_bytes(const fr_sim *sim)
{
    return sim->space.size * sizeof(double);
}

size_t fr_timeline_bytes(const fr_timeline *timeline, const fr_sim *sim)
{
    return (size_t)timeline->count * FR_LEVELS * level_bytes(sim);
}

/* Uses the snapshot's buffer if it has one. */
static fr_status take(fr_snapshot *snapshot, fr_sim *sim, fr_error *err)
{
    snapshot->buffers.backend = sim->backend;
    if (!snapshot->levels)
        snapshot->levels = FR_BUFFER(&snapshot->buffers, double, FR_LEVELS * sim->space.size);
    FR_TRY(fr_buffers_check(&snapshot->buffers, err));
    snapshot->moment = fr_sim_moment(sim);
    for (int age = 0; age < FR_LEVELS; age++)
        fr_backend_copy(sim->backend, snapshot->levels + age * sim->space.size, sim->stepper.level[age],
                        level_bytes(sim));
    return FR_OK;
}

static fr_status restore(const fr_snapshot *snapshot, fr_sim *sim, fr_error *err)
{
    for (int age = 0; age < FR_LEVELS; age++)
        fr_backend_copy(sim->backend, sim->stepper.level[age], snapshot->levels + age * sim->space.size,
                        level_bytes(sim));
    return fr_sim_adopt(sim, &snapshot->moment, err);
}

static long step_of(const fr_timeline *timeline, int index)
{
    return index < 0 ? 0 : timeline->snapshots[index].moment.clock.step;
}

/* Takes out the one whose loss leaves the smallest gap for its age, so that gaps grow in proportion to age. */
static fr_snapshot thin(fr_timeline *timeline, long now)
{
    int victim = 0;
    double smallest = INFINITY;
    for (int i = 0; i < timeline->count; i++) {
        const long gap = (i + 1 < timeline->count ? step_of(timeline, i + 1) : now) - step_of(timeline, i - 1);
        const double loss = (double)gap / (double)(now - step_of(timeline, i) + STEPS_APART);
        victim = loss < smallest ? i : victim;
        smallest = fmin(smallest, loss);
    }
    const fr_snapshot taken = timeline->snapshots[victim];
    memmove(&timeline->snapshots[victim], &timeline->snapshots[victim + 1],
            (size_t)(--timeline->count - victim) * sizeof taken);
    return taken;
}

void fr_timeline_note(fr_timeline *timeline, fr_sim *sim)
{
    const long now = sim->stepper.clock.step;
    const int room =
        (int)fmin(FR_MOST_SNAPSHOTS, 1e6 * sim->params.rewind_memory / (double)(FR_LEVELS * level_bytes(sim)));
    const bool due = now % STEPS_APART == 0 && room > 0;
    fr_snapshot spare = {0};
    while (timeline->count > room - due) {
        fr_buffers_free(&spare.buffers);
        spare = thin(timeline, now);
    }
    fr_error no_room; /* a rewind then just takes longer */
    if (due && take(&spare, sim, &no_room) == FR_OK)
        timeline->snapshots[timeline->count++] = spare;
    else
        fr_buffers_free(&spare.buffers);
}

void fr_timeline_cut(fr_timeline *timeline, long step)
{
    while (timeline->count && step_of(timeline, timeline->count - 1) > step)
        fr_buffers_free(&timeline->snapshots[--timeline->count].buffers);
}

static fr_status catch_up(fr_sim *sim, long step, const json_t *edits, fr_error *err)
{
    const fr_clock *clock = &sim->stepper.clock;
    for (size_t next = 0; clock->step < step;) {
        const json_t *edit = json_array_get(edits, next);
        if (!edit || fr_entry_step(edit) > clock->step) {
            if (sim->stepper.interrupt && atomic_load(sim->stepper.interrupt))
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
    while (step_of(timeline, nearest) > step)
        nearest--;
    const long here = sim->stepper.clock.step;
    fr_snapshot origin = {0};
    FR_TRY(take(&origin, sim, err));
    fr_status status = FR_OK;
    if (!unedited || here > step || here < step_of(timeline, nearest))
        status = nearest < 0 ? fr_sim_restart(sim, err) : restore(&timeline->snapshots[nearest], sim, err);
    if (status == FR_OK)
        status = catch_up(sim, step, edits, err);
    fr_params_copy(&sim->params, &origin.moment.params, false);
    fr_error second;
    if (status != FR_OK && restore(&origin, sim, &second) != FR_OK)
        *err = second;
    fr_buffers_free(&origin.buffers);
    return status;
}
