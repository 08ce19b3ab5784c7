#include "layout/halo.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { WIDEST = FR_HESSIAN_TERMS_IN(3) * FR_MAX_VARS };
enum { OUTGOING, INCOMING }; /* the two buffers */

/* Between ranks, a source goes by its cell's id or, for a boundary ghost, by the count of all cells plus its face's. */
static fr_global id_of_source(const fr_mesh *mesh, int source)
{
    const int face = source - mesh->cell_count;
    return face < 0 ? fr_mesh_cell_id(mesh, source) : mesh->global_cells + fr_mesh_face_id(mesh, face);
}

static int source_of_id(const fr_mesh *mesh, fr_global id)
{
    const bool is_cell = id < mesh->global_cells;
    const int found = is_cell ? fr_mesh_find_cell(mesh, id) : fr_mesh_find_face(mesh, id - mesh->global_cells);
    assert(found >= 0);
    return is_cell ? found : mesh->cell_count + found;
}

static fr_status find_senders(fr_halo *halo, const fr_part *part, const int *owners, const fr_global *wanted,
                              fr_error *err)
{
    fr_global *asked = NULL;
    halo->sent = halo->count;
    fr_status status = FR_OK;
    if (part->ranks->ops)
        status = part->ranks->ops->connect(halo->count, owners, wanted, &halo->halo_graph, &asked, &halo->sent, err);

    if (status == FR_OK) {
        halo->sources = calloc((size_t)halo->sent + 1, sizeof *halo->sources);
        status = halo->sources ? FR_OK : FR_NO_MEMORY(err);
    }
    for (int i = 0; status == FR_OK && i < halo->sent; i++) {
        const fr_global id = asked ? asked[i] : wanted[i];
        halo->sources[i] = (fr_halo_cell){.source = source_of_id(part->mesh, id / FR_MAX_CORNERS),
                                          .corner = (int)(id % FR_MAX_CORNERS)};
    }
    free(asked);
    return status;
}

static bool goes_through_host(const fr_halo *halo)
{
    return halo->halo_graph && !halo->backend->shares_host_memory && !halo->backend->ranks.takes_device_memory;
}

static void add_buffers(fr_halo *halo, fr_buffers *buffers)
{
    if (!halo->halo_graph) {
        double *both = FR_BUFFER(buffers, double, (size_t)halo->count *WIDEST);
        halo->in_backend[OUTGOING] = both;
        halo->in_backend[INCOMING] = both;
        return;
    }

    for (int way = OUTGOING; way <= INCOMING; way++) {
        const size_t values = (size_t)(way == INCOMING ? halo->count : halo->sent) * WIDEST;
        halo->in_backend[way] = fr_buffers_add_in(buffers, FR_MEMORY_FOR_MPI, values, sizeof(double));
        halo->for_mpi[way] = halo->in_backend[way];
        if (goes_through_host(halo))
            halo->for_mpi[way] = fr_buffers_add_in(buffers, FR_PINNED_MEMORY, values, sizeof(double));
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

    int *owners = FR_NEW(pool, int, count);
    int *rotations = FR_NEW(pool, int, count);
    fr_global *wanted = FR_NEW(pool, fr_global, count);
    FR_TRY(fr_ranks_agree(part->ranks, fr_pool_check(pool, err), err));
    for (int i = 0; i < count; i++) {
        const int source = halo_cells[i].source;
        wanted[i] = id_of_source(mesh, source) * FR_MAX_CORNERS + halo_cells[i].corner;
        const int cell = source < mesh->cell_count ? source : mesh->faces[source - mesh->cell_count].left;
        owners[i] = part->owner[cell];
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

static fr_halo_args args_for(const fr_halo *halo, const fr_halo_array *array, int way)
{
    fr_halo_args args = halo->args;
    args.array = *array;
    args.buffer = halo->in_backend[way];
    return args;
}

void fr_halo_begin(const fr_halo *halo, const fr_halo_array *array)
{
    fr_backend *backend = halo->backend;
    if (!halo->needed)
        return;
    FR_PHASE(backend, "halo out");
    assert(array->width <= WIDEST);
    const fr_halo_args args = args_for(halo, array, OUTGOING);
    fr_launch_halo_pack(backend, halo->sent, &args);
    if (!halo->halo_graph)
        return;

    const size_t bytes = (size_t)halo->sent * array->width * sizeof(double);
    fr_error ignored; /* the back end keeps its failure, and reports it at the next check */
    if (!goes_through_host(halo))
        fr_backend_wait(backend);
    else if (fr_backend_read(backend, halo->for_mpi[OUTGOING], args.buffer, bytes, &ignored) != FR_OK)
        memset(halo->for_mpi[OUTGOING], 0, bytes);

    backend->ranks.ops->begin(halo->halo_graph, array->width, halo->for_mpi[OUTGOING], halo->for_mpi[INCOMING]);

    backend->ranks.exchanges++;
    backend->ranks.halo_bytes += (double)bytes;
}

void fr_halo_end(const fr_halo *halo, const fr_halo_array *array)
{
    fr_backend *backend = halo->backend;
    if (!halo->needed)
        return;
    FR_PHASE(backend, "halo in");
    const fr_halo_args args = args_for(halo, array, INCOMING);
    if (halo->halo_graph) {
        fr_backend_start(backend);
        backend->ranks.ops->end(halo->halo_graph, array->width, halo->for_mpi[OUTGOING], halo->for_mpi[INCOMING]);
        if (goes_through_host(halo))
            fr_backend_write(backend, args.buffer, halo->for_mpi[INCOMING],
                             (size_t)halo->count * array->width * sizeof(double));
    }
    fr_launch_halo_unpack(backend, halo->count, &args);
}

void fr_halo_update(const fr_halo *halo, fr_halo_array array)
{
    fr_halo_begin(halo, &array);
    fr_halo_end(halo, &array);
}
