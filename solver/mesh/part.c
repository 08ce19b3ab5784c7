#include "mesh/part.h"

#include "base/memory.h"
#include "mesh/colouring.h"
#include "mesh/order.h"
#include "mesh/piece.h"
#include "mesh/shipping.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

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

/* What is known of each cell of a mesh from which pieces are cut. */
typedef struct {
    const fr_mesh *mesh;
    int *owner;
    int *place; /* in an order that keeps neighbours together */
    uint8_t *colour_of;
    int colours;
} plan;

static fr_status make_plan(const fr_mesh *mesh, fr_pool *scratch, plan *p, fr_error *err)
{
    *p = (plan){.mesh = mesh,
                .owner = FR_NEW(scratch, int, mesh->cell_count),
                .place = FR_NEW(scratch, int, mesh->cell_count),
                .colour_of = FR_NEW(scratch, uint8_t, mesh->cell_count)};
    FR_TRY(fr_pool_check(scratch, err));

    int *order = p->owner; /* which is free as yet */
    p->colours = fr_mesh_colour(mesh, p->colour_of, order);
    FR_TRY(fr_mesh_order(mesh, order, err));
    for (int i = 0; i < mesh->cell_count; i++)
        p->place[order[i]] = i;
    memset(p->owner, 0, (size_t)mesh->cell_count * sizeof *p->owner);
    return FR_OK;
}

/* METIS may leave a rank of a tiny mesh empty. Each rank then gets an equal stretch of the plan's order instead. */
static fr_status choose_owners(plan *p, const fr_ranks *ranks, int partition, fr_pool *scratch, fr_error *err)
{
    const int cells = p->mesh->cell_count, parts = ranks->size;
    if (cells < parts)
        return FR_FAIL(err, FR_ERR_INPUT, "%d cells cannot be shared among %d ranks; start fewer", cells, parts);

    int *start = FR_NEW(scratch, int, cells + 1);
    int *neighbours = FR_NEW(scratch, int, p->mesh->side_start[cells]);
    int *counts = FR_NEW(scratch, int, parts);
    FR_TRY(fr_pool_check(scratch, err));
    list_neighbours(p->mesh, start, neighbours);

    int *owner = p->owner;
    bool good = cells > 4 * parts && ranks->ops->partition(cells, start, neighbours, parts, partition, owner);
    for (int cell = 0; good && cell < cells; cell++)
        counts[owner[cell]]++;
    for (int rank = 0; rank < parts; rank++)
        good &= counts[rank] > 0;

    for (int cell = 0; !good && cell < cells; cell++)
        owner[cell] = (int)((int64_t)p->place[cell] * parts / cells);

    /* Another seed may find the same pieces, so they also move round the ranks. */
    const int shift = partition ? (partition % parts + parts - owner[0]) % parts : 0;
    for (int cell = 0; cell < cells; cell++)
        owner[cell] = (owner[cell] + shift) % parts;
    return FR_OK;
}

static fr_status make_room(fr_part *part, fr_error *err)
{
    const int cells = part->mesh->cell_count;
    part->cells = FR_NEW(&part->pool, int, cells);
    part->nearby = FR_NEW(&part->pool, int, cells);
    part->owner = FR_NEW(&part->pool, int, cells);
    part->local = FR_NEW(&part->pool, int, cells);
    part->colour_of = FR_NEW(&part->pool, uint8_t, cells);
    return fr_pool_check(&part->pool, err);
}

static void list_own_cells(fr_part *part, int rank)
{
    part->count = 0;
    for (int cell = 0; cell < part->mesh->cell_count; cell++) {
        part->local[cell] = part->owner[cell] == rank ? part->count : -1;
        if (part->owner[cell] == rank)
            part->cells[part->count++] = cell;
    }
}

/* Any rank's part. The piece's cells are in the order of the plan's mesh. */
static fr_status follow_plan(const plan *p, int rank, fr_part *part, fr_error *err)
{
    if (part->ranks->ops)
        FR_TRY(fr_mesh_cut_piece(p->mesh, p->owner, rank, &part->mesh, err));
    else
        part->mesh = fr_mesh_retain(p->mesh);
    FR_TRY(make_room(part, err));
    int *own_at = calloc((size_t)p->mesh->cell_count, sizeof *own_at); /* by place: the piece's cell plus 1 */
    if (!own_at)
        return FR_NO_MEMORY(err);

    part->colours = p->colours;
    for (int cell = 0; cell < part->mesh->cell_count; cell++) {
        const int source = fr_mesh_find_cell(p->mesh, fr_mesh_cell_id(part->mesh, cell));
        part->colour_of[cell] = p->colour_of[source];
        part->owner[cell] = p->owner[source];
        if (part->owner[cell] == rank)
            own_at[p->place[source]] = cell + 1;
    }
    list_own_cells(part, rank);

    int listed = 0;
    for (int place = 0; place < p->mesh->cell_count; place++)
        if (own_at[place])
            part->nearby[listed++] = own_at[place] - 1;
    assert(listed == part->count);
    free(own_at);
    return FR_OK;
}

static fr_status pack(const fr_part *part, fr_parcel *parcel, fr_error *err)
{
    const size_t cells = (size_t)part->mesh->cell_count;
    FR_TRY(fr_mesh_pack(part->mesh, FR_WITH_FACES, parcel, err));
    FR_TRY(fr_parcel_put(parcel, &part->colours, sizeof part->colours, err));
    FR_TRY(fr_parcel_put(parcel, part->colour_of, cells * sizeof *part->colour_of, err));
    FR_TRY(fr_parcel_put(parcel, part->owner, cells * sizeof *part->owner, err));
    return fr_parcel_put(parcel, part->nearby, cells * sizeof *part->nearby, err);
}

static fr_status unpack(fr_parcel *parcel, fr_part *part, fr_error *err)
{
    FR_TRY(fr_mesh_unpack(parcel, &part->mesh, err));
    FR_TRY(make_room(part, err));

    const size_t cells = (size_t)part->mesh->cell_count;
    fr_parcel_take(parcel, &part->colours, sizeof part->colours);
    fr_parcel_take(parcel, part->colour_of, cells * sizeof *part->colour_of);
    fr_parcel_take(parcel, part->owner, cells * sizeof *part->owner);
    fr_parcel_take(parcel, part->nearby, cells * sizeof *part->nearby);
    list_own_cells(part, part->ranks->rank);
    return FR_OK;
}

/* Collective. Only the first rank has a plan. It holds one other rank's piece at a time. */
static fr_status hand_out(const plan *p, int rank, fr_part *part, fr_error *err)
{
    fr_parcel parcel = {0};
    fr_status status = FR_OK;
    if (part->ranks->rank == 0) {
        fr_part theirs = {.ranks = part->ranks};
        status = follow_plan(p, rank, &theirs, err);
        if (status == FR_OK)
            status = pack(&theirs, &parcel, err);
        fr_part_free(&theirs);
    }

    if (status == FR_OK)
        status = fr_parcel_pass(part->ranks, 0, rank, &parcel, err);
    if (status == FR_OK && part->ranks->rank == rank)
        status = unpack(&parcel, part, err);
    fr_parcel_free(&parcel);
    return status;
}

static fr_status share_out(fr_part *part, const fr_mesh *whole, int partition, fr_pool *scratch, fr_error *err)
{
    const fr_ranks *ranks = part->ranks;
    plan p = {0};
    if (ranks->rank == 0)
        FR_TRY(make_plan(whole, scratch, &p, err));
    if (ranks->rank == 0 && ranks->ops) {
        fr_pool graph = {0};
        const fr_status status = choose_owners(&p, ranks, partition, &graph, err);
        fr_pool_free(&graph);
        fr_memory_trim();
        FR_TRY(status);
    }

    for (int rank = 1; rank < ranks->size; rank++)
        FR_TRY(hand_out(&p, rank, part, err));
    return ranks->rank == 0 ? follow_plan(&p, 0, part, err) : FR_OK;
}

fr_status fr_part_init(fr_part *part, const fr_mesh *whole, int partition, fr_ranks *ranks, fr_error *err)
{
    assert(partition >= 0 && (whole || ranks->rank != 0));
    *part = (fr_part){.ranks = ranks};
    fr_pool scratch = {0};
    const fr_status status = share_out(part, whole, partition, &scratch, err);
    fr_pool_free(&scratch);
    return fr_ranks_agree(ranks, status, err);
}

/* Collective. A window knows only its own box, volume and boundaries. */
static void complete_outline(const fr_part *part)
{
    enum { CELLS, VOLUME, FACES, MAX_SUMS = FACES + FR_MAX_PATCHES };
    fr_mesh *piece = part->mesh;
    double sums[MAX_SUMS] = {[CELLS] = part->count};
    for (int i = 0; i < part->count; i++)
        sums[VOLUME] += piece->volumes[part->cells[i]];
    for (const fr_face *face = piece->faces; face < piece->faces + piece->face_count; face++)
        if (face->patch >= 0 && fr_part_owns(part, face->left))
            sums[FACES + face->patch]++;
    fr_ranks_allreduce(part->ranks, sums, FACES + piece->patch_count, 0);

    piece->global_cells = piece->root_cells = (fr_global)sums[CELLS];
    piece->volume = sums[VOLUME];
    for (int patch = 0; patch < piece->patch_count; patch++)
        piece->patches[patch].faces = (int)sums[FACES + patch];
    fr_ranks_widen(part->ranks, piece->min, piece->max);
}

fr_status fr_part_init_from_window(fr_part *part, const fr_mesh *window, const int *owner, fr_ranks *ranks,
                                   fr_error *err)
{
    assert(ranks->ops && window->cell_id);
    *part = (fr_part){.ranks = ranks};
    fr_pool scratch = {0};
    plan p;
    fr_status status = make_plan(window, &scratch, &p, err);
    if (status == FR_OK) {
        memcpy(p.owner, owner, (size_t)window->cell_count * sizeof *owner);
        status = follow_plan(&p, ranks->rank, part, err);
    }
    fr_pool_free(&scratch);

    FR_TRY(fr_ranks_agree(ranks, status, err));
    complete_outline(part);
    return FR_OK;
}

void fr_part_free(fr_part *part)
{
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

fr_global fr_part_lowest_id(const fr_part *part, int cell)
{
    double negated = cell < 0 ? -INFINITY : -(double)fr_mesh_cell_id(part->mesh, cell);
    fr_ranks_allreduce(part->ranks, &negated, 0, 1);
    return isinf(negated) ? -1 : (fr_global)-negated;
}
