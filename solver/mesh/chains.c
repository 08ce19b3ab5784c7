#include "mesh/chains.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A face is strong for a cell if it couples this much more than the cell's third strongest. */
static const double strength = 2.5;

/* Cells go by their index in the part's `nearby` order. */
typedef struct {
    const fr_part *part;
    int longest;
    int *index;      /* per cell of the mesh */
    int (*links)[2]; /* the cells before and after in a line, or -1 */
    int *chain_of;   /* per cell; -1 until it is in one */
    int *listed;     /* the cells, chain by chain */
    int *start;      /* per chain: where it starts in `listed` */
    int *colour;     /* per chain */
    int *marks;      /* room for a number a cell, which each phase uses in its own way */
    int used;        /* of `listed` */
    int count;       /* of finished chains, and so the number of the open one */
} builder;

static int own_neighbour(const builder *b, int side)
{
    const int other = fr_mesh_neighbour(b->part->mesh, side);
    if (other < 0 || b->part->local[other] < 0 || b->part->mesh->faces[side / 2].rotations)
        return -1;
    return b->index[other];
}

static void find_strong_neighbours(builder *b, int i)
{
    const fr_mesh *mesh = b->part->mesh;
    const int cell = b->part->nearby[i];
    double largest[3] = {0}; /* the three strongest couplings, in falling order */
    int others[3] = {-1, -1, -1};
    for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++) {
        double offset[3];
        fr_mesh_side_offset(mesh, mesh->sides[s], offset);
        const fr_face *face = &mesh->faces[mesh->sides[s] / 2];
        double coupling = face->area / fabs(fr_dot3(offset, face->normal));
        int other = own_neighbour(b, mesh->sides[s]);
        for (int k = 0; k < 3; k++)
            if (coupling > largest[k]) {
                const double displaced = largest[k];
                const int behind = others[k];
                largest[k] = coupling;
                others[k] = other;
                coupling = displaced;
                other = behind;
            }
    }

    for (int k = 0; k < 2; k++)
        b->links[i][k] = largest[k] > strength * largest[2] && others[k] != i ? others[k] : -1;
}

/* The next cell of a line that is in no chain yet. Both cells must find their face strong. */
static int next_in_line(const builder *b, int i, int from)
{
    for (int k = 0; k < 2; k++) {
        const int other = b->links[i][k];
        if (other >= 0 && other != from && b->chain_of[other] < 0 &&
            (b->links[other][0] == i || b->links[other][1] == i))
            return other;
    }
    return -1;
}

/* Adds the line through a cell to the open chain, from one of its ends. A line that does not fit is left for a chain of
 * its own, which takes as much of it as it can. */
static bool add_line(builder *b, int through)
{
    const int room = b->longest - (b->used - b->start[b->count]);
    int end = through, from = -1;
    for (int steps = 0; steps < 16 * b->longest; steps++) { /* a line may be a ring */
        const int next = next_in_line(b, end, from);
        if (next < 0)
            break;
        from = end;
        end = next;
    }

    int i = end, length = 0;
    for (; i >= 0 && length < room; i = next_in_line(b, i, -1)) {
        b->chain_of[i] = b->count;
        b->listed[b->used + length++] = i;
    }

    const bool fits = i < 0 || room == b->longest;
    for (int k = 0; !fits && k < length; k++)
        b->chain_of[b->listed[b->used + k]] = -1;
    if (fits)
        b->used += length;
    return fits;
}

/* Breadth first, so that the chain is compact and each cell follows some of its neighbours. */
static void add_chain(builder *b, int seed)
{
    const fr_mesh *mesh = b->part->mesh;
    add_line(b, seed);
    for (int head = b->start[b->count]; head < b->used && b->used - b->start[b->count] < b->longest; head++) {
        const int cell = b->part->nearby[b->listed[head]];
        for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++) {
            const int other = own_neighbour(b, mesh->sides[s]);
            const int refused = b->count + 1; /* marks a cell whose line has not fitted in this chain */
            if (other >= 0 && b->chain_of[other] < 0 && b->marks[other] != refused && !add_line(b, other))
                b->marks[other] = refused;
        }
    }

    b->count++;
    b->start[b->count] = b->used;
}

/* Greedy. Returns the count of colours. */
static int colour_chains(builder *b)
{
    const fr_mesh *mesh = b->part->mesh;
    int *taken_for = b->marks; /* per colour: the last chain that had a neighbour of it */
    memset(taken_for, -1, (size_t)b->count * sizeof *taken_for);

    int colours = 0;
    for (int chain = 0; chain < b->count; chain++) {
        for (int k = b->start[chain]; k < b->start[chain + 1]; k++) {
            const int cell = b->part->nearby[b->listed[k]];
            for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++) {
                const int other = own_neighbour(b, mesh->sides[s]);
                if (other >= 0 && b->chain_of[other] < chain)
                    taken_for[b->colour[b->chain_of[other]]] = chain;
            }
        }

        while (taken_for[b->colour[chain]] == chain)
            b->colour[chain]++;
        if (b->colour[chain] >= colours)
            colours = b->colour[chain] + 1;
    }
    return colours;
}

static int by_colour_and_length(const void *one, const void *other, void *context)
{
    const builder *b = context;
    const int p = *(const int *)one, q = *(const int *)other;
    if (b->colour[p] != b->colour[q])
        return b->colour[p] - b->colour[q];
    const int longer = (b->start[q + 1] - b->start[q]) - (b->start[p + 1] - b->start[p]);
    return longer ? longer : p - q;
}

static void list_chains(builder *b, fr_chains *chains)
{
    for (int chain = 0; chain < b->count; chain++)
        b->marks[chain] = chain;
    qsort_r(b->marks, (size_t)b->count, sizeof *b->marks, by_colour_and_length, b);

    int used = 0;
    chains->count = b->count;
    for (int i = 0; i < b->count; i++) {
        const int chain = b->marks[i];
        for (int k = b->start[chain]; k < b->start[chain + 1]; k++)
            chains->cells[used++] = b->part->nearby[b->listed[k]];
        chains->start[i + 1] = used;
        chains->colour_start[b->colour[chain] + 1] = i + 1;
    }
}

fr_status fr_part_chains(const fr_part *part, int longest, fr_pool *pool, fr_chains *chains, fr_error *err)
{
    assert(longest > 0);
    const int count = part->count;
    *chains = (fr_chains){.cells = FR_NEW(pool, int, count),
                          .start = FR_NEW(pool, int, count + 1),
                          .colour_start = FR_NEW(pool, int, count + 1)};

    builder b = {.part = part,
                 .longest = longest,
                 .index = FR_NEW(pool, int, part->mesh->cell_count),
                 .links = fr_pool_alloc(pool, (size_t)count, sizeof *b.links),
                 .chain_of = FR_NEW(pool, int, count),
                 .listed = FR_NEW(pool, int, count),
                 .start = FR_NEW(pool, int, count + 1),
                 .marks = FR_NEW(pool, int, count),
                 .colour = FR_NEW(pool, int, count)};
    FR_TRY(fr_pool_check(pool, err));

    for (int i = 0; i < count; i++) {
        b.index[part->nearby[i]] = i;
        b.chain_of[i] = -1;
    }
    for (int i = 0; i < count; i++)
        find_strong_neighbours(&b, i);
    for (int i = 0; i < count; i++)
        while (b.chain_of[i] < 0)
            add_chain(&b, i);

    chains->colours = colour_chains(&b);
    list_chains(&b, chains);
    return FR_OK;
}
