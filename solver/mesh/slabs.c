#include "mesh/slabs.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static fr_global slab_start(const fr_part *part, int rank)
{
    return (part->mesh->global_cells * rank + part->ranks->size - 1) / part->ranks->size;
}

static int slab_holding(const fr_part *part, fr_global id)
{
    return (int)(id * part->ranks->size / part->mesh->global_cells);
}

fr_slab fr_part_slab(const fr_part *part)
{
    const fr_global first = slab_start(part, part->ranks->rank);
    return (fr_slab){.first = first, .count = (int)(slab_start(part, part->ranks->rank + 1) - first)};
}

/* Cells, each with a rank. */
typedef struct {
    fr_global *ids;
    int *ranks;
    int count;
} cell_list;

static fr_status make_list(const fr_part *part, int count, fr_pool *pool, cell_list *list, fr_error *err)
{
    *list = (cell_list){.ids = FR_NEW(pool, fr_global, count), .ranks = FR_NEW(pool, int, count), .count = count};
    return fr_ranks_agree(part->ranks, fr_pool_check(pool, err), err);
}

static fr_status list_slab(const fr_part *part, fr_pool *pool, cell_list *slab, fr_error *err)
{
    const fr_slab own = fr_part_slab(part);
    FR_TRY(make_list(part, own.count, pool, slab, err));
    for (int i = 0; i < own.count; i++)
        slab->ids[i] = own.first + i;
    return FR_OK;
}

/* With the ranks whose slabs have them. */
static fr_status list_own(const fr_part *part, fr_pool *pool, cell_list *own, fr_error *err)
{
    FR_TRY(make_list(part, part->count, pool, own, err));
    for (int i = 0; i < part->count; i++) {
        own->ids[i] = fr_mesh_cell_id(part->mesh, part->cells[i]);
        own->ranks[i] = slab_holding(part, own->ids[i]);
    }
    return FR_OK;
}

/* Each rank asks the slabs for its own cells, and signs its requests. So the slab learns whose its cells are. */
static fr_status list_slab_with_owners(const fr_part *part, fr_pool *pool, cell_list *slab, fr_error *err)
{
    const fr_ranks *ranks = part->ranks;
    cell_list own;
    FR_TRY(list_slab(part, pool, slab, err));
    FR_TRY(list_own(part, pool, &own, err));
    for (int i = 0; i < own.count; i++)
        own.ids[i] = own.ids[i] * ranks->size + ranks->rank;

    fr_halo_graph *graph = NULL;
    fr_global *asked = NULL;
    int count = 0;
    const fr_status status = ranks->ops->connect(own.count, own.ranks, own.ids, &graph, &asked, &count, err);
    assert(status != FR_OK || count == slab->count);
    for (int i = 0; status == FR_OK && i < count; i++)
        slab->ranks[asked[i] / ranks->size - slab->ids[0]] = (int)(asked[i] % ranks->size);
    free(asked);
    if (graph)
        ranks->ops->disconnect(graph);
    return fr_ranks_agree(ranks, status, err);
}

fr_status fr_row_exchange_init_to_slab(fr_row_exchange *exchange, const fr_part *part, fr_error *err)
{
    *exchange = (fr_row_exchange){0};
    fr_pool scratch = {0};
    cell_list slab;
    fr_status status = list_slab_with_owners(part, &scratch, &slab, err);
    if (status == FR_OK)
        status = fr_row_exchange_init(exchange, part, slab.ids, slab.ranks, slab.count, err);
    fr_pool_free(&scratch);
    return status;
}

fr_status fr_row_exchange_init_from_slabs(fr_row_exchange *exchange, const fr_part *part, fr_error *err)
{
    *exchange = (fr_row_exchange){0};
    fr_pool scratch = {0};
    cell_list slab, own;
    fr_status status = list_slab(part, &scratch, &slab, err);
    if (status == FR_OK)
        status = list_own(part, &scratch, &own, err);
    if (status == FR_OK)
        status = fr_row_exchange_init_among(exchange, part, slab.ids, slab.count, own.ids, own.ranks, own.count, err);
    fr_pool_free(&scratch);
    return status;
}

static fr_status ask_slabs(const fr_part *part, const cell_list *wanted, fr_row_exchange *exchange, fr_pool *scratch,
                           fr_error *err)
{
    cell_list slab;
    FR_TRY(list_slab_with_owners(part, scratch, &slab, err));
    double *known = FR_NEW(scratch, double, slab.count), *answers = FR_NEW(scratch, double, wanted->count);
    FR_TRY(fr_pool_check(scratch, err));

    for (int i = 0; i < slab.count; i++)
        known[i] = slab.ranks[i];
    for (int i = 0; i < wanted->count; i++)
        wanted->ranks[i] = slab_holding(part, wanted->ids[i]);
    FR_TRY(fr_row_exchange_init_among(exchange, part, slab.ids, slab.count, wanted->ids, wanted->ranks, wanted->count,
                                      err));
    FR_TRY(fr_row_exchange_fetch(exchange, known, 1, answers, err));
    for (int i = 0; i < wanted->count; i++)
        wanted->ranks[i] = (int)answers[i];
    return FR_OK;
}

fr_status fr_part_find_owners(const fr_part *part, const fr_global *ids, int count, int *owners, fr_error *err)
{
    memset(owners, 0, (size_t)count * sizeof *owners);
    if (!part->ranks->ops)
        return FR_OK;

    fr_pool scratch = {0};
    fr_row_exchange exchange = {0};
    const cell_list wanted = {.ids = (fr_global *)ids, .ranks = owners, .count = count};
    const fr_status status = fr_ranks_agree(part->ranks, ask_slabs(part, &wanted, &exchange, &scratch, err), err);
    fr_row_exchange_free(&exchange);
    fr_pool_free(&scratch);
    return status;
}
