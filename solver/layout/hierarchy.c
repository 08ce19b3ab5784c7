#include "layout/hierarchy.h"

#include "mesh/subcells.h"

#include <math.h>

static fr_status draft_cells(const fr_layout *layout, fr_level_draft *cells, fr_error *err)
{
    FR_TRY(fr_aggregates_of_cells(layout->part, &cells->aggregates, err));
    fr_pool *pool = &cells->aggregates.pool;
    cells->slots = layout->grid.cells;
    cells->of_cell = cells->aggregates.parent;
    cells->slot_of = FR_NEW(pool, int, cells->aggregates.count);
    cells->aggregate_at = FR_NEW(pool, int, cells->slots);
    FR_TRY(fr_pool_check(pool, err));

    for (int i = 0; i < cells->aggregates.count; i++)
        cells->slot_of[i] = layout->blocks.slot_of[layout->part->nearby[i]];
    for (int slot = 0; slot < cells->slots; slot++)
        cells->aggregate_at[slot] = cells->of_cell[layout->blocks.cell_at[slot]];
    return FR_OK;
}

static fr_status allocate_rows(fr_weight_rows *rows, size_t count, size_t entries, fr_pool *pool, fr_error *err)
{
    *rows = (fr_weight_rows){.start = FR_NEW(pool, int, count + 2),
                             .source = FR_NEW(pool, int, entries),
                             .weight = FR_NEW(pool, double, entries)};
    return fr_pool_check(pool, err);
}

/* Gives the coarser level its tables to and from the finer one. `parent` is for each of that one's aggregates. If
 * `copies` is not NULL, it gets weights that copy each aggregate's value to its members. */
static fr_status connect_levels(const fr_level_site *site, fr_level_draft *fine, const int *parent,
                                const fr_level_draft *coarse, fr_level *level, fr_weights *copies, fr_error *err)
{
    const int members = fine->aggregates.count;
    fr_weight_rows means;
    int *parent_slot = FR_NEW(&fine->aggregates.pool, int, fine->slots);
    FR_TRY(allocate_rows(&means, (size_t)coarse->aggregates.count, (size_t)members, &fine->aggregates.pool, err));

    for (int i = 0; i < members; i++)
        means.start[parent[i] + 2]++;
    for (int i = 0; i < coarse->aggregates.count; i++)
        means.start[i + 2] += means.start[i + 1];
    for (int i = 0; i < members; i++) {
        const int entry = means.start[parent[i] + 1]++;
        means.source[entry] = fine->slot_of[i];
        means.weight[entry] = fine->aggregates.volumes[i] / coarse->aggregates.volumes[parent[i]];
    }
    FR_TRY(fr_weights_upload(site, &means, coarse->aggregate_at, coarse->slots, &level->mean_of_finer, err));

    for (int slot = 0; slot < fine->slots; slot++)
        parent_slot[slot] = coarse->slot_of[parent[fine->aggregate_at[slot]]];
    level->parent = FR_UPLOAD(site->buffers, parent_slot, fine->slots);
    if (copies)
        FR_TRY(fr_weights_upload_copies(site, parent_slot, fine->slots, copies, err));
    return fr_buffers_check(site->buffers, err);
}

/* A row of `samples` is a subcell, and a row of `fits` one coefficient of a cell. */
static void add_polynomial(const fr_layout *layout, int cell, const fr_subcell_points *points,
                           const fr_level_draft *subcells, fr_weight_rows *samples, fr_weight_rows *fits)
{
    const int coefficients = layout->grid.coefficients, first = subcells->of_cell[layout->part->nearby[cell]];
    const int slot = layout->blocks.slot_of[layout->part->nearby[cell]];
    for (int k = 0; k < coefficients; k++) {
        const int row = cell * coefficients + k;
        fits->start[row + 1] = fits->start[row] + points->count;
        for (int i = 0; i < points->count; i++) {
            const double basis = k ? points->xi[i][k - 1] : 1;
            fits->source[fits->start[row] + i] = subcells->slot_of[first + i];
            fits->weight[fits->start[row] + i] = basis / points->count;
            samples->start[first + i + 1] = (first + i + 1) * coefficients;
            samples->source[(first + i) * coefficients + k] = slot + k * layout->grid.cells;
            samples->weight[(first + i) * coefficients + k] = basis;
        }
    }
}

static fr_status add_subcells(fr_hierarchy *hierarchy, const fr_level_site *site, const fr_level_draft *cells,
                              fr_level_draft *subcells, fr_error *err)
{
    const fr_layout *layout = site->layout;
    FR_TRY(fr_subcells_of_cells(layout->part, &subcells->aggregates, err));
    subcells->of_cell = subcells->aggregates.parent;
    FR_TRY(fr_level_lay_out(site, subcells, &hierarchy->levels[0], err));

    const int coefficients = layout->grid.coefficients, slots = coefficients * cells->slots;
    const size_t count = (size_t)subcells->aggregates.count, entries = count * coefficients;
    fr_pool *pool = &subcells->aggregates.pool;
    fr_weight_rows samples, fits;
    int *parent = FR_NEW(pool, int, count), *fit_at = FR_NEW(pool, int, slots);
    FR_TRY(allocate_rows(&samples, count, entries, pool, err));
    FR_TRY(allocate_rows(&fits, (size_t)slots, entries, pool, err));

    for (int cell = 0, subcell = 0; cell < cells->aggregates.count; cell++) {
        fr_subcell_points points;
        FR_TRY(fr_subcell_points_find(layout->mesh, layout->part->nearby[cell], &points, err));
        add_polynomial(layout, cell, &points, subcells, &samples, &fits);
        for (int i = 0; i < points.count; i++)
            parent[subcell++] = cell;
    }
    for (int slot = 0; slot < slots; slot++)
        fit_at[slot] = cells->aggregate_at[slot % cells->slots] * coefficients + slot / cells->slots;

    FR_TRY(
        fr_weights_upload(site, &samples, subcells->aggregate_at, subcells->slots, &hierarchy->sample_polynomial, err));
    FR_TRY(fr_weights_upload(site, &fits, fit_at, slots, &hierarchy->fit_polynomial, err));
    return connect_levels(site, subcells, parent, cells, &hierarchy->levels[1], &hierarchy->cell_of_subcell, err);
}

static fr_status add_coarser(const fr_level_site *site, fr_level_draft *fine, fr_level_draft *coarse, fr_level *level,
                             fr_error *err)
{
    const fr_part *part = site->layout->part;
    FR_TRY(fr_aggregates_coarsen(part, &fine->aggregates, &coarse->aggregates, err));
    const int *parent = coarse->aggregates.parent;
    coarse->of_cell = FR_NEW(&coarse->aggregates.pool, int, part->mesh->cell_count);
    FR_TRY(fr_pool_check(&coarse->aggregates.pool, err));
    for (int cell = 0; cell < part->mesh->cell_count; cell++)
        coarse->of_cell[cell] = fine->of_cell[cell] < 0 ? -1 : parent[fine->of_cell[cell]];

    FR_TRY(fr_level_lay_out(site, coarse, level, err));
    return connect_levels(site, fine, parent, coarse, level, NULL, err);
}

/* Collective. Sets the level's fineness, and tells whether a coarser one would be of use. */
static bool survey(fr_ranks *ranks, const fr_aggregates *aggregates, fr_level *level)
{
    enum { FEWEST = 16 };
    enum { FINENESS, FLAT_FINENESS, COUNT, MAXIMA };
    double largest[MAXIMA] = {[COUNT] = aggregates->count};
    for (int i = 0; i < aggregates->count; i++) {
        const double fineness = fr_aggregate_surface(aggregates, i) / aggregates->volumes[i];
        largest[FINENESS] = fmax(largest[FINENESS], fineness);
        if (fineness > largest[FLAT_FINENESS] && fr_aggregate_is_flat(aggregates, i))
            largest[FLAT_FINENESS] = fineness;
    }
    fr_ranks_allreduce(ranks, largest, 0, MAXIMA);

    level->fineness = largest[FINENESS];
    level->flat_fineness = largest[FLAT_FINENESS];
    return largest[COUNT] > FEWEST;
}

/* Two drafts take turns as the finer and the coarser level. */
static fr_status add_levels(fr_hierarchy *hierarchy, const fr_level_site *site, fr_level_draft *fine,
                            fr_level_draft *coarse, fr_error *err)
{
    fr_ranks *ranks = site->layout->part->ranks;
    FR_TRY(fr_ranks_agree(ranks, draft_cells(site->layout, fine, err), err));
    if (hierarchy->of_mesh > 0) {
        FR_TRY(fr_ranks_agree(ranks, add_subcells(hierarchy, site, fine, coarse, err), err));
        survey(ranks, &coarse->aggregates, &hierarchy->levels[0]);
    }

    while (survey(ranks, &fine->aggregates, &hierarchy->levels[hierarchy->count - 1]) &&
           hierarchy->count < FR_MAX_LEVELS) {
        fr_pool_free(&coarse->aggregates.pool);
        fr_level *level = &hierarchy->levels[hierarchy->count++];
        FR_TRY(fr_ranks_agree(ranks, add_coarser(site, fine, coarse, level, err), err));

        fr_level_draft *done = fine;
        fine = coarse;
        coarse = done;
    }
    return FR_OK;
}

fr_status fr_hierarchy_init(fr_hierarchy *hierarchy, const fr_layout *layout, const int *kinds, fr_error *err)
{
    const int of_mesh = layout->grid.coefficients > 1;
    *hierarchy =
        (fr_hierarchy){.count = of_mesh + 1, .of_mesh = of_mesh, .buffers = {.backend = layout->buffers.backend}};
    hierarchy->levels[of_mesh] =
        (fr_level){.grid = layout->grid,
                   .side_entries = (size_t)layout->side_start[layout->blocks.count] * layout->blocks.size,
                   .colours = layout->blocks.colours,
                   .colour_start = layout->blocks.colour_start,
                   .halo = layout->across_faces};

    const fr_level_site site = {
        .layout = layout, .kinds = kinds, .pool = &hierarchy->pool, .buffers = &hierarchy->buffers};
    fr_level_draft drafts[2] = {0};
    const fr_status status = add_levels(hierarchy, &site, &drafts[0], &drafts[1], err);
    fr_pool_free(&drafts[0].aggregates.pool);
    fr_pool_free(&drafts[1].aggregates.pool);
    return status;
}

void fr_hierarchy_free(fr_hierarchy *hierarchy)
{
    for (int level = 0; level < hierarchy->count; level++)
        if (level != hierarchy->of_mesh)
            fr_halo_free(&hierarchy->levels[level].halo);
    fr_buffers_free(&hierarchy->buffers);
    fr_pool_free(&hierarchy->pool);
}
