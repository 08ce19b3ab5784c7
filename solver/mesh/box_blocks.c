#include "mesh/box_blocks.h"

#include <math.h>

/* A block, and the shares that it is to be cut into. */
typedef struct {
    fr_box_block block;
    int first_share, shares;
} region;

/* Of two that are as long it is the later, since the cells of a row along x follow one another in memory. */
static int longest_axis(const fr_box_block *block)
{
    int longest = 2;
    for (int d = 1; d >= 0; d--)
        if (block->end[d] - block->first[d] > block->end[longest] - block->first[longest])
            longest = d;
    return longest;
}

/* Across its longest axis, in proportion to the shares. Returns that axis. */
static int bisect(const region *whole, region halves[2])
{
    const int axis = longest_axis(&whole->block), lower_shares = whole->shares / 2;
    const double length = whole->block.end[axis] - whole->block.first[axis];
    const int cut = whole->block.first[axis] + (int)lround(length * lower_shares / whole->shares);

    halves[0] = halves[1] = *whole;
    halves[0].block.end[axis] = halves[1].block.first[axis] = cut;
    halves[0].shares = lower_shares;
    halves[1].first_share += lower_shares;
    halves[1].shares -= lower_shares;
    return axis;
}

static fr_box_block block_of(const fr_box *box, int share, int shares)
{
    region r = {.block = fr_box_all_squares(box), .shares = shares};
    while (r.shares > 1) {
        region halves[2];
        bisect(&r, halves);
        r = halves[share >= halves[1].first_share];
    }
    return r.block;
}

static int share_holding(region r, const int square[3])
{
    while (r.shares > 1) {
        region halves[2];
        const int axis = bisect(&r, halves);
        r = halves[square[axis] >= halves[1].block.first[axis]];
    }
    return r.first_share;
}

static double count_squares(fr_box_block block)
{
    double count = 1;
    for (int d = 0; d < 3; d++)
        count *= block.end[d] - block.first[d];
    return count;
}

bool fr_box_has_blocks(const fr_box *box, const fr_ranks *ranks)
{
    const double most_excess = 0.25;
    const double mean = count_squares(fr_box_all_squares(box)) / ranks->size;
    for (int share = 0; share < ranks->size; share++)
        if (fabs(count_squares(block_of(box, share, ranks->size)) / mean - 1) > most_excess)
            return false;
    return ranks->size > 1;
}

fr_box_block fr_box_own_block(const fr_box *box, int partition, const fr_ranks *ranks)
{
    const int share = (ranks->rank + ranks->size - partition % ranks->size) % ranks->size;
    return block_of(box, share, ranks->size);
}

fr_status fr_part_init_from_block(fr_part *part, const fr_box *box, int partition, const fr_mesh *window,
                                  fr_ranks *ranks, fr_error *err)
{
    *part = (fr_part){.ranks = ranks};
    fr_pool scratch = {0};
    int(*squares)[3] = fr_pool_alloc(&scratch, (size_t)window->cell_count, sizeof *squares);
    int *owner = FR_NEW(&scratch, int, window->cell_count);
    fr_status status = fr_pool_check(&scratch, err);
    if (status == FR_OK) {
        const region all = {.block = fr_box_all_squares(box), .shares = ranks->size};
        fr_box_find_squares(box, window->cell_id, window->cell_count, squares);
        for (int cell = 0; cell < window->cell_count; cell++)
            owner[cell] = (share_holding(all, squares[cell]) + partition) % ranks->size;
        status = fr_part_init_from_window(part, window, owner, ranks, err);
    }
    fr_pool_free(&scratch);
    return fr_ranks_agree(ranks, status, err);
}
