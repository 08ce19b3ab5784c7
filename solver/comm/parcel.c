#include "comm/parcel.h"

#include <assert.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* A parcel travels as rows of doubles, and has room for a whole last one. */
enum { ROW_VALUES = 1024, ROW_BYTES = ROW_VALUES * sizeof(double) };

static size_t count_rows(size_t size)
{
    return size / ROW_BYTES + 1;
}

static fr_status resize(fr_parcel *parcel, size_t size, fr_error *err)
{
    const size_t room = count_rows(size) * ROW_BYTES;
    char *larger = realloc(parcel->bytes, room);
    if (!larger)
        return FR_NO_MEMORY(err);
    memset(larger + size, 0, room - size);
    parcel->bytes = larger;
    parcel->size = size;
    return FR_OK;
}

fr_status fr_parcel_put(fr_parcel *parcel, const void *data, size_t size, fr_error *err)
{
    FR_TRY(resize(parcel, parcel->size + size, err));
    if (size)
        memcpy(parcel->bytes + parcel->size - size, data, size);
    return FR_OK;
}

void fr_parcel_take(fr_parcel *parcel, void *data, size_t size)
{
    assert(parcel->taken + size <= parcel->size);
    if (size)
        memcpy(data, parcel->bytes + parcel->taken, size);
    parcel->taken += size;
}

void fr_parcel_free(fr_parcel *parcel)
{
    free(parcel->bytes);
    *parcel = (fr_parcel){0};
}

/* The receiver asks for the rows in order, so the sender's need no packing. */
static fr_status move_rows(const fr_ranks *ranks, int from, int rows, fr_parcel *parcel, fr_pool *scratch,
                           fr_error *err)
{
    int *owners = FR_NEW(scratch, int, rows);
    int64_t *wanted = FR_NEW(scratch, int64_t, rows);
    FR_TRY(fr_ranks_agree(ranks, fr_pool_check(scratch, err), err));
    for (int row = 0; row < rows; row++) {
        owners[row] = from;
        wanted[row] = row;
    }

    fr_halo_graph *graph = NULL;
    int64_t *asked = NULL;
    int asked_count = 0;
    fr_status status = ranks->ops->connect(rows, owners, wanted, &graph, &asked, &asked_count, err);
    status = fr_ranks_agree(ranks, status, err);
    if (status == FR_OK) {
        double *bytes = (double *)parcel->bytes, nothing[2];
        const double *sent = asked_count ? bytes : &nothing[0];
        double *received = rows ? bytes : &nothing[1];
        ranks->ops->begin(graph, ROW_VALUES, sent, received);
        ranks->ops->end(graph, ROW_VALUES, sent, received);
    }
    free(asked);
    if (graph)
        ranks->ops->disconnect(graph);
    return status;
}

fr_status fr_parcel_pass(const fr_ranks *ranks, int from, int to, fr_parcel *parcel, fr_error *err)
{
    FR_TRY(fr_ranks_agree(ranks, FR_OK, err));
    if (from == to)
        return FR_OK;

    const bool receives = ranks->rank == to;
    assert(!receives || !parcel->size);
    size_t size = parcel->size;
    ranks->ops->broadcast(&size, sizeof size, from, false);
    FR_TRY(fr_ranks_agree(ranks, receives ? resize(parcel, size, err) : FR_OK, err));

    fr_pool scratch = {0};
    const fr_status status = move_rows(ranks, from, receives ? (int)count_rows(size) : 0, parcel, &scratch, err);
    fr_pool_free(&scratch);
    return status;
}

static fr_status collect(const fr_ranks *ranks, fr_items own, fr_audience audience, int *counts, fr_pool *pool,
                         fr_items *all, fr_error *err)
{
    const size_t width = own.item_size / sizeof(double);
    size_t total = 0;
    ranks->ops->gather_all(&own.count, sizeof own.count, counts);
    for (int rank = 0; rank < ranks->size; rank++)
        total += (size_t)counts[rank];
    if (total * width > INT_MAX) /* which MPI counts in */
        return FR_FAIL(err, FR_ERR_MEMORY, "%zu items are too many to bring to one rank", total);

    all->count = (int)total;
    if (ranks->rank == 0 || audience == FR_TO_ALL_RANKS)
        all->items = fr_pool_alloc(pool, total, own.item_size);
    FR_TRY(fr_ranks_agree(ranks, fr_pool_check(pool, err), err));

    for (int rank = 0; rank < ranks->size; rank++)
        counts[rank] *= (int)width;
    ranks->ops->gather(own.items, all->items, counts);
    if (audience == FR_TO_ALL_RANKS)
        fr_ranks_broadcast(ranks, all->items, total * own.item_size);
    return FR_OK;
}

fr_status fr_ranks_collect(const fr_ranks *ranks, fr_items own, fr_audience audience, fr_pool *pool, fr_items *all,
                           fr_error *err)
{
    assert(own.item_size % sizeof(double) == 0);
    *all = (fr_items){.count = own.count, .item_size = own.item_size};
    if (!ranks->ops) {
        all->items = fr_pool_alloc(pool, (size_t)own.count, own.item_size);
        if (all->items && own.count)
            memcpy(all->items, own.items, (size_t)own.count * own.item_size);
        return fr_pool_check(pool, err);
    }

    int *counts = calloc((size_t)ranks->size, sizeof *counts);
    fr_status status = fr_ranks_agree(ranks, counts ? FR_OK : FR_NO_MEMORY(err), err);
    if (counts && status == FR_OK)
        status = collect(ranks, own, audience, counts, pool, all, err);
    free(counts);
    return status;
}
