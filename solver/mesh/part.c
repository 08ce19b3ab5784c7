#include "mesh/part.h"

#include "mesh/order.h"

#include <string.h>

enum { STRETCH = 1 << 14 };

static void list_neighbours(const fr_mesh *mesh, int *start, int *neighbours)
{
    for (int cell = 0, used = 0; cell < mesh->cell_count; start[++cell] = used)
        for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++) {
            const int other = fr_mesh_neighbour(mesh, mesh->sides[s]);
            bool is_new = other >= 0 && other != cell;
            for (int k = start[cell]; k < used; k++)
                is_new &= neighbours[k] != other;
            if (is_new)
                neighbours[used++] = other;
        }
}

/* METIS may leave a rank of a tiny mesh empty; stretches of the local order then serve. */
static fr_status choose_owners(fr_part *part, const int *order, fr_pool *scratch, fr_error *err)
{
    const fr_mesh *mesh = part->mesh;
    const int cells = mesh->cell_count, parts = part->ranks->size;
    if (cells < parts)
        return FR_FAIL(err, FR_ERR_INPUT, "%d cells cannot be shared among %d ranks; start fewer", cells, parts);
    int *start = FR_NEW(scratch, int, cells + 1), *neighbours = FR_NEW(scratch, int, mesh->side_start[cells]);
    int *counts = FR_NEW(scratch, int, parts);
    FR_TRY(fr_pool_check(scratch, err));
    list_neighbours(mesh, start, neighbours);
    bool good = cells > 4 * parts && part->ranks->ops->partition(cells, start, neighbours, parts, part->owner);
    for (int cell = 0; good && cell < cells; cell++)
        counts[part->owner[cell]]++;
    for (int rank = 0; rank < parts; rank++)
        good &= counts[rank] > 0;
    for (int i = 0; !good && i < cells; i++)
        part->owner[order[i]] = (int)((int64_t)i * parts / cells);
    return FR_OK;
}

fr_status fr_part_init(fr_part *part, const fr_mesh *mesh, fr_ranks *ranks, fr_pool *pool, fr_error *err)
{
    const int cells = mesh->cell_count;
    *part = (fr_part){mesh,
                      ranks,
                      0,
                      FR_NEW(pool, int, cells),
                      FR_NEW(pool, int, cells),
                      FR_NEW(pool, int, cells),
                      FR_NEW(pool, int, cells)};
    FR_TRY(fr_pool_check(pool, err));
    FR_TRY(fr_mesh_order(mesh, part->nearby, err));
    if (ranks->ops) {
        fr_pool scratch = {0};
        const fr_status status = ranks->rank ? FR_OK : choose_owners(part, part->nearby, &scratch, err);
        fr_pool_free(&scratch);
        FR_TRY(fr_ranks_agree(ranks, status, err));
        ranks->ops->broadcast(part->owner, (size_t)cells * sizeof *part->owner, 0, false);
    }
    for (int cell = 0, kept = 0; cell < cells; cell++) {
        part->local[cell] = part->owner[cell] == ranks->rank ? part->count++ : -1;
        if (part->local[cell] >= 0)
            part->cells[part->local[cell]] = cell;
        if (part->owner[part->nearby[cell]] == ranks->rank)
            part->nearby[kept++] = part->nearby[cell];
    }
    return FR_OK;
}

typedef struct {
    int first, count, width;
    int *counts, *next;         /* per rank, in values */
    double *by_rank, *in_order; /* on the first rank */
} stretch;

static void reorder(const fr_part *part, const stretch *s, bool to_order)
{
    const size_t bytes = (size_t)s->width * sizeof(double);
    for (int rank = 0, start = 0; rank < part->ranks->size; start += s->counts[rank++])
        s->next[rank] = start;
    for (int i = 0; i < s->count; i++) {
        int *next = &s->next[part->owner[s->first + i]];
        double *ranked = s->by_rank + *next, *ordered = s->in_order + (size_t)i * s->width;
        memcpy(to_order ? ordered : ranked, to_order ? ranked : ordered, bytes);
        *next += s->width;
    }
}

/* After the visitor has failed, the rest still moves, so that the ranks stay in step. */
static fr_status move_rows(const fr_part *part, double *own, int width, const fr_row_visitor *visitor, bool gathering,
                           fr_error *err)
{
    const fr_ranks *ranks = part->ranks;
    const bool leads = ranks->rank == 0;
    fr_pool pool = {0};
    stretch s = {0,
                 0,
                 width,
                 FR_NEW(&pool, int, ranks->size),
                 FR_NEW(&pool, int, ranks->size),
                 FR_NEW(&pool, double, STRETCH *width),
                 FR_NEW(&pool, double, STRETCH *width)};
    const fr_status ready = fr_ranks_agree(ranks, fr_pool_check(&pool, err), err);
    fr_status status = ready;
    for (; ready == FR_OK && s.first < part->mesh->cell_count; s.first += STRETCH, own += s.counts[ranks->rank]) {
        s.count = part->mesh->cell_count - s.first < STRETCH ? part->mesh->cell_count - s.first : STRETCH;
        memset(s.counts, 0, (size_t)ranks->size * sizeof *s.counts);
        for (int i = 0; i < s.count; i++)
            s.counts[part->owner[s.first + i]] += width;
        if (gathering)
            ranks->ops->gather(own, s.by_rank, s.counts);
        if (leads && gathering)
            reorder(part, &s, true);
        if (leads && status == FR_OK)
            status = visitor->visit(visitor->context, s.first, s.count, s.in_order, err);
        if (leads && !gathering)
            reorder(part, &s, false);
        if (!gathering)
            ranks->ops->scatter(own, s.by_rank, s.counts);
    }
    fr_pool_free(&pool);
    return fr_ranks_agree(ranks, status, err);
}

fr_status fr_part_gather(const fr_part *part, double *own, int width, const fr_row_visitor *taker, fr_error *err)
{
    return part->ranks->ops ? move_rows(part, own, width, taker, true, err)
                            : taker->visit(taker->context, 0, part->count, own, err);
}

fr_status fr_part_scatter(const fr_part *part, double *own, int width, const fr_row_visitor *giver, fr_error *err)
{
    return part->ranks->ops ? move_rows(part, own, width, giver, false, err)
                            : giver->visit(giver->context, 0, part->count, own, err);
}
