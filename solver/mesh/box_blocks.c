#include "mesh/box_blocks.h"

#include <math.h>

/* A block, and the shares that it is to be cut into. */
typedef struct {
    fr_box_block block;
    int first_share, shares;
    bool wraps[3]; /* it is its own neighbour along the axis */
} region;

static region whole_box(const fr_box *box, int shares)
{
    return (region){.block = fr_box_all_squares(box),
                    .shares = shares,
                    .wraps = {box->periodic[0], box->periodic[1], box->periodic[2]}};
}

/* The cut with the least area, where one across a period is two. One across x counts double as well: the vectors of
 * cells lie along x, so it leaves many more of them waiting for the halo. */
static int cheapest_axis(const region *r)
{
    int cheapest = 2;
    double merits[3];
    for (int d = 2; d >= 0; d--) {
        const int length = r->block.end[d] - r->block.first[d];
        merits[d] = (length - 1) / (r->wraps[d] ? 2.0 : 1.0) / (d == 0 ? 2.0 : 1.0);
        if (merits[d] > merits[cheapest])
            cheapest = d;
    }
    return cheapest;
}

/* In proportion to the shares. Returns the axis that it cuts across. */
static int bisect(const region *whole, region halves[2])
{
    const int axis = cheapest_axis(whole), lower_shares = whole->shares / 2;
    const double length = whole->block.end[axis] - whole->block.first[axis];
    const int cut = whole->block.first[axis] + (int)lround(length * lower_shares / whole->shares);

    halves[0] = halves[1] = *whole;
    halves[0].block.end[axis] = halves[1].block.first[axis] = cut;
    halves[0].wraps[axis] = halves[1].wraps[axis] = false;
    halves[0].shares = lower_shares;
    halves[1].first_share += lower_shares;
    halves[1].shares -= lower_shares;
    return axis;
}

static fr_box_block block_of(const fr_box *box, int share, int shares)
{
    region r = whole_box(box, shares);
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
        const region all = whole_box(box, ranks->size);
        fr_box_find_squares(box, window->cell_id, window->cell_count, squares);
        for (int cell = 0; cell < window->cell_count; cell++)
            owner[cell] = (share_holding(all, squares[cell]) + partition) % ranks->size;
        status = fr_part_init_from_window(part, window, owner, ranks, err);
    }
    fr_pool_free(&scratch);
    return fr_ranks_agree(ranks, status, err);
}
