#include "layout/tiling.h"

#include "base/pool.h"

#include <assert.h>

enum { SEAM = -1, CELLS_AT_A_TIME = 128, MIN_CELLS_IN_A_RANGE = 512 };

/* The blocks of one pass, and the room for what they make. */
typedef struct {
    int count;
    /* Per block. */
    int *range;   /* the range that computes it, or SEAM */
    int *uses;    /* how many reads of it are still to come */
    bool *kept;   /* it is stored in its own slot: for the seam, or for the sums over the boundary */
    bool *listed; /* it has been wanted */
    int *room;    /* the block whose slots store it */

    int *wanted, wanted_count;            /* the blocks to schedule next */
    int *vacant, first_vacant, vacancies; /* a ring of blocks whose slots are free again */
    int unused;                           /* the next block that may lend its own slots */
} pass_blocks;

typedef struct {
    fr_tiling *tiling;
    const fr_grid *grid;
    int size;
    int *position; /* of a block of cells in the launch of slopes */
    pass_blocks of[FR_PASSES];
    bool short_of_memory;
} scheduler;

/* The slots of what a block reads from the pass before. A face on the boundary has no slopes on its right. */
typedef struct {
    const int *slots[2];
    int count[2];
} inputs;

static inputs inputs_of(const scheduler *sched, int pass, int block)
{
    const fr_grid *grid = sched->grid;
    if (pass == FR_CELL_PASS) {
        const int first = grid->side_start[block] * sched->size;
        const int end = grid->side_start[block + 1] * sched->size;
        return (inputs){.slots = {grid->side_face + first}, .count = {end - first}};
    }

    const int first = block * sched->size;
    const bool is_interior = first < grid->faces;
    return (inputs){.slots = {grid->face_left + first, grid->face_right + first},
                    .count = {sched->size, is_interior ? sched->size : 0}};
}

/* Sets `input` to the block of each slot in turn. */
#define FOR_INPUTS(input, sched, in)                                                                                   \
    for (int side = 0; side < 2; side++)                                                                               \
        for (int i = 0, input = 0; i < (in).count[side] && ((input) = (in).slots[side][i] / (sched)->size, true); i++)

static int range_of_cells(const scheduler *sched, int block)
{
    return (int)((long)block * sched->tiling->ranges / sched->of[FR_CELL_PASS].count);
}

static void assign_ranges(scheduler *sched, int pass)
{
    pass_blocks *own = &sched->of[pass];
    pass_blocks *before = &sched->of[pass - 1];
    for (int block = 0; block < own->count; block++) {
        const inputs in = inputs_of(sched, pass, block);
        int *range = &own->range[block];
        *range = range_of_cells(sched, pass == FR_CELL_PASS ? block : in.slots[0][0] / sched->size);
        FOR_INPUTS(input, sched, in)
            if (input >= before->count || before->range[input] != *range)
                *range = SEAM;
        FOR_INPUTS(input, sched, in)
            if (input < before->count) {
                before->uses[input]++;
                before->kept[input] |= *range == SEAM;
            }
    }
}

static void want(pass_blocks *s, int range, int block)
{
    if (block < s->count && s->range[block] == range && !s->listed[block]) {
        s->listed[block] = true;
        s->wanted[s->wanted_count++] = block;
    }
}

static void want_inputs(scheduler *sched, int range, int pass, int block)
{
    const inputs in = inputs_of(sched, pass, block);
    FOR_INPUTS(input, sched, in)
        want(&sched->of[pass - 1], range, input);
}

static int take_room(pass_blocks *s, int block)
{
    if (s->kept[block])
        return block;
    if (s->vacancies) {
        s->vacancies--;
        return s->vacant[s->first_vacant++ % s->count];
    }

    while (s->kept[s->unused] || s->range[s->unused] != s->range[block])
        s->unused++;
    return s->unused++;
}

static void release_inputs(scheduler *sched, int pass, int block)
{
    pass_blocks *before = &sched->of[pass - 1];
    const inputs in = inputs_of(sched, pass, block);
    FOR_INPUTS(input, sched, in) {
        before->uses[input]--;
        if (before->uses[input] || before->kept[input])
            continue;
        const int last = (before->first_vacant + before->vacancies) % before->count;
        before->vacant[last] = before->room[input];
        before->vacancies++;
    }
}

static void add_run(scheduler *sched, int pass, int block, bool may_extend)
{
    fr_tiling *tiling = sched->tiling;
    const int first = (pass == FR_SLOPE_PASS ? sched->position[block] : block) * sched->size;
    const int end = first + sched->size;
    fr_run_of_items *last = tiling->runs.count ? &tiling->runs.items[tiling->runs.count - 1] : NULL;
    if (may_extend && last && last->end == first) {
        last->end = end;
        return;
    }

    fr_run_of_items *run = FR_LIST_ADD(tiling->runs);
    if (run)
        *run = (fr_run_of_items){.pass = pass, .first = first, .end = end};
    else
        sched->short_of_memory = true;
}

static int ascending(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

static void schedule_wanted(scheduler *sched, int pass)
{
    pass_blocks *s = &sched->of[pass];
    qsort(s->wanted, (size_t)s->wanted_count, sizeof *s->wanted, ascending);
    for (int i = 0; i < s->wanted_count; i++) {
        const int block = s->wanted[i];
        add_run(sched, pass, block, i > 0);
        if (pass != FR_CELL_PASS)
            s->room[block] = take_room(s, block);
        if (pass != FR_SLOPE_PASS)
            release_inputs(sched, pass, block);
    }
    s->wanted_count = 0;
}

static void schedule_cells(scheduler *sched, int range, int first, int end)
{
    pass_blocks *fluxes = &sched->of[FR_FLUX_PASS];
    for (int block = first; block < end; block++) {
        want(&sched->of[FR_SLOPE_PASS], range, block);
        want(&sched->of[FR_CELL_PASS], range, block);
        want_inputs(sched, range, FR_CELL_PASS, block);
    }

    for (int i = 0; i < fluxes->wanted_count; i++)
        want_inputs(sched, range, FR_FLUX_PASS, fluxes->wanted[i]);
    for (int pass = 0; pass < FR_PASSES; pass++)
        schedule_wanted(sched, pass);
}

static void schedule_share_of_seam(scheduler *sched, int range, int pass)
{
    const pass_blocks *s = &sched->of[pass];
    long total = 0;
    for (int block = 0; block < s->count; block++)
        total += s->range[block] == SEAM;

    long seen = 0;
    bool may_extend = false;
    for (int block = 0; block < s->count && total; block++) {
        if (s->range[block] != SEAM)
            continue;
        if (seen * sched->tiling->ranges / total == range) {
            add_run(sched, pass, block, may_extend);
            may_extend = true;
        }
        seen++;
    }
}

static void schedule_range(scheduler *sched, int range, int first, int end)
{
    fr_tiling *tiling = sched->tiling;
    int *end_of = tiling->start + (size_t)range * FR_PHASES + 1;
    for (int pass = 0; pass < FR_CELL_PASS; pass++)
        sched->of[pass].first_vacant = sched->of[pass].vacancies = sched->of[pass].unused = 0;

    const int step = CELLS_AT_A_TIME / sched->size;
    assert(step > 0);
    for (int block = first; block < end; block += step) {
        schedule_cells(sched, range, block, block + step < end ? block + step : end);
        end_of[FR_SECOND_HALF] = (int)tiling->runs.count;
    }

    end_of[FR_FIRST_HALF] = (end_of[-1] + end_of[FR_SECOND_HALF]) / 2;
    for (int phase = FR_SEAM_FLUXES; phase < FR_PHASES; phase++) {
        schedule_share_of_seam(sched, range, phase == FR_SEAM_FLUXES ? FR_FLUX_PASS : FR_CELL_PASS);
        end_of[phase] = (int)tiling->runs.count;
    }
}

static void schedule(scheduler *sched)
{
    pass_blocks *slopes = &sched->of[FR_SLOPE_PASS];
    for (int position = 0; position < slopes->count; position++) {
        const int block = sched->grid->inner_first[position];
        sched->position[block] = position;
        slopes->range[block] = position * sched->size < sched->grid->inner_cells ? range_of_cells(sched, block) : SEAM;
    }

    assign_ranges(sched, FR_FLUX_PASS);
    assign_ranges(sched, FR_CELL_PASS);
    for (int block = sched->grid->faces / sched->size; block < sched->of[FR_FLUX_PASS].count; block++)
        sched->of[FR_FLUX_PASS].kept[block] = true;
    for (pass_blocks *s = sched->of; s < sched->of + FR_CELL_PASS; s++)
        for (int block = 0; block < s->count; block++)
            s->room[block] = block;

    int end = 0;
    for (int range = 0; range < sched->tiling->ranges; range++) {
        const int first = end;
        while (end < slopes->count && range_of_cells(sched, end) == range)
            end++;
        schedule_range(sched, range, first, end);
    }
}

/* The same table, but of the slots where its values are put. */
static const int *redirect(const scheduler *sched, int pass, const int *slots, int count, fr_buffers *buffers)
{
    const pass_blocks *s = &sched->of[pass];
    int *moved = FR_BUFFER(buffers, int, count);
    for (int i = 0; moved && i < count; i++) {
        const int block = slots[i] / sched->size;
        moved[i] = block < s->count ? s->room[block] * sched->size + slots[i] % sched->size : slots[i];
    }
    return moved;
}

static fr_status plan(scheduler *sched, fr_buffers *buffers, fr_pool *scratch, fr_error *err)
{
    const fr_grid *grid = sched->grid;
    const int faces = grid->faces + grid->boundary_ghosts;
    const int blocks = grid->cells / sched->size;
    for (int pass = 0; pass < FR_PASSES; pass++) {
        const int count = pass == FR_FLUX_PASS ? faces / sched->size : blocks;
        sched->of[pass] = (pass_blocks){.count = count,
                                        .range = FR_NEW(scratch, int, count),
                                        .uses = FR_NEW(scratch, int, count),
                                        .kept = FR_NEW(scratch, bool, count),
                                        .listed = FR_NEW(scratch, bool, count),
                                        .room = pass == FR_CELL_PASS ? NULL : FR_BUFFER(buffers, int, count),
                                        .wanted = FR_NEW(scratch, int, count),
                                        .vacant = FR_NEW(scratch, int, count)};
    }

    sched->position = FR_NEW(scratch, int, blocks);
    sched->tiling->start = FR_BUFFER(buffers, int, sched->tiling->ranges *FR_PHASES + 1);
    FR_TRY(fr_pool_check(scratch, err));
    FR_TRY(fr_buffers_check(buffers, err));

    schedule(sched);
    fr_grid *tiled = &sched->tiling->grid;
    tiled->slope_block = sched->of[FR_SLOPE_PASS].room;
    tiled->flux_block = sched->of[FR_FLUX_PASS].room;
    tiled->face_slopes[0] = redirect(sched, FR_SLOPE_PASS, grid->face_left, faces, buffers);
    tiled->face_slopes[1] = redirect(sched, FR_SLOPE_PASS, grid->face_right, faces, buffers);
    tiled->side_face = redirect(sched, FR_FLUX_PASS, grid->side_face, grid->side_start[blocks] * sched->size, buffers);
    return sched->short_of_memory ? FR_NO_MEMORY(err) : fr_buffers_check(buffers, err);
}

fr_status fr_tiling_init(fr_tiling *tiling, const fr_grid *grid, fr_buffers *buffers, fr_error *err)
{
    const fr_backend *backend = buffers->backend;
    *tiling = (fr_tiling){.grid = *grid};
    if (!backend->ops->tiling || !grid->faces)
        return FR_OK;

    const int most = grid->cells / MIN_CELLS_IN_A_RANGE;
    tiling->ranges = most < backend->threads ? most : backend->threads;
    if (tiling->ranges < 1)
        tiling->ranges = 1;

    fr_pool scratch = {0};
    scheduler planner = {.tiling = tiling, .grid = grid, .size = backend->block};
    const fr_status status = plan(&planner, buffers, &scratch, err);
    fr_pool_free(&scratch);
    return status;
}

void fr_tiling_free(fr_tiling *tiling)
{
    free(tiling->runs.items);
    *tiling = (fr_tiling){0};
}

void fr_tiling_run(const fr_tiling *tiling, fr_backend *backend, int first, int last, const fr_pass passes[FR_PASSES])
{
    const fr_thread_ranges ranges = {.passes = passes,
                                     .runs = tiling->runs.items,
                                     .count = tiling->ranges,
                                     .first = tiling->start + first,
                                     .end = tiling->start + last + 1,
                                     .stride = FR_PHASES};
    bool idle = true;
    for (int i = 0; i < tiling->ranges * FR_PHASES; i += FR_PHASES)
        idle &= ranges.first[i] == ranges.end[i];
    if (!idle)
        fr_backend_run_tiles(backend, ranges, FR_PASSES);
}
