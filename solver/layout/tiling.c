#include "layout/tiling.h"

#include "base/pool.h"

enum { SEAM = -1, CELLS_AT_A_TIME = 128, LEAST_CELLS_IN_A_STRAND = 512 };

/* The blocks of one pass, and the room for what they make. */
typedef struct {
    int count;
    int *strand; /* that works each out */
    int *uses;   /* that are still to come */
    bool *kept;  /* in its own place: for the seam, or for the sums over the boundary */
    bool *listed;
    int *slot;
    int *wanted, wanted_count;
    int *vacant, first_vacant, vacancies, unused; /* a queue of slots; the next block that may lend its own */
} stock;

typedef struct {
    fr_weave *weave;
    const fr_grid *grid;
    int size;
    int *position; /* of a block of cells in the launch of slopes */
    stock of[FR_PASSES];
    bool short_of_memory;
} loom;

/* The places of what a block reads from the pass before. A face on the boundary has no slopes on its right. */
typedef struct {
    const int *places[2];
    int count[2];
} inputs;

static inputs inputs_of(const loom *l, int pass, int block)
{
    const fr_grid *grid = l->grid;
    const int first = (pass == FR_CELL_PASS ? grid->side_start[block] : block) * l->size;
    if (pass == FR_CELL_PASS)
        return (inputs){{grid->side_face + first}, {grid->side_start[block + 1] * l->size - first}};
    return (inputs){{grid->face_left + first, grid->face_right + first}, {l->size, first < grid->faces ? l->size : 0}};
}

#define FOR_INPUTS(input, l, in)                                                                                       \
    for (int side = 0; side < 2; side++)                                                                               \
        for (int i = 0, input = 0; i < (in).count[side] && ((input) = (in).places[side][i] / (l)->size, true); i++)

static int strand_of_cells(const loom *l, int block)
{
    return (int)((long)block * l->weave->strands / l->of[FR_CELL_PASS].count);
}

static void assign_strands(loom *l, int pass)
{
    stock *own = &l->of[pass], *before = own - 1;
    for (int block = 0; block < own->count; block++) {
        const inputs in = inputs_of(l, pass, block);
        int *strand = &own->strand[block];
        *strand = strand_of_cells(l, pass == FR_CELL_PASS ? block : in.places[0][0] / l->size);
        FOR_INPUTS(input, l, in)
            *strand = input < before->count && before->strand[input] == *strand ? *strand : SEAM;
        FOR_INPUTS(input, l, in)
            if (input < before->count) {
                before->uses[input]++;
                before->kept[input] |= *strand == SEAM;
            }
    }
}

static void want(stock *s, int strand, int block)
{
    if (block < s->count && s->strand[block] == strand && !s->listed[block]) {
        s->listed[block] = true;
        s->wanted[s->wanted_count++] = block;
    }
}

static void want_inputs(loom *l, int strand, int pass, int block)
{
    const inputs in = inputs_of(l, pass, block);
    FOR_INPUTS(input, l, in)
        want(&l->of[pass - 1], strand, input);
}

static int take_slot(stock *s, int block)
{
    if (s->kept[block])
        return block;
    if (s->vacancies) {
        s->vacancies--;
        return s->vacant[s->first_vacant++ % s->count];
    }
    while (s->kept[s->unused] || s->strand[s->unused] != s->strand[block])
        s->unused++;
    return s->unused++;
}

static void release_inputs(loom *l, int pass, int block)
{
    stock *before = &l->of[pass - 1];
    const inputs in = inputs_of(l, pass, block);
    FOR_INPUTS(input, l, in)
        if (!--before->uses[input] && !before->kept[input])
            before->vacant[(before->first_vacant + before->vacancies++) % before->count] = before->slot[input];
}

static void add_run(loom *l, int pass, int block, bool may_extend)
{
    fr_weave *weave = l->weave;
    const int first = (pass == FR_SLOPE_PASS ? l->position[block] : block) * l->size;
    fr_run_of_items *run = may_extend && weave->runs.count ? &weave->runs.items[weave->runs.count - 1] : NULL;
    if (!run || run->end != first)
        run = FR_LIST_ADD(weave->runs);
    if (run)
        *run = (fr_run_of_items){pass, run->end ? run->first : first, first + l->size};
    l->short_of_memory |= !run;
}

static int ascending(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

static void schedule_wanted(loom *l, int pass)
{
    stock *s = &l->of[pass];
    qsort(s->wanted, (size_t)s->wanted_count, sizeof *s->wanted, ascending);
    for (int i = 0; i < s->wanted_count; i++) {
        const int block = s->wanted[i];
        add_run(l, pass, block, i > 0);
        if (pass != FR_CELL_PASS)
            s->slot[block] = take_slot(s, block);
        if (pass != FR_SLOPE_PASS)
            release_inputs(l, pass, block);
    }
    s->wanted_count = 0;
}

static void schedule_cells(loom *l, int strand, int first, int end)
{
    stock *fluxes = &l->of[FR_FLUX_PASS];
    for (int block = first; block < end; block++) {
        want(&l->of[FR_SLOPE_PASS], strand, block);
        want(&l->of[FR_CELL_PASS], strand, block);
        want_inputs(l, strand, FR_CELL_PASS, block);
    }
    for (int i = 0; i < fluxes->wanted_count; i++)
        want_inputs(l, strand, FR_FLUX_PASS, fluxes->wanted[i]);
    for (int pass = 0; pass < FR_PASSES; pass++)
        schedule_wanted(l, pass);
}

static void schedule_share_of_seam(loom *l, int strand, int pass)
{
    const stock *s = &l->of[pass];
    long total = 0, seen = 0;
    for (int block = 0; block < s->count; block++)
        total += s->strand[block] == SEAM;
    for (int block = 0, added = 0; block < s->count && total; block++)
        if (s->strand[block] == SEAM && seen++ * l->weave->strands / total == strand)
            add_run(l, pass, block, added++ > 0);
}

static void schedule_strand(loom *l, int strand, int first, int end)
{
    fr_weave *weave = l->weave;
    int *end_of = weave->start + (size_t)strand * FR_PHASES + 1;
    for (int pass = 0; pass < FR_CELL_PASS; pass++)
        l->of[pass].first_vacant = l->of[pass].vacancies = l->of[pass].unused = 0;
    for (int block = first, step = CELLS_AT_A_TIME / l->size; block < end; block += step) {
        schedule_cells(l, strand, block, block + step < end ? block + step : end);
        end_of[FR_SECOND_HALF] = (int)weave->runs.count;
    }
    end_of[FR_FIRST_HALF] = (end_of[-1] + end_of[FR_SECOND_HALF]) / 2;
    for (int phase = FR_SEAM_FLUXES; phase < FR_PHASES; phase++) {
        schedule_share_of_seam(l, strand, phase == FR_SEAM_FLUXES ? FR_FLUX_PASS : FR_CELL_PASS);
        end_of[phase] = (int)weave->runs.count;
    }
}

static void schedule(loom *l)
{
    stock *slopes = &l->of[FR_SLOPE_PASS];
    for (int position = 0; position < slopes->count; position++) {
        const int block = l->grid->inner_first[position];
        l->position[block] = position;
        slopes->strand[block] = position * l->size < l->grid->inner_cells ? strand_of_cells(l, block) : SEAM;
    }
    assign_strands(l, FR_FLUX_PASS);
    assign_strands(l, FR_CELL_PASS);
    for (int block = l->grid->faces / l->size; block < l->of[FR_FLUX_PASS].count; block++)
        l->of[FR_FLUX_PASS].kept[block] = true;
    for (stock *s = l->of; s < l->of + FR_CELL_PASS; s++)
        for (int block = 0; block < s->count; block++)
            s->slot[block] = block;
    for (int strand = 0, first = 0, end = 0; strand < l->weave->strands; strand++, first = end) {
        while (end < slopes->count && strand_of_cells(l, end) == strand)
            end++;
        schedule_strand(l, strand, first, end);
    }
}

/* The same table, but of the places where its values are put. */
static const int *redirect(const loom *l, int pass, const int *places, int count, fr_buffers *buffers)
{
    const stock *s = &l->of[pass];
    int *moved = FR_BUFFER(buffers, int, count);
    for (int i = 0; moved && i < count; i++) {
        const int block = places[i] / l->size;
        moved[i] = block < s->count ? s->slot[block] * l->size + places[i] % l->size : places[i];
    }
    return moved;
}

static fr_status plan(loom *l, fr_buffers *buffers, fr_pool *scratch, fr_error *err)
{
    const fr_grid *grid = l->grid;
    const int faces = grid->faces + grid->ghosts, blocks = grid->cells / l->size;
    for (int pass = 0; pass < FR_PASSES; pass++) {
        const int count = pass == FR_FLUX_PASS ? faces / l->size : blocks;
        l->of[pass] = (stock){.count = count,
                              .strand = FR_NEW(scratch, int, count),
                              .uses = FR_NEW(scratch, int, count),
                              .kept = FR_NEW(scratch, bool, count),
                              .listed = FR_NEW(scratch, bool, count),
                              .slot = pass == FR_CELL_PASS ? NULL : FR_BUFFER(buffers, int, count),
                              .wanted = FR_NEW(scratch, int, count),
                              .vacant = FR_NEW(scratch, int, count)};
    }
    l->position = FR_NEW(scratch, int, blocks);
    l->weave->start = FR_BUFFER(buffers, int, l->weave->strands *FR_PHASES + 1);
    FR_TRY(fr_pool_check(scratch, err));
    FR_TRY(fr_buffers_check(buffers, err));
    schedule(l);
    fr_grid *woven = &l->weave->grid;
    woven->slope_slot = l->of[FR_SLOPE_PASS].slot;
    woven->flux_slot = l->of[FR_FLUX_PASS].slot;
    woven->face_slopes[0] = redirect(l, FR_SLOPE_PASS, grid->face_left, faces, buffers);
    woven->face_slopes[1] = redirect(l, FR_SLOPE_PASS, grid->face_right, faces, buffers);
    woven->side_face = redirect(l, FR_FLUX_PASS, grid->side_face, grid->side_start[blocks] * l->size, buffers);
    return l->short_of_memory ? FR_NO_MEMORY(err) : fr_buffers_check(buffers, err);
}

fr_status fr_weave_init(fr_weave *weave, const fr_grid *grid, fr_buffers *buffers, fr_error *err)
{
    const fr_backend *backend = buffers->backend;
    *weave = (fr_weave){.grid = *grid};
    if (!backend->ops->weave || !grid->faces)
        return FR_OK;
    const int most = grid->cells / LEAST_CELLS_IN_A_STRAND;
    weave->strands = most < 1 ? 1 : most < backend->threads ? most : backend->threads;
    fr_pool scratch = {0};
    const fr_status status = plan(&(loom){weave, grid, backend->block}, buffers, &scratch, err);
    fr_pool_free(&scratch);
    return status;
}

void fr_weave_free(fr_weave *weave)
{
    free(weave->runs.items);
    *weave = (fr_weave){0};
}

void fr_weave_run(const fr_weave *weave, fr_backend *backend, int first, int last, const fr_pass passes[FR_PASSES])
{
    const fr_strands strands = {
        passes, weave->runs.items, weave->strands, weave->start + first, weave->start + last + 1, FR_PHASES};
    bool idle = true;
    for (int i = 0; i < weave->strands * FR_PHASES; i += FR_PHASES)
        idle &= strands.first[i] == strands.end[i];
    if (backend->status == FR_OK && !idle)
        backend->ops->weave(backend, &strands);
}
