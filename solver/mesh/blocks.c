#include "mesh/blocks.h"

enum { UNSEEN = 0xff, QUEUED = 0xfe };

/* Greedy, breadth first: that finds two colours whenever two are enough. */
static void colour_cells(const fr_mesh *mesh, fr_blocks *blocks, int *queue)
{
    uint8_t *colour_of = blocks->colour_of;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        colour_of[cell] = UNSEEN;
    for (int seed = 0, head = 0, tail = 0; seed < mesh->cell_count; seed++) {
        if (colour_of[seed] == UNSEEN)
            queue[tail++] = seed;
        while (head < tail) {
            const int cell = queue[head++];
            unsigned taken = 0;
            for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++) {
                const int other = fr_mesh_neighbour(mesh, mesh->sides[s]);
                if (other < 0 || other == cell || mesh->faces[mesh->sides[s] / 2].rotations)
                    continue;
                if (colour_of[other] == UNSEEN) {
                    colour_of[other] = QUEUED;
                    queue[tail++] = other;
                } else if (colour_of[other] != QUEUED) {
                    taken |= 1U << colour_of[other];
                }
            }
            colour_of[cell] = (uint8_t)__builtin_ctz(~taken);
            if (colour_of[cell] >= blocks->colours)
                blocks->colours = colour_of[cell] + 1;
        }
    }
}

static void fill_blocks(const fr_part *part, fr_blocks *blocks)
{
    int next[FR_MAX_COLOURS] = {0}; /* the free slot in each colour's open block */
    for (int i = 0; i < part->count; i++) {
        const int cell = part->nearby[i];
        int *slot = &next[blocks->colour_of[cell]];
        if (*slot % blocks->size == 0)
            *slot = blocks->size * blocks->count++;
        blocks->slot_of[cell] = *slot;
        blocks->cell_at[(*slot)++] = cell;
    }
    int listed = 0;
    for (int colour = 0; colour < blocks->colours; colour++) {
        for (int slot = next[colour]; slot % blocks->size; slot++)
            blocks->cell_at[slot] = blocks->cell_at[slot - 1];
        for (int block = 0; block < blocks->count; block++)
            if (blocks->colour_of[blocks->cell_at[(size_t)block * (size_t)blocks->size]] == colour)
                blocks->by_colour[listed++] = block;
        blocks->colour_start[colour + 1] = listed;
    }
}

fr_status fr_part_blocks(const fr_part *part, int size, fr_pool *pool, fr_blocks *blocks, fr_error *err)
{
    const fr_mesh *mesh = part->mesh;
    const int most = part->count / size + FR_MAX_COLOURS;
    *blocks = (fr_blocks){.size = size,
                          .cell_at = FR_NEW(pool, int, most *size),
                          .slot_of = FR_NEW(pool, int, mesh->cell_count),
                          .by_colour = FR_NEW(pool, int, most),
                          .colour_of = FR_NEW(pool, uint8_t, mesh->cell_count)};
    FR_TRY(fr_pool_check(pool, err));
    colour_cells(mesh, blocks, blocks->slot_of);
    fill_blocks(part, blocks);
    return FR_OK;
}
