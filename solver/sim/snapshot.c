/* A simulation's levels as a whole: kept for later, or moved to and from the first rank. */
#include "sim/crew.h"

#include "base/hash.h"
#include "base/text.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct {
    int slice;
    bool reading;
} transfer;

static fr_status transfer_slice(fr_sim *sim, const void *order, void *visitor, fr_error *err)
{
    const transfer *t = order;
    const int vars = sim->c->model.vars, coefficients = sim->space.args.grid.coefficients;
    FR_TRY(fr_stepper_provide_time_level(&sim->stepper, t->slice / coefficients, err));
    double *time_level =
        fr_space_slice(&sim->space, sim->stepper.time_level[t->slice / coefficients], t->slice % coefficients);
    double *rows = malloc((size_t)sim->part.count * vars * sizeof *rows);
    fr_status status = rows ? FR_OK : FR_NO_MEMORY(err);
    if (status == FR_OK && t->reading)
        status = fr_layout_read(&sim->space.layout, rows, time_level, vars, err);
    if (status == FR_OK)
        status = (t->reading ? fr_part_gather : fr_part_scatter)(&sim->part, rows, vars, visitor, err);
    if (status == FR_OK && !t->reading)
        status = fr_layout_write(&sim->space.layout, time_level, rows, vars, err);
    free(rows);
    return status;
}

fr_status fr_sim_read_slice(fr_sim *sim, int slice, fr_row_visitor taker, fr_error *err)
{
    return fr_crew_do(sim, transfer_slice, &(transfer){slice, true}, sizeof(transfer), &taker, err);
}

fr_status fr_sim_write_slice(fr_sim *sim, int slice, fr_row_visitor giver, fr_error *err)
{
    return fr_crew_do(sim, transfer_slice, &(transfer){slice, false}, sizeof(transfer), &giver, err);
}

typedef struct {
    uint64_t value;
    size_t vars;
} running_hash;

static fr_status hash_rows(void *context, fr_global first, int count, double *rows, fr_error *err)
{
    (void)first, (void)err;
    running_hash *hash = context;
    hash->value = fr_hash_doubles(hash->value, rows, (size_t)count * hash->vars);
    return FR_OK;
}

fr_status fr_sim_hash(fr_sim *sim, fr_state_hash *hash, fr_error *err)
{
    running_hash running = {0, (size_t)sim->c->model.vars};
    for (int k = 0; k < sim->space.args.grid.coefficients; k++)
        FR_TRY(fr_sim_read_slice(sim, k, (fr_row_visitor){hash_rows, &running}, err));
    fr_format(hash->text, sizeof hash->text, "%016" PRIx64, running.value);
    return FR_OK;
}

size_t fr_sim_kept_bytes(const fr_sim *sim)
{
    return (size_t)fr_clock_time_levels(&sim->stepper.clock) * sim->space.size * sizeof(double);
}

static void copy_time_levels(fr_sim *sim, const fr_kept *kept, bool keeping)
{
    const size_t bytes = sim->space.size * sizeof(double);
    for (int age = 0; age < fr_clock_time_levels(&kept->step_state.clock); age++) {
        double *own = sim->stepper.time_level[age], *copy = kept->time_levels + age * sim->space.size;
        fr_error sticks;
        if (!kept->is_on_host)
            fr_backend_copy(sim->backend, keeping ? copy : own, keeping ? own : copy, bytes);
        else if (!keeping)
            fr_backend_write(sim->backend, own, copy, bytes);
        else if (fr_backend_read(sim->backend, copy, own, bytes, &sticks) != FR_OK)
            return;
    }
}

/* Snapshots leave half of a GPU free, for a method that the run may yet turn to. The rest go to the host. */
static void make_room(fr_sim *sim, fr_kept *kept)
{
    const fr_backend *backend = sim->backend;
    kept->room = fr_clock_time_levels(&sim->stepper.clock);
    const size_t count = kept->room * sim->space.size;

    const bool is_spare = !backend->is_gpu || backend->bytes_held + count * sizeof(double) <= backend->capacity / 2;
    kept->time_levels = is_spare ? FR_BUFFER(&kept->buffers, double, count) : NULL;
    kept->is_on_host = backend->is_gpu && !kept->time_levels;
    if (!kept->is_on_host)
        return;

    fr_buffers_free(&kept->buffers); /* forgets a refusal */
    kept->time_levels = fr_buffers_add_in(&kept->buffers, FR_PINNED_MEMORY, count, sizeof(double));
}

static fr_status drop(fr_sim *sim, const void *slot, void *own, fr_error *err)
{
    (void)own, (void)err;
    fr_kept *kept = &sim->kept[*(const int *)slot];
    fr_buffers_free(&kept->buffers);
    kept->time_levels = NULL;
    return FR_OK;
}

static fr_status keep(fr_sim *sim, const void *slot, void *own, fr_error *err)
{
    (void)own;
    fr_kept *kept = &sim->kept[*(const int *)slot];
    kept->buffers.backend = sim->backend;
    if (!kept->time_levels || kept->room != fr_clock_time_levels(&sim->stepper.clock)) {
        fr_buffers_free(&kept->buffers);
        make_room(sim, kept);
    }
    FR_TRY(fr_buffers_check(&kept->buffers, err));
    kept->step_state = fr_sim_step_state(sim);
    copy_time_levels(sim, kept, true);
    return FR_OK;
}

static fr_status restore(fr_sim *sim, const void *slot, void *own, fr_error *err)
{
    (void)own;
    const fr_kept *kept = &sim->kept[*(const int *)slot];
    copy_time_levels(sim, kept, false);
    return fr_sim_adopt(sim, &kept->step_state, err);
}

fr_status fr_sim_keep(fr_sim *sim, int *slot, fr_error *err)
{
    for (int vacant = 0; *slot < 0 && vacant < FR_MAX_KEPT; vacant++)
        *slot = sim->kept[vacant].time_levels ? -1 : vacant;
    const fr_status status = fr_crew_do(sim, keep, slot, sizeof *slot, NULL, err);
    if (status != FR_OK)
        fr_sim_drop(sim, slot);
    return status;
}

fr_status fr_sim_restore(fr_sim *sim, int slot, fr_error *err)
{
    return fr_crew_do(sim, restore, &slot, sizeof slot, NULL, err);
}

void fr_sim_drop(fr_sim *sim, int *slot)
{
    fr_error never;
    if (*slot >= 0 && fr_crew_do(sim, drop, slot, sizeof *slot, NULL, &never) == FR_OK)
        *slot = -1;
}
