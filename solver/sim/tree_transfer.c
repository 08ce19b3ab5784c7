/* A new cell's row is made by the rank that owns the first old cell there, since its piece has all that this takes. The
 * row then goes to its new owner. */
#include "sim/tree_transfer.h"

#include "mesh/slabs.h"
#include "sim/family.h"

#include <assert.h>
#include <math.h>
#include <string.h>

typedef struct {
    const fr_domain *from;
    fr_domain *to;
    const fr_tree_change *change;
    int vars, coefficients;
    int *first_fresh, *first_old; /* see fr_forest_match */
    fr_global *made;              /* the new cells whose rows this rank makes */
    int made_count;
    fr_row_exchange to_piece, to_owners;
    double *limits;                                   /* per own cell of the old mesh: see fr_family_split */
    double *slice, *own, *of_piece, *rows, *received; /* a time level on its way, in that order */
    fr_pool pool;
} transfer;

/* Of the rows that an old cell makes. */
static int count_rows(const transfer *t, fr_global old)
{
    const int first = t->first_fresh[old];
    if (t->change->fresh->levels[first] > t->change->old->levels[old])
        return 1 << t->change->dim;
    return t->first_old[first] == old;
}

static fr_status list_made(transfer *t, fr_error *err)
{
    const fr_part *part = &t->from->part;
    t->first_fresh = FR_NEW(&t->pool, int, t->change->old->count);
    t->first_old = FR_NEW(&t->pool, int, t->change->fresh->count);
    t->made = FR_NEW(&t->pool, fr_global, t->change->fresh->count);
    FR_TRY(fr_pool_check(&t->pool, err));

    fr_forest_match(t->change->old, t->change->fresh, t->change->dim, t->first_fresh, t->first_old);
    for (int i = 0; i < part->count; i++) {
        const fr_global old = fr_mesh_cell_id(part->mesh, part->cells[i]);
        for (int k = 0; k < count_rows(t, old); k++)
            t->made[t->made_count++] = t->first_fresh[old] + k;
    }
    return FR_OK;
}

static fr_status connect_owners(transfer *t, fr_error *err)
{
    const fr_part *old = &t->from->part, *part = &t->to->part;
    fr_global *wanted = FR_NEW(&t->pool, fr_global, part->count);
    int *makers = FR_NEW(&t->pool, int, part->count);
    fr_global *sources = FR_NEW(&t->pool, fr_global, part->count);
    FR_TRY(fr_ranks_agree(part->ranks, fr_pool_check(&t->pool, err), err));

    for (int i = 0; i < part->count; i++) {
        wanted[i] = fr_mesh_cell_id(part->mesh, part->cells[i]);
        sources[i] = t->first_old[wanted[i]];
    }
    FR_TRY(fr_part_find_owners(old, sources, part->count, makers, err));
    return fr_row_exchange_init_among(&t->to_owners, old, t->made, t->made_count, wanted, makers, part->count, err);
}

static fr_status prepare(transfer *t, fr_error *err)
{
    const fr_part *old = &t->from->part;
    const size_t width = (size_t)t->vars * (size_t)t->coefficients;
    const size_t own = (size_t)old->count, fresh = (size_t)t->to->part.count;
    FR_TRY(list_made(t, err));
    t->limits = FR_NEW(&t->pool, double, own);
    t->slice = FR_NEW(&t->pool, double, (own > fresh ? own : fresh) * t->vars);
    t->own = FR_NEW(&t->pool, double, own *width);
    t->of_piece = FR_NEW(&t->pool, double, (size_t)old->mesh->cell_count *width);
    t->rows = FR_NEW(&t->pool, double, (size_t)t->made_count *width);
    t->received = FR_NEW(&t->pool, double, fresh *width);
    FR_TRY(connect_owners(t, err));

    for (size_t i = 0; i < own; i++)
        t->limits[i] = NAN;
    return fr_row_exchange_init_piece(&t->to_piece, old, err);
}

static fr_status read_level(const transfer *t, int age, fr_error *err)
{
    const fr_space *space = &t->from->space;
    const size_t vars = (size_t)t->vars;
    for (int k = 0; k < t->coefficients; k++) {
        const double *slice = fr_space_slice(space, t->from->stepper.time_level[age], k);
        FR_TRY(fr_layout_read(&space->layout, t->slice, slice, t->vars, err));
        for (size_t i = 0; i < (size_t)t->from->part.count; i++)
            memcpy(t->own + (i * t->coefficients + k) * vars, t->slice + i * vars, vars * sizeof(double));
    }
    return fr_row_exchange_fetch(&t->to_piece, t->own, t->vars * t->coefficients, t->of_piece, err);
}

static fr_status make_rows(const transfer *t, fr_error *err)
{
    const fr_part *part = &t->from->part;
    const size_t width = (size_t)t->vars * (size_t)t->coefficients;
    const fr_family_source source = {.model = t->from->space.model,
                                     .old = part->mesh,
                                     .fresh = t->change->whole,
                                     .coefficients = t->coefficients,
                                     .children = 1 << t->change->dim,
                                     .rows = t->of_piece};
    double *row = t->rows;
    for (int i = 0; i < part->count; i++) {
        const int cell = part->cells[i];
        const fr_global old = fr_mesh_cell_id(part->mesh, cell);
        const int fresh = t->first_fresh[old], rise = t->change->fresh->levels[fresh] - t->change->old->levels[old];
        const int count = count_rows(t, old);
        if (rise == 0) {
            memcpy(row, t->of_piece + cell * width, width * sizeof *row);
        } else if (rise > 0) {
            FR_TRY(fr_family_split(&source, cell, fresh, &t->limits[i], row, err));
        } else if (count) { /* siblings share nodes, so the piece has them all, in a row */
            assert(fr_mesh_cell_id(part->mesh, cell + source.children - 1) == old + source.children - 1);
            FR_TRY(fr_family_merge(&source, cell, fresh, row, err));
        }
        row += count * width;
    }
    return FR_OK;
}

static fr_status write_level(const transfer *t, int age, fr_error *err)
{
    const fr_space *space = &t->to->space;
    const size_t vars = (size_t)t->vars;
    FR_TRY(fr_row_exchange_fetch(&t->to_owners, t->rows, t->vars * t->coefficients, t->received, err));
    for (int k = 0; k < t->coefficients; k++) {
        for (size_t i = 0; i < (size_t)t->to->part.count; i++)
            memcpy(t->slice + i * vars, t->received + (i * t->coefficients + k) * vars, vars * sizeof(double));
        FR_TRY(fr_layout_write(&space->layout, fr_space_slice(space, t->to->stepper.time_level[age], k), t->slice,
                               t->vars, err));
    }
    return FR_OK;
}

static fr_status carry(transfer *t, fr_error *err)
{
    FR_TRY(prepare(t, err));
    for (int age = 0; age < FR_TIME_LEVELS; age++) {
        FR_TRY(read_level(t, age, err));
        FR_TRY(make_rows(t, err));
        FR_TRY(write_level(t, age, err));
    }
    return FR_OK;
}

fr_status fr_transfer_over_trees(const fr_domain *from, fr_domain *to, const fr_tree_change *change, fr_error *err)
{
    FR_PHASE(to->backend, "transfer");
    transfer t = {.from = from,
                  .to = to,
                  .change = change,
                  .vars = from->space.args.vars,
                  .coefficients = from->space.args.grid.coefficients};
    const fr_status status = fr_ranks_agree(to->part.ranks, carry(&t, err), err);
    fr_row_exchange_free(&t.to_piece);
    fr_row_exchange_free(&t.to_owners);
    fr_pool_free(&t.pool);
    return status;
}
