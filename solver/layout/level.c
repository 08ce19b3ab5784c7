#include "layout/level.h"

#include <assert.h>
#include <math.h>

typedef struct {
    const fr_level_site *site;
    const fr_layout *layout;
    const fr_aggregates *aggregates;
    fr_level_draft *draft;
    fr_level *level;
    int *slot_across; /* for each link that leaves the rank's own cells */
    fr_pool scratch;
} builder;

/* Gives each block as many entries as its busiest slot has: start[i + 1] - start[i], for i = row_at[slot]. */
static int *count_entries(const int *start, const int *row_at, int slots, int size, fr_pool *scratch)
{
    int *block_start = FR_NEW(scratch, int, slots / size + 1);
    for (int block = 0; block_start && block < slots / size; block++) {
        int busiest = 0;
        for (int slot = block * size; slot < (block + 1) * size; slot++) {
            const int count = start[row_at[slot] + 1] - start[row_at[slot]];
            if (count > busiest)
                busiest = count;
        }
        block_start[block + 1] = block_start[block] + busiest;
    }
    return block_start;
}

static fr_status upload_weights(const fr_level_site *site, const fr_weight_rows *rows, const int *row_at, int slots,
                                fr_weights *weights, fr_pool *scratch, fr_error *err)
{
    const int size = site->layout->blocks.size, blocks = slots / size;
    const int *start = count_entries(rows->start, row_at, slots, size, scratch);
    FR_TRY(fr_pool_check(scratch, err));
    const size_t entries = (size_t)start[blocks] * size;
    int *source = FR_NEW(scratch, int, entries);
    double *weight = FR_NEW(scratch, double, entries);
    FR_TRY(fr_pool_check(scratch, err));

    for (int slot = 0; slot < slots; slot++) {
        const int first = rows->start[row_at[slot]], end = rows->start[row_at[slot] + 1], block = slot / size;
        assert(first < end);
        for (int row = start[block], k = first; row < start[block + 1]; row++, k++) {
            const int entry = row * size + slot % size;
            source[entry] = rows->source[k < end ? k : first];
            weight[entry] = k < end ? rows->weight[k] : 0;
        }
    }

    *weights = (fr_weights){.start = FR_UPLOAD(site->buffers, start, blocks + 1),
                            .source = FR_UPLOAD(site->buffers, source, entries),
                            .weight = FR_UPLOAD(site->buffers, weight, entries)};
    return FR_OK;
}

fr_status fr_weights_upload(const fr_level_site *site, const fr_weight_rows *rows, const int *row_at, int slots,
                            fr_weights *weights, fr_error *err)
{
    fr_pool scratch = {0};
    const fr_status status = upload_weights(site, rows, row_at, slots, weights, &scratch, err);
    fr_pool_free(&scratch);
    return status;
}

fr_status fr_weights_upload_copies(const fr_level_site *site, const int *source, int slots, fr_weights *weights,
                                   fr_error *err)
{
    fr_pool scratch = {0};
    const fr_weight_rows rows = {.start = FR_NEW(&scratch, int, slots + 1),
                                 .source = FR_NEW(&scratch, int, slots),
                                 .weight = FR_NEW(&scratch, double, slots)};
    fr_status status = fr_pool_check(&scratch, err);
    for (int slot = 0; status == FR_OK && slot < slots; slot++) {
        rows.start[slot + 1] = slot + 1;
        rows.source[slot] = source[slot];
        rows.weight[slot] = 1;
    }
    if (status == FR_OK)
        status = upload_weights(site, &rows, rows.start, slots, weights, &scratch, err);
    fr_pool_free(&scratch);
    return status;
}

/* Colours simply follow one another. */
static fr_status place_aggregates(builder *b, fr_error *err)
{
    fr_level_draft *draft = b->draft;
    const int count = b->aggregates->count, size = b->layout->blocks.size;
    int *colour_of = FR_NEW(&b->scratch, int, count);
    FR_TRY(fr_pool_check(&b->scratch, err));
    const int colours = fr_aggregates_colour(b->aggregates, colour_of);

    const int most = count + colours * size;
    int *colour_start = FR_NEW(b->site->pool, int, colours + 1);
    int *by_colour = FR_NEW(&b->scratch, int, most / size);
    draft->slot_of = FR_NEW(&draft->aggregates.pool, int, count);
    draft->aggregate_at = FR_NEW(&draft->aggregates.pool, int, most);
    FR_TRY(fr_pool_check(b->site->pool, err));
    FR_TRY(fr_pool_check(&b->scratch, err));
    FR_TRY(fr_pool_check(&draft->aggregates.pool, err));

    int slot = 0;
    for (int colour = 0; colour < colours; colour++) {
        for (int i = 0; i < count; i++)
            if (colour_of[i] == colour) {
                draft->slot_of[i] = slot;
                draft->aggregate_at[slot++] = i;
            }
        for (; slot % size; slot++)
            draft->aggregate_at[slot] = draft->aggregate_at[slot - 1];
        colour_start[colour + 1] = slot / size;
    }
    for (int block = 0; block < slot / size; block++)
        by_colour[block] = block;

    draft->slots = b->level->grid.cells = slot;
    b->level->colours = colours;
    b->level->colour_start = colour_start;
    b->level->grid.by_colour = FR_UPLOAD(b->site->buffers, by_colour, slot / size);
    return FR_OK;
}

static fr_status upload_shapes(builder *b, fr_error *err)
{
    const fr_level_draft *draft = b->draft;
    const size_t count = (size_t)draft->slots * FR_CELL_SHAPE_ROWS;
    double *shape = FR_NEW(&b->scratch, double, count);
    FR_TRY(fr_pool_check(&b->scratch, err));

    for (int slot = 0; slot < draft->slots; slot++) {
        const int i = draft->aggregate_at[slot];
        const double volume = b->aggregates->volumes[i];
        shape[fr_layout_at(b->layout, slot, FR_CELL_SHAPE_ROWS, FR_VOLUME)] = draft->slot_of[i] == slot ? volume : 0;
        shape[fr_layout_at(b->layout, slot, FR_CELL_SHAPE_ROWS, FR_SURFACE_PER_VOLUME)] =
            fr_aggregate_surface(b->aggregates, i) / volume;
    }
    b->level->grid.cell_shape = FR_UPLOAD(b->site->buffers, shape, count);
    return FR_OK;
}

/* A link's kind of boundary, or -1. */
static int kind_across(const builder *b, const fr_link *link)
{
    const int patch = link->other < 0 ? b->layout->mesh->faces[link->side / 2].patch : -1;
    return patch < 0 ? -1 : b->site->kinds[patch];
}

typedef struct {
    int link, inner; /* the second is the slot of the link's aggregate */
} ghost_link;

/* Lists the links on the boundary by kind, and fills up each kind's last block. Returns the count of slots. */
static int number_ghosts(const builder *b, ghost_link *ghosts)
{
    const fr_aggregates *aggregates = b->aggregates;
    int count = 0;
    for (int kind = 0; kind < FR_BOUNDARY_KINDS; kind++) {
        for (int i = 0; i < aggregates->count; i++)
            for (int k = aggregates->start[i]; k < aggregates->start[i + 1]; k++)
                if (kind_across(b, &aggregates->links[k]) == kind) {
                    b->slot_across[k] = b->draft->slots + count;
                    ghosts[count++] = (ghost_link){.link = k, .inner = b->draft->slot_of[i]};
                }
        for (; count % b->layout->blocks.size; count++)
            ghosts[count] = ghosts[count - 1];
    }
    return count;
}

static fr_status upload_ghosts(builder *b, fr_error *err)
{
    const fr_layout *layout = b->layout;
    const int size = layout->blocks.size, dim = layout->mesh->dim;
    ghost_link *ghosts = FR_NEW(&b->scratch, ghost_link, FR_MAX_FACE_NODES * layout->grid.boundary_ghosts);
    FR_TRY(fr_pool_check(&b->scratch, err));

    const int count = number_ghosts(b, ghosts);
    int *inner = FR_NEW(&b->scratch, int, count);
    int *source = FR_NEW(&b->scratch, int, count);
    int *kind = FR_NEW(&b->scratch, int, count / size);
    double *shape = FR_NEW(&b->scratch, double, (size_t)count * 3 * dim);
    FR_TRY(fr_pool_check(&b->scratch, err));

    for (int ghost = 0; ghost < count; ghost++) {
        const fr_link *link = &b->aggregates->links[ghosts[ghost].link];
        inner[ghost] = ghosts[ghost].inner;
        source[ghost] = fr_layout_across(layout, link->side) - layout->grid.cells;
        kind[ghost / size] = kind_across(b, link);
        for (int d = 0; d < dim; d++)
            shape[fr_layout_at(layout, ghost, 3 * dim, d)] = link->area[d] / fr_norm3(link->area);
    }

    fr_grid *grid = &b->level->grid;
    grid->boundary_ghosts = count;
    grid->face_left = FR_UPLOAD(b->site->buffers, inner, count);
    grid->face_shape = FR_UPLOAD(b->site->buffers, shape, (size_t)count * 3 * dim);
    grid->ghost_kind = FR_UPLOAD(b->site->buffers, kind, count / size);
    return fr_weights_upload_copies(b->site, source, count, &b->level->ghost_in_mesh, err);
}

/* Collective. A link to another rank asks for one of the cells across it, and gets that cell's aggregate or subcell. */
static fr_status connect_halo(builder *b, fr_error *err)
{
    const fr_layout *layout = b->layout;
    fr_grid *grid = &b->level->grid;
    fr_halo *halo = &b->level->halo;
    const int first = grid->cells + grid->boundary_ghosts, size = layout->blocks.size;
    const int first_in_layout = layout->grid.cells + layout->grid.boundary_ghosts;
    const int links = b->aggregates->start[b->aggregates->count];
    fr_halo_cell *wanted = FR_NEW(&b->scratch, fr_halo_cell, layout->across_faces.needed ? links : 0);
    FR_TRY(fr_pool_check(&b->scratch, err));

    int count = 0;
    for (int k = 0; k < links; k++) {
        const fr_link *link = &b->aggregates->links[k];
        if (link->other >= 0 || kind_across(b, link) >= 0)
            continue;
        b->slot_across[k] = first + count;
        wanted[count] = layout->halo_cells.items[fr_layout_across(layout, link->side) - first_in_layout];
        wanted[count++].corner = link->corner;
    }
    grid->halo = (count + size - 1) / size * size;
    FR_TRY(fr_halo_init(halo, layout->part, wanted, count, b->site->pool, b->site->buffers, err));

    int *slots = FR_NEW(&b->scratch, int, halo->sent);
    FR_TRY(fr_pool_check(&b->scratch, err));
    for (int i = 0; i < halo->sent; i++)
        slots[i] = b->draft->slot_of[b->draft->of_cell[halo->sources[i].source] + halo->sources[i].corner];
    halo->args.array.sent_from = halo->needed ? FR_UPLOAD(b->site->buffers, slots, halo->sent) : NULL;
    halo->args.array.first = first;
    return FR_OK;
}

typedef struct {
    int *cell;
    double *offset;
    float *normal;
} side_tables;

/* The offset is half the distance between the two centres, so a link conducts alike in both directions. */
static void fill_side(const builder *b, int aggregate, int k, int entry, const side_tables *tables)
{
    const fr_aggregates *aggregates = b->aggregates;
    const fr_link *link = &aggregates->links[k];
    const int dim = b->layout->mesh->dim;
    assert(dim <= 3);
    const double area = fr_norm3(link->area), volume = aggregates->volumes[aggregate];
    tables->cell[entry] = link->other >= 0 ? b->draft->slot_of[link->other] : b->slot_across[k];
    if (area <= 1e-9 * pow(volume, (dim - 1.0) / dim)) /* the neighbour lies on opposite sides, across a period */
        return;

    const double normal[3] = {link->area[0] / area, link->area[1] / area, link->area[2] / area};
    const double own_width = fr_aggregate_width(aggregates, aggregate, normal);
    const double other_width = link->other >= 0 ? fr_aggregate_width(aggregates, link->other, normal) : own_width;
    for (int d = 0; d < dim; d++) {
        tables->offset[fr_layout_at(b->layout, entry, dim, d)] = normal[d] * (own_width + other_width) / 4;
        tables->normal[fr_layout_at(b->layout, entry, dim + 1, d)] = (float)(link->area[d] / (2 * volume));
    }
    tables->normal[fr_layout_at(b->layout, entry, dim + 1, dim)] = (float)(area / (2 * volume));
}

static fr_status upload_sides(builder *b, fr_error *err)
{
    const fr_level_draft *draft = b->draft;
    const int size = b->layout->blocks.size, dim = b->layout->mesh->dim, blocks = draft->slots / size;
    const int *start = count_entries(b->aggregates->start, draft->aggregate_at, draft->slots, size, &b->scratch);
    FR_TRY(fr_pool_check(&b->scratch, err));
    const size_t entries = (size_t)start[blocks] * size;
    const side_tables tables = {.cell = FR_NEW(&b->scratch, int, entries),
                                .offset = FR_NEW(&b->scratch, double, entries *dim),
                                .normal = FR_NEW(&b->scratch, float, entries *(dim + 1))};
    FR_TRY(fr_pool_check(&b->scratch, err));

    for (int slot = 0; slot < draft->slots; slot++) {
        const int i = draft->aggregate_at[slot], block = slot / size;
        for (int row = start[block], k = b->aggregates->start[i]; row < start[block + 1]; row++, k++) {
            const int entry = row * size + slot % size;
            tables.cell[entry] = slot; /* an unused entry reads something near, with no weight */
            if (k < b->aggregates->start[i + 1])
                fill_side(b, i, k, entry, &tables);
        }
    }

    fr_grid *grid = &b->level->grid;
    b->level->side_entries = entries;
    grid->side_start = FR_UPLOAD(b->site->buffers, start, blocks + 1);
    grid->side_cell = FR_UPLOAD(b->site->buffers, tables.cell, entries);
    grid->side_offset = FR_UPLOAD(b->site->buffers, tables.offset, entries * dim);
    grid->side_normal = FR_UPLOAD(b->site->buffers, tables.normal, entries * (dim + 1));
    return FR_OK;
}

static fr_status lay_out(builder *b, fr_error *err)
{
    b->slot_across = FR_NEW(&b->scratch, int, b->aggregates->start[b->aggregates->count]);
    FR_TRY(place_aggregates(b, err));
    FR_TRY(upload_shapes(b, err));
    FR_TRY(upload_ghosts(b, err));
    FR_TRY(connect_halo(b, err));
    FR_TRY(upload_sides(b, err));
    return fr_buffers_check(b->site->buffers, err);
}

fr_status fr_level_lay_out(const fr_level_site *site, fr_level_draft *draft, fr_level *level, fr_error *err)
{
    const fr_grid *mesh = &site->layout->grid;
    *level = (fr_level){.grid = {.dim = mesh->dim, .model = mesh->model, .coefficients = 1}};
    builder b = {
        .site = site, .layout = site->layout, .aggregates = &draft->aggregates, .draft = draft, .level = level};
    const fr_status status = lay_out(&b, err);
    fr_pool_free(&b.scratch);
    return status;
}
