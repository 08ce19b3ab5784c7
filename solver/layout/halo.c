#include "layout/halo.h"

#include <stdlib.h>
#include <string.h>

enum { WIDEST = FR_HESSIAN_TERMS_IN(3) * FR_MAX_VARS };

static fr_status find_senders(fr_halo *halo, const fr_part *part, const int *owners, const int *wanted, fr_error *err)
{
    if (part->ranks->ops)
        return part->ranks->ops->connect(halo->count, owners, wanted, &halo->halo_graph, &halo->sources, &halo->sent,
                                         err);
    halo->sent = halo->count;
    halo->sources = calloc((size_t)halo->count + 1, sizeof *halo->sources);
    if (!halo->sources)
        return FR_NO_MEMORY(err);
    memcpy(halo->sources, wanted, (size_t)halo->count * sizeof *wanted);
    return FR_OK;
}

static bool goes_through_host(const fr_halo *halo)
{
    return halo->halo_graph && !halo->backend->shares_host_memory && !halo->backend->ranks.takes_device_memory;
}

static void add_buffers(fr_halo *halo, fr_buffers *buffers)
{
    if (!halo->halo_graph) {
        halo->in_backend[0] = halo->in_backend[1] = FR_BUFFER(buffers, double, (size_t)halo->count *WIDEST);
        return;
    }
    for (int coming = 0; coming < 2; coming++) {
        const size_t values = (size_t)(coming ? halo->count : halo->sent) * WIDEST;
        halo->in_backend[coming] = fr_buffers_add_in(buffers, FR_MEMORY_FOR_MPI, values, sizeof(double));
        halo->for_mpi[coming] = halo->in_backend[coming];
        if (goes_through_host(halo))
            halo->for_mpi[coming] = fr_buffers_add_in(buffers, FR_PINNED_MEMORY, values, sizeof(double));
    }
}

fr_status fr_halo_init(fr_halo *halo, const fr_part *part, const fr_halo_cell *halo_cells, int count, fr_pool *pool,
                       fr_buffers *buffers, fr_error *err)
{
    const fr_mesh *mesh = part->mesh;
    fr_backend *backend = buffers->backend;
    *halo = (fr_halo){.backend = backend, .needed = count || part->ranks->ops, .count = count};
    if (!halo->needed)
        return FR_OK;
    int *owners = FR_NEW(pool, int, count), *wanted = FR_NEW(pool, int, count), *rotations = FR_NEW(pool, int, count);
    FR_TRY(fr_ranks_agree(part->ranks, fr_pool_check(pool, err), err));
    for (int i = 0; i < count; i++) {
        const int source = wanted[i] = halo_cells[i].source;
        owners[i] = part->owner[source < mesh->cell_count ? source : mesh->faces[source - mesh->cell_count].left];
        rotations[i] = halo_cells[i].rotations;
    }
    FR_TRY(find_senders(halo, part, owners, wanted, err));
    halo->args = (fr_halo_args){.array = {.block = backend->block, .directions = 1},
                                .rotations = FR_UPLOAD(buffers, rotations, count)};
    memcpy(halo->args.rotation, mesh->rotation, sizeof mesh->rotation);
    add_buffers(halo, buffers);
    return fr_buffers_check(buffers, err);
}

void fr_halo_free(fr_halo *halo)
{
    if (halo->halo_graph)
        halo->backend->ranks.ops->disconnect(halo->halo_graph);
    free(halo->sources);
    memset(halo, 0, sizeof *halo);
}

fr_halo_array fr_halo_of(const fr_halo *halo, double *values, int width, unsigned long long vectors)
{
    fr_halo_array array = halo->args.array;
    array.values = values;
    array.width = width;
    array.vectors = vectors;
    return array;
}

static fr_halo_args args_for(const fr_halo *halo, const fr_halo_array *array, int coming)
{
    fr_halo_args args = halo->args;
    args.array = *array;
    args.buffer = halo->in_backend[coming];
    return args;
}

void fr_halo_begin(const fr_halo *halo, const fr_halo_array *array)
{
    fr_backend *backend = halo->backend;
    if (!halo->needed)
        return;
    const fr_halo_args args = args_for(halo, array, 0);
    fr_launch_halo_pack(backend, halo->sent, &args);
    if (!halo->halo_graph)
        return;
    const size_t bytes = (size_t)halo->sent * array->width * sizeof(double);
    fr_error sticks;
    if (!goes_through_host(halo))
        fr_backend_wait(backend);
    else if (fr_backend_read(backend, halo->for_mpi[0], args.buffer, bytes, &sticks) != FR_OK)
        memset(halo->for_mpi[0], 0, bytes);
    backend->ranks.ops->begin(halo->halo_graph, array->width, halo->for_mpi[0], halo->for_mpi[1]);
    backend->ranks.exchanges++;
    backend->ranks.halo_bytes += (double)bytes;
}

void fr_halo_end(const fr_halo *halo, const fr_halo_array *array)
{
    fr_backend *backend = halo->backend;
    if (!halo->needed)
        return;
    const fr_halo_args args = args_for(halo, array, 1);
    if (halo->halo_graph) {
        fr_backend_start(backend);
        backend->ranks.ops->end(halo->halo_graph, array->width, halo->for_mpi[0], halo->for_mpi[1]);
        if (goes_through_host(halo))
            fr_backend_write(backend, args.buffer, halo->for_mpi[1],
                             (size_t)halo->count * array->width * sizeof(double));
    }
    fr_launch_halo_unpack(backend, halo->count, &args);
}

void fr_halo_update(const fr_halo *halo, fr_halo_array array)
{
    fr_halo_begin(halo, &array);
    fr_halo_end(halo, &array);
}
