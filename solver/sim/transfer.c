#include "sim/transfer.h"

#include "mesh/slabs.h"
#include "sim/prolong.h"

/* Asks, for each of the new domain's own cells, for the row of the old cell that it comes from. */
static fr_status connect_rows(const fr_domain *from, const fr_domain *to, fr_row_exchange *exchange, fr_pool *scratch,
                              fr_error *err)
{
    const fr_part *old = &from->part, *part = &to->part;
    fr_global *cells = FR_NEW(scratch, fr_global, part->count);
    fr_global *sources = FR_NEW(scratch, fr_global, part->count);
    int *owners = FR_NEW(scratch, int, part->count);
    FR_TRY(fr_ranks_agree(part->ranks, fr_pool_check(scratch, err), err));

    for (int i = 0; i < part->count; i++)
        cells[i] = sources[i] = fr_mesh_cell_id(part->mesh, part->cells[i]);
    if (to->record.refinements > from->record.refinements) {
        fr_box box = to->c->problem->params.box;
        box.refinements = to->record.refinements;
        fr_box_find_parents(&box, cells, part->count, sources);
    }

    FR_TRY(fr_part_find_owners(old, sources, part->count, owners, err));
    return fr_row_exchange_init(exchange, old, sources, owners, part->count, err);
}

static fr_status move_same_cells(const fr_domain *from, fr_domain *to, const fr_row_exchange *exchange,
                                 fr_pool *scratch, fr_error *err)
{
    const int vars = from->space.args.vars;
    double *old_rows = FR_NEW(scratch, double, (size_t)from->part.count *vars);
    double *rows = FR_NEW(scratch, double, (size_t)to->part.count *vars);
    FR_TRY(fr_pool_check(scratch, err));

    for (int age = 0; age < fr_clock_time_levels(&from->stepper.clock); age++) {
        FR_TRY(fr_stepper_provide_time_level(&to->stepper, age, err));
        for (int k = 0; k < from->space.args.grid.coefficients; k++) {
            const double *old_slice = fr_space_slice(&from->space, from->stepper.time_level[age], k);
            double *slice = fr_space_slice(&to->space, to->stepper.time_level[age], k);
            FR_TRY(fr_layout_read(&from->space.layout, old_rows, old_slice, vars, err));
            FR_TRY(fr_row_exchange_fetch(exchange, old_rows, vars, rows, err));
            FR_TRY(fr_layout_write(&to->space.layout, slice, rows, vars, err));
        }
    }
    return FR_OK;
}

static fr_status move_to_children(const fr_domain *from, fr_domain *to, const fr_row_exchange *exchange,
                                  fr_pool *scratch, fr_error *err)
{
    const int width = fr_linear_row_width(&from->space);
    const size_t values = (size_t)to->part.count * to->space.args.vars * to->space.args.grid.coefficients;
    double *old_rows = FR_NEW(scratch, double, (size_t)from->part.count *width);
    double *parents = FR_NEW(scratch, double, (size_t)to->part.count *width);
    double *state = FR_NEW(scratch, double, values);
    FR_TRY(fr_pool_check(scratch, err));

    for (int age = 0; age < FR_TIME_LEVELS; age++) {
        FR_TRY(fr_linear_rows_find(&from->space, from->stepper.time_level[age], old_rows, err));
        FR_TRY(fr_row_exchange_fetch(exchange, old_rows, width, parents, err));
        FR_TRY(fr_linear_rows_project(&to->space, parents, state, err));
        FR_TRY(fr_space_write(&to->space, to->stepper.time_level[age], state, err));
    }
    return FR_OK;
}

typedef fr_status mover(const fr_domain *from, fr_domain *to, const fr_row_exchange *exchange, fr_pool *scratch,
                        fr_error *err);

static fr_status transfer(const fr_domain *from, fr_domain *to, mover *move, fr_error *err)
{
    FR_PHASE(to->backend, "transfer");
    fr_pool scratch = {0};
    fr_row_exchange exchange = {0};
    fr_status status = connect_rows(from, to, &exchange, &scratch, err);
    fr_pool_free(&scratch);
    if (status == FR_OK)
        status = move(from, to, &exchange, &scratch, err);

    status = fr_ranks_agree(to->part.ranks, status, err);
    fr_row_exchange_free(&exchange);
    fr_pool_free(&scratch);
    return status;
}

fr_status fr_transfer_same_cells(const fr_domain *from, fr_domain *to, fr_error *err)
{
    return transfer(from, to, move_same_cells, err);
}

fr_status fr_transfer_to_children(const fr_domain *from, fr_domain *to, fr_error *err)
{
    return transfer(from, to, move_to_children, err);
}
