#include "sim/sim_private.h"

#include "base/hash.h"
#include "base/text.h"
#include "store/row_file.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

size_t fr_sim_snapshot_bytes(const fr_sim *sim)
{
    const fr_domain *domain = sim->domain;
    return (size_t)fr_clock_time_levels(&domain->stepper.clock) * domain->largest_state * sizeof(double);
}

void fr_snapshot_destroy(fr_snapshot **snapshot)
{
    if (!*snapshot)
        return;
    fr_buffers_free(&(*snapshot)->buffers);
    fr_forest_destroy(&(*snapshot)->state.mesh.forest);
    free(*snapshot);
    *snapshot = NULL;
}

/* Snapshots leave half of a GPU free, for a method that the run may yet turn to. The rest go to the host. */
static fr_status make_room(fr_backend *backend, size_t values, fr_snapshot **out, fr_error *err)
{
    fr_snapshot *snapshot = *out = calloc(1, sizeof *snapshot);
    if (!snapshot)
        return FR_NO_MEMORY(err);
    snapshot->values = values;
    snapshot->buffers.backend = backend;

    const bool is_spare = !backend->is_gpu || backend->bytes_held + values * sizeof(double) <= backend->capacity / 2;
    if (is_spare)
        snapshot->arrays = FR_BUFFER(&snapshot->buffers, double, values);
    snapshot->is_on_host = backend->is_gpu && !snapshot->arrays;
    if (snapshot->is_on_host) {
        fr_buffers_free(&snapshot->buffers); /* forgets a refusal */
        snapshot->arrays = fr_buffers_add_in(&snapshot->buffers, FR_PINNED_MEMORY, values, sizeof(double));
    }
    return fr_buffers_check(&snapshot->buffers, err);
}

static fr_status capture(const fr_sim *sim, fr_snapshot **out, fr_error *err)
{
    const fr_domain *domain = sim->domain;
    const int time_levels = fr_clock_time_levels(&domain->stepper.clock);
    const size_t size = domain->space.size;
    if (!*out || (*out)->values != time_levels * size) {
        fr_snapshot_destroy(out);
        FR_TRY(make_room(sim->backend, time_levels * size, out, err));
    }

    fr_snapshot *snapshot = *out;
    fr_forest_destroy(&snapshot->state.mesh.forest);
    snapshot->state = fr_sim_step_state(sim);
    snapshot->state.mesh.forest = fr_forest_retain(domain->record.forest);
    snapshot->bytes = fr_sim_snapshot_bytes(sim);
    for (int age = 0; age < time_levels; age++) {
        double *kept = snapshot->arrays + age * size;
        const double *own = domain->stepper.time_level[age];
        if (snapshot->is_on_host)
            FR_TRY(fr_backend_read(sim->backend, kept, own, size * sizeof *own, err));
        else
            fr_backend_copy(sim->backend, kept, own, size * sizeof *own);
    }
    return FR_OK;
}

fr_status fr_sim_capture(fr_sim *sim, fr_snapshot **snapshot, fr_error *err)
{
    FR_PHASE(sim->backend, "snapshot");
    const fr_status status = fr_ranks_agree(&sim->backend->ranks, capture(sim, snapshot, err), err);
    if (status != FR_OK)
        fr_snapshot_destroy(snapshot);
    return status;
}

static fr_status provide_time_levels(fr_domain *domain, const fr_clock *clock, fr_error *err)
{
    for (int age = 0; age < fr_clock_time_levels(clock); age++)
        FR_TRY(fr_stepper_provide_time_level(&domain->stepper, age, err));
    return FR_OK;
}

/* The one way back, whether `put_arrays` has them from memory or from a file. */
static fr_status restore(fr_sim *sim, const fr_step_state *state,
                         fr_status (*put_arrays)(fr_domain *domain, int time_levels, const void *source, fr_error *err),
                         const void *source, fr_error *err)
{
    fr_domain *domain = NULL;
    FR_TRY(fr_sim_begin_on(sim, state->mesh, &domain, err));
    fr_status status = fr_ranks_agree(&sim->backend->ranks, provide_time_levels(domain, &state->clock, err), err);
    if (status == FR_OK)
        status = put_arrays(domain, fr_clock_time_levels(&state->clock), source, err);
    return fr_sim_conclude(sim, domain, state, status, err);
}

static fr_status copy_arrays(fr_domain *domain, int time_levels, const void *source, fr_error *err)
{
    const fr_snapshot *snapshot = source;
    const size_t size = domain->space.size;
    assert(snapshot->values == time_levels * size);
    for (int age = 0; age < time_levels; age++) {
        const double *kept = snapshot->arrays + age * size;
        if (snapshot->is_on_host)
            fr_backend_write(domain->backend, domain->stepper.time_level[age], kept, size * sizeof *kept);
        else
            fr_backend_copy(domain->backend, domain->stepper.time_level[age], kept, size * sizeof *kept);
    }
    return fr_backend_check(domain->backend, err);
}

fr_status fr_sim_restore(fr_sim *sim, const fr_snapshot *snapshot, fr_error *err)
{
    return restore(sim, &snapshot->state, copy_arrays, snapshot, err);
}

double fr_sim_count_rows(const fr_sim *sim, const fr_step_state *state)
{
    const fr_domain *domain = sim->domain;
    const double halvings = (double)sim->params.box.dim * (state->mesh.refinements - domain->record.refinements);
    const int slices = fr_clock_time_levels(&state->clock) * domain->space.args.grid.coefficients;
    const double roots = (double)domain->part.mesh->root_cells * pow(2, halvings);
    return slices * (state->mesh.forest ? state->mesh.forest->count : roots);
}

static fr_status check_finite(const double *values, size_t count, const fr_row_file *file, fr_error *err)
{
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return FR_FAIL(err, FR_ERR_INPUT, "%s does not agree with the case that it holds",
                           file->file.path.text[0] ? file->file.path.text : "the checkpoint");
    return FR_OK;
}

static fr_status move_slice(fr_domain *domain, int slice, const fr_row_file *file, int64_t offset, double *rows,
                            fr_error *err)
{
    const fr_space *space = &domain->space;
    const int vars = space->args.vars, coefficients = space->args.grid.coefficients;
    double *array = fr_space_slice(space, domain->stepper.time_level[slice / coefficients], slice % coefficients);
    const int64_t bytes = domain->part.mesh->global_cells * vars * (int64_t)sizeof *rows;
    const fr_row_array in_file = {.offset = offset + slice * bytes, .width = vars};

    if (file->file.use != FR_TO_READ) {
        FR_TRY(fr_layout_read(&space->layout, rows, array, vars, err));
        return fr_row_file_move(file, in_file, rows, err);
    }
    FR_TRY(fr_row_file_move(file, in_file, rows, err));
    FR_TRY(check_finite(rows, (size_t)domain->part.count * vars, file, err));
    return fr_layout_write(&space->layout, array, rows, vars, err);
}

static double *new_rows(const fr_domain *domain)
{
    return malloc((size_t)domain->part.count * domain->space.args.vars * sizeof(double));
}

static fr_status move_arrays(fr_domain *domain, int time_levels, fr_file_place place, fr_file_use use, fr_error *err)
{
    fr_ranks_broadcast(domain->part.ranks, &place.offset, sizeof place.offset);
    fr_row_file file;
    fr_status status = fr_row_file_open(&file, &domain->part, place.path, use, err);
    double *rows = new_rows(domain);
    if (status == FR_OK && !rows)
        status = FR_NO_MEMORY(err);

    for (int slice = 0; status == FR_OK && slice < time_levels * domain->space.args.grid.coefficients; slice++)
        status = move_slice(domain, slice, &file, place.offset, rows, err);
    free(rows);
    return fr_row_file_close(&file, status, err);
}

fr_status fr_sim_save(fr_sim *sim, fr_file_place place, fr_error *err)
{
    const int time_levels = fr_clock_time_levels(&sim->domain->stepper.clock);
    return move_arrays(sim->domain, time_levels, place, FR_TO_WRITE_DURABLY, err);
}

static fr_status read_arrays(fr_domain *domain, int time_levels, const void *place, fr_error *err)
{
    return move_arrays(domain, time_levels, *(const fr_file_place *)place, FR_TO_READ, err);
}

fr_status fr_sim_load(fr_sim *sim, const fr_step_state *state, fr_file_place place, fr_error *err)
{
    return restore(sim, state, read_arrays, &place, err);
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

static fr_status hash_slice(const fr_domain *domain, int slice, running_hash *running, double *rows, fr_error *err)
{
    const fr_space *space = &domain->space;
    const double *array = fr_space_slice(space, domain->stepper.time_level[0], slice);
    FR_TRY(fr_layout_read(&space->layout, rows, array, space->args.vars, err));
    return fr_part_gather(&domain->part, rows, space->args.vars, &(fr_row_visitor){hash_rows, running}, err);
}

fr_status fr_sim_hash(fr_sim *sim, fr_state_hash *hash, fr_error *err)
{
    running_hash running = {.vars = (size_t)sim->c->model.vars};
    double *rows = new_rows(sim->domain);
    fr_status status = rows ? FR_OK : FR_NO_MEMORY(err);
    for (int slice = 0; status == FR_OK && slice < sim->domain->space.args.grid.coefficients; slice++)
        status = hash_slice(sim->domain, slice, &running, rows, err);
    free(rows);

    FR_TRY(fr_ranks_agree(&sim->backend->ranks, status, err));
    fr_format(hash->text, sizeof hash->text, "%016" PRIx64, running.value);
    return FR_OK;
}
