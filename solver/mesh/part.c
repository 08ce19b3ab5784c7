#include "mesh/part.h"

#include "mesh/colouring.h"
#include "mesh/order.h"
#include "mesh/piece.h"

#include <assert.h>
#include <stdlib.h>

static void list_neighbours(const fr_mesh *mesh, int *start, int *neighbours)
{
    int used = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++) {
            const int other = fr_mesh_neighbour(mesh, mesh->sides[s]);
            bool is_new = other >= 0 && other != cell;
            for (int k = start[cell]; k < used; k++)
                is_new &= neighbours[k] != other;
            if (is_new)
                neighbours[used++] = other;
        }
        start[cell + 1] = used;
    }
}

/* METIS may leave a rank of a tiny mesh empty. Each rank then gets an equal stretch of `order` instead. */
static fr_status choose_owners(fr_part *part, int partition, const int *order, fr_pool *scratch, fr_error *err)
{
    const fr_mesh *whole = part->whole;
    const int cells = whole->cell_count, parts = part->ranks->size;
    if (cells < parts)
        return FR_FAIL(err, FR_ERR_INPUT, "%d cells cannot be shared among %d ranks; start fewer", cells, parts);

    int *start = FR_NEW(scratch, int, cells + 1);
    int *neighbours = FR_NEW(scratch, int, whole->side_start[cells]);
    int *counts = FR_NEW(scratch, int, parts);
    FR_TRY(fr_pool_check(scratch, err));
    list_neighbours(whole, start, neighbours);

    int *owner = part->owner_in_whole;
    bool good = cells > 4 * parts && part->ranks->ops->partition(cells, start, neighbours, parts, partition, owner);
    for (int cell = 0; good && cell < cells; cell++)
        counts[owner[cell]]++;
    for (int rank = 0; rank < parts; rank++)
        good &= counts[rank] > 0;

    for (int i = 0; !good && i < cells; i++)
        owner[order[i]] = (int)((int64_t)i * parts / cells);

    /* Another seed may find the same pieces, so they also move round the ranks. */
    const int shift = partition ? (partition % parts + parts - owner[0]) % parts : 0;
    for (int cell = 0; cell < cells; cell++)
        owner[cell] = (owner[cell] + shift) % parts;
    return FR_OK;
}

static fr_status take_piece(fr_part *part, int partition, const int *order, fr_pool *scratch, fr_error *err)
{
    const fr_ranks *ranks = part->ranks;
    if (!ranks->ops) {
        part->mesh = fr_mesh_retain(part->whole);
        return FR_OK;
    }

    const size_t cells = (size_t)part->whole->cell_count;
    part->owner_in_whole = calloc(cells, sizeof *part->owner_in_whole);
    fr_status status = part->owner_in_whole ? FR_OK : FR_NO_MEMORY(err);
    if (status == FR_OK && ranks->rank == 0)
        status = choose_owners(part, partition, order, scratch, err);
    FR_TRY(fr_ranks_agree(ranks, status, err));

    fr_ranks_broadcast(ranks, part->owner_in_whole, cells * sizeof *part->owner_in_whole);
    return fr_mesh_cut_piece(part->whole, part->owner_in_whole, ranks->rank, &part->mesh, err);
}

/* `order` and `colour_in_whole` are of the whole mesh. */
static fr_status list_cells(fr_part *part, const int *order, const uint8_t *colour_in_whole, fr_error *err)
{
    const fr_mesh *mesh = part->mesh;
    part->cells = FR_NEW(&part->pool, int, mesh->cell_count);
    part->nearby = FR_NEW(&part->pool, int, mesh->cell_count);
    part->owner = FR_NEW(&part->pool, int, mesh->cell_count);
    part->local = FR_NEW(&part->pool, int, mesh->cell_count);
    part->colour_of = FR_NEW(&part->pool, uint8_t, mesh->cell_count);
    FR_TRY(fr_pool_check(&part->pool, err));

    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const fr_global id = fr_mesh_cell_id(mesh, cell);
        part->colour_of[cell] = colour_in_whole[id];
        if (part->owner_in_whole)
            part->owner[cell] = part->owner_in_whole[id];
        part->local[cell] = -1;
        if (part->owner[cell] == part->ranks->rank) {
            part->local[cell] = part->count;
            part->cells[part->count++] = cell;
        }
    }

    int listed = 0;
    for (int i = 0; i < part->whole->cell_count; i++)
        if (!part->owner_in_whole || part->owner_in_whole[order[i]] == part->ranks->rank)
            part->nearby[listed++] = fr_mesh_find_cell(mesh, order[i]);
    assert(listed == part->count);
    return FR_OK;
}

static fr_status share_out(fr_part *part, int partition, fr_pool *scratch, fr_error *err)
{
    const fr_mesh *whole = part->whole;
    int *order = FR_NEW(scratch, int, whole->cell_count);
    uint8_t *colour_in_whole = FR_NEW(scratch, uint8_t, whole->cell_count);
    FR_TRY(fr_pool_check(scratch, err));
    part->colours = fr_mesh_colour(whole, colour_in_whole, order);
    FR_TRY(fr_mesh_order(whole, order, err));

    FR_TRY(take_piece(part, partition, order, scratch, err));
    return list_cells(part, order, colour_in_whole, err);
}

fr_status fr_part_init(fr_part *part, const fr_mesh *whole, int partition, fr_ranks *ranks, fr_error *err)
{
    assert(partition >= 0);
    *part = (fr_part){.ranks = ranks, .whole = fr_mesh_retain(whole)};
    fr_pool scratch = {0};
    const fr_status status = share_out(part, partition, &scratch, err);
    fr_pool_free(&scratch);
    return fr_ranks_agree(ranks, status, err);
}

static void drop_whole(fr_part *part)
{
    fr_mesh_destroy(&part->whole);
    free(part->owner_in_whole);
    part->owner_in_whole = NULL;
}

void fr_part_release_whole(fr_part *part)
{
    if (part->ranks->rank != 0)
        drop_whole(part);
}

void fr_part_free(fr_part *part)
{
    drop_whole(part);
    fr_mesh_destroy(&part->mesh);
    fr_pool_free(&part->pool);
}

int fr_part_find_own(const fr_part *part, fr_global id)
{
    const int cell = fr_mesh_find_cell(part->mesh, id);
    return cell < 0 ? -1 : part->local[cell];
}

void fr_part_centre(const fr_part *part, fr_global id, double centre[3])
{
    const int own = fr_part_find_own(part, id);
    for (int d = 0; d < 3; d++)
        centre[d] = own < 0 ? 0 : part->mesh->centres[part->cells[own]][d];
    fr_ranks_allreduce(part->ranks, centre, 3, 0);
}
