#include "sim/sim_private.h"

#include "base/hash.h"
#include "base/text.h"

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

/* A visitor of all slices' rows, as one slice sees it. */
typedef struct {
    const fr_row_visitor *visitor;
    fr_global rows_before;
} slice_visitor;

static fr_status visit_slice(void *context, fr_global first, int count, double *rows, fr_error *err)
{
    const slice_visitor *slice = context;
    return slice->visitor->visit(slice->visitor->context, slice->rows_before + first, count, rows, err);
}

typedef enum { TO_VISITOR, FROM_VISITOR } direction;

static fr_status move_slice(fr_domain *domain, int slice, direction way, const fr_row_visitor *visitor, double *rows,
                            fr_error *err)
{
    const fr_space *space = &domain->space;
    const int vars = space->args.vars, coefficients = space->args.grid.coefficients;
    double *array = fr_space_slice(space, domain->stepper.time_level[slice / coefficients], slice % coefficients);
    slice_visitor shifted = {.visitor = visitor, .rows_before = slice * domain->part.mesh->global_cells};
    const fr_row_visitor of_slice = {.visit = visit_slice, .context = &shifted};

    if (way == TO_VISITOR) {
        FR_TRY(fr_layout_read(&space->layout, rows, array, vars, err));
        return fr_part_gather(&domain->part, rows, vars, &of_slice, err);
    }
    FR_TRY(fr_part_scatter(&domain->part, rows, vars, &of_slice, err));
    return fr_layout_write(&space->layout, array, rows, vars, err);
}

static fr_status move_arrays(fr_domain *domain, int time_levels, direction way, const fr_row_visitor *visitor,
                             fr_error *err)
{
    double *rows = malloc((size_t)domain->part.count * domain->space.args.vars * sizeof *rows);
    fr_status status = rows ? FR_OK : FR_NO_MEMORY(err);
    for (int slice = 0; status == FR_OK && slice < time_levels * domain->space.args.grid.coefficients; slice++)
        status = move_slice(domain, slice, way, visitor, rows, err);
    free(rows);
    return fr_ranks_agree(&domain->backend->ranks, status, err);
}

fr_status fr_sim_save(fr_sim *sim, const fr_row_visitor *taker, fr_error *err)
{
    return move_arrays(sim->domain, fr_clock_time_levels(&sim->domain->stepper.clock), TO_VISITOR, taker, err);
}

static fr_status scatter_arrays(fr_domain *domain, int time_levels, const void *giver, fr_error *err)
{
    return move_arrays(domain, time_levels, FROM_VISITOR, giver, err);
}

fr_status fr_sim_load(fr_sim *sim, const fr_step_state *state, const fr_row_visitor *giver, fr_error *err)
{
    return restore(sim, state, scatter_arrays, giver, err);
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
    running_hash running = {.vars = (size_t)sim->c->model.vars};
    FR_TRY(move_arrays(sim->domain, 1, TO_VISITOR, &(fr_row_visitor){hash_rows, &running}, err));
    fr_format(hash->text, sizeof hash->text, "%016" PRIx64, running.value);
    return FR_OK;
}
