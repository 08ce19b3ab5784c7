#include "mesh/blocks.h"

#include <assert.h>

static void fill_blocks(const fr_part *part, fr_blocks *blocks)
{
    int next[FR_MAX_COLOURS] = {0}; /* the free slot in each colour's open block */
    for (int i = 0; i < part->count; i++) {
        const int cell = part->nearby[i];
        int *slot = &next[blocks->colour_of[cell]];
        if (*slot % blocks->size == 0) {
            *slot = blocks->size * blocks->count;
            blocks->count++;
        }
        blocks->slot_of[cell] = *slot;
        blocks->cell_at[*slot] = cell;
        (*slot)++;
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
    assert(size > 0 && size <= FR_MAX_BLOCK);
    assert(part->colours <= FR_MAX_COLOURS);

    const fr_mesh *mesh = part->mesh;
    const int most = part->count / size + FR_MAX_COLOURS;
    *blocks = (fr_blocks){.size = size,
                          .cell_at = FR_NEW(pool, int, most *size),
                          .slot_of = FR_NEW(pool, int, mesh->cell_count),
                          .by_colour = FR_NEW(pool, int, most),
                          .colour_of = part->colour_of,
                          .colours = part->colours};

    FR_TRY(fr_pool_check(pool, err));
    fill_blocks(part, blocks);
    return FR_OK;
}
