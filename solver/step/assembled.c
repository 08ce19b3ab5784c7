#include "step/assembled.h"

#include "base/clock.h"
#include "base/plugin.h"

#include <string.h>

static const fr_plugin petsc_plugin = {"petsc-bridge.so", "fr_petsc_bridge_v1", "PETSc", "the package petsc-dev"};

bool fr_petsc_is_built(void)
{
    return fr_plugin_is_built(&petsc_plugin);
}

/* Each rank's rows follow those of the ranks before it. The copies' numbers come through the halo. */
static fr_status number_globally(fr_jacobian *jacobian, int **numbers, fr_pool *pool, fr_error *err)
{
    fr_backend *backend = jacobian->space->backend;
    const int own = jacobian->pattern.rows, rows = jacobian->args.matrix.rows;
    const size_t bytes = (size_t)rows * sizeof(double);
    double *values = FR_NEW(pool, double, rows), *counts = FR_NEW(pool, double, backend->ranks.size), before = 0;
    *numbers = FR_NEW(pool, int, rows);
    FR_TRY(fr_ranks_agree(&backend->ranks, fr_pool_check(pool, err), err));
    counts[backend->ranks.rank] = own;
    fr_ranks_fold(&backend->ranks, counts, backend->ranks.size, 0);
    for (int rank = 0; rank < backend->ranks.rank; rank++)
        before += counts[rank];
    for (int row = 0; row < own; row++)
        values[row] = before + row;
    fr_halo_array copies = jacobian->copies;
    copies.width = 1;
    fr_backend_write(backend, copies.values, values, bytes);
    fr_halo_update(&jacobian->space->layout.across_faces, copies);
    FR_TRY(fr_backend_read(backend, values, copies.values, bytes, err));
    for (int row = 0; row < rows; row++)
        (*numbers)[row] = (int)values[row];
    return FR_OK;
}

static fr_status connect_petsc(fr_assembled *assembled, const fr_solver_settings *settings,
                               const fr_petsc_options *options, fr_pool *pool, fr_error *err)
{
    const fr_backend *backend = assembled->jacobian.space->backend;
    const void *bridge = NULL;
    FR_TRY(fr_plugin_load(&petsc_plugin, &bridge, err));
    assembled->petsc = bridge;
    int *numbers = NULL;
    FR_TRY(number_globally(&assembled->jacobian, &numbers, pool, err));
    const fr_ksp_desc desc = {&assembled->jacobian.pattern,
                              numbers,
                              backend->ranks.size > 1,
                              !backend->shares_host_memory,
                              settings->restart,
                              settings->preconditioner,
                              options->words,
                              options->count};
    FR_TRY(assembled->petsc->create(&desc, &assembled->ksp, &assembled->ksp_on_device, err));
    if (desc.device_data && !assembled->ksp_on_device)
        assembled->host_values = FR_NEW(pool, double, fr_matrix_values(desc.pattern));
    return fr_pool_check(pool, err);
}

fr_status fr_assembled_init(fr_assembled *assembled, fr_space *space, const fr_solver_settings *settings,
                            const fr_petsc_options *options, fr_pool *pool, fr_buffers *buffers, fr_error *err)
{
    *assembled = (fr_assembled){.preconditioner = settings->preconditioner};
    FR_TRY(fr_jacobian_init(&assembled->jacobian, space, pool, buffers, err));
    if (settings->method == FR_METHOD_PETSC)
        return connect_petsc(assembled, settings, options, pool, err);
    if (settings->preconditioner != FR_ILU)
        return FR_OK;
    assembled->factors = assembled->jacobian.args.matrix;
    assembled->factors.values = FR_BUFFER(buffers, double, fr_matrix_values(&assembled->factors));
    FR_TRY(fr_buffers_check(buffers, err));
    return space->backend->ops->ilu->create(space->backend, &assembled->factors, &assembled->ilu, err);
}

void fr_assembled_free(fr_assembled *assembled)
{
    if (assembled->petsc)
        assembled->petsc->destroy(assembled->ksp);
    if (assembled->ilu)
        assembled->jacobian.space->backend->ops->ilu->destroy(assembled->ilu);
    *assembled = (fr_assembled){0};
}

/* Waits for the back end, adds the time since *mark to a total, and moves the mark. */
static void charge(const fr_assembled *assembled, double *total, double *mark)
{
    fr_backend_wait(assembled->jacobian.space->backend);
    const double now = fr_now();
    *total += now - *mark;
    *mark = now;
}

/* The cells' own blocks have been gathered by now, so their room takes the inverses. */
static fr_matrix_args matrix_args(const fr_assembled *assembled, const double *in, double *out)
{
    const fr_jacobian_args *args = &assembled->jacobian.args;
    return (fr_matrix_args){args->matrix, assembled->preconditioner == FR_BLOCK_JACOBI ? args->cell_jacobian : NULL, in,
                            out};
}

/* From the second of the Jacobian's vectors. */
static void precondition(fr_assembled *assembled, float *out)
{
    fr_jacobian *jacobian = &assembled->jacobian;
    fr_backend *backend = jacobian->space->backend;
    const fr_matrix_args args = matrix_args(assembled, jacobian->vectors[1], jacobian->vectors[0]);
    if (!assembled->ilu)
        fr_launch_jacobi_apply(backend, args.matrix.rows * args.matrix.size, &args);
    else if (backend->status == FR_OK)
        backend->ops->ilu->solve(assembled->ilu, args.in, args.out);
    fr_jacobian_export(jacobian, args.out, out);
}

static void apply(void *context, float *in, float *out)
{
    fr_assembled *assembled = context;
    fr_jacobian *jacobian = &assembled->jacobian;
    const fr_matrix_args args = matrix_args(assembled, jacobian->vectors[0], jacobian->vectors[1]);
    fr_jacobian_import(jacobian, in, jacobian->vectors[0]);
    fr_halo_update(&jacobian->space->layout.across_faces, jacobian->copies);
    fr_launch_matrix_product(jacobian->space->backend, jacobian->pattern.rows * args.matrix.size, &args);
    precondition(assembled, out);
}

static fr_status solve_here(fr_assembled *assembled, fr_gmres *gmres, fr_linear *linear, fr_error *err)
{
    fr_backend *backend = gmres->space->backend;
    const fr_matrix_args args = matrix_args(assembled, NULL, NULL);
    if (assembled->ilu) {
        fr_backend_copy(backend, assembled->factors.values, args.matrix.values,
                        fr_matrix_values(&args.matrix) * sizeof(double));
        FR_TRY(fr_backend_check(backend, err));
        backend->ops->ilu->factor(assembled->ilu);
    } else if (args.inverse) {
        fr_launch_jacobi_prepare(backend, args.matrix.rows, &args);
    }
    precondition(assembled, gmres->basis.data);
    return fr_gmres_solve(gmres, &(fr_operator){apply, assembled}, linear, err);
}

typedef struct {
    fr_assembled *assembled;
    fr_backend *backend;
    double *vector, *mark;
    size_t bytes;
} courier;

static void put(void *context, double *to, bool on_device)
{
    const courier *c = context;
    fr_error sticks;
    if (on_device)
        fr_backend_copy(c->backend, to, c->vector, c->bytes);
    else if (fr_backend_read(c->backend, to, c->vector, c->bytes, &sticks) != FR_OK)
        memset(to, 0, c->bytes);
    charge(c->assembled, &c->assembled->times.transfer, c->mark);
}

static void take(void *context, const double *from, bool on_device)
{
    const courier *c = context;
    charge(c->assembled, &c->assembled->times.solve, c->mark);
    (on_device ? fr_backend_copy : fr_backend_write)(c->backend, c->vector, from, c->bytes);
    charge(c->assembled, &c->assembled->times.transfer, c->mark);
}

static fr_status solve_in_petsc(fr_assembled *assembled, fr_gmres *gmres, fr_linear *linear, double *mark,
                                fr_error *err)
{
    fr_jacobian *jacobian = &assembled->jacobian;
    const fr_matrix *matrix = &jacobian->args.matrix;
    courier c = {assembled, gmres->space->backend, jacobian->vectors[1], NULL,
                 (size_t)jacobian->pattern.rows * matrix->size * sizeof(double)};
    c.mark = mark;
    if (assembled->host_values)
        FR_TRY(fr_backend_read(c.backend, assembled->host_values, matrix->values,
                               fr_matrix_values(&jacobian->pattern) * sizeof(double), err));
    FR_TRY(fr_backend_check(c.backend, err));
    FR_TRY(assembled->petsc->set_matrix(assembled->ksp,
                                        assembled->host_values ? assembled->host_values : matrix->values, err));
    FR_TRY(assembled->petsc->solve(assembled->ksp, &(fr_ksp_vectors){put, take, &c}, linear, err));
    fr_jacobian_export(jacobian, c.vector, gmres->solution);
    return FR_OK;
}

fr_status fr_assembled_solve(fr_assembled *assembled, const fr_stage_args *stage, fr_gmres *gmres, fr_linear *linear,
                             double since, fr_error *err)
{
    fr_jacobian_assemble(&assembled->jacobian, stage);
    fr_jacobian_import(&assembled->jacobian, gmres->basis.data, assembled->jacobian.vectors[1]);
    charge(assembled, &assembled->times.assembly, &since);
    FR_TRY(assembled->petsc ? solve_in_petsc(assembled, gmres, linear, &since, err)
                            : solve_here(assembled, gmres, linear, err));
    charge(assembled, &assembled->times.solve, &since);
    return FR_OK;
}
