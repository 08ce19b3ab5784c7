#include "backend/cpu.h"

#include "backend/cpu_kernels.h"
#include "base/clock.h"
#include "base/pool.h"
#include "base/text.h"
#include "kernels/reduce.h"

#include <assert.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

typedef struct {
    const char *name;
    int lanes;
    const fr_cpu_kernel *tables[FR_BUILDS];
} simd_build;

typedef struct {
    fr_backend base;
    simd_build set;
    double (*partial)[FR_MAX_TALLIES];
    int partial_count;
    unsigned buffers_made;
    int team;                /* the threads in use now */
    double working, waiting; /* the recent seconds of the first thread */
    double regrow;           /* the time at which to try all threads again */
} cpu_backend;

/* Best first. */
static const simd_build compiled[] = {
#ifdef FR_HAS_AVX512
    {"avx512", 8, {FR_CPU_BUILDS(avx512)}},
#endif
#ifdef FR_HAS_AVX2
    {"avx2", 4, {FR_CPU_BUILDS(avx2)}},
#endif
#ifdef FR_HAS_BASELINE
    {"baseline", 2, {FR_CPU_BUILDS(baseline)}},
#endif
#ifdef FR_HAS_SCALAR
    {"scalar", 1, {FR_CPU_BUILDS(scalar)}},
#endif
};

static bool can_run(const simd_build *build)
{
#if defined(FR_HAS_AVX512) || defined(FR_HAS_AVX2)
    if (build->lanes == 8)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
               __builtin_cpu_supports("avx512vl");
    if (build->lanes == 4)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#endif
    return build->lanes <= 2;
}

static simd_build usable_build(int rank)
{
    for (int i = 0; i < FR_COUNT(compiled); i++)
        if (can_run(&compiled[i]) && rank-- == 0)
            return compiled[i];
    return (simd_build){0};
}

const char *fr_kernel_name(fr_kernel kernel)
{
    assert(kernel >= 0 && kernel < FR_KERNEL_COUNT);
    for (int build = 0; build < FR_BUILDS; build++)
        if (compiled[0].tables[build][kernel].name)
            return compiled[0].tables[build][kernel].name;
    return NULL;
}

const char *fr_cpu_simd(int rank)
{
    return usable_build(rank).name;
}

int fr_cpu_default_threads(void)
{
    return omp_get_max_threads();
}

#ifdef FR_SANITIZED
/* The sanitizer guards the heap, not mappings. */
static void *allocate(fr_backend *backend, fr_memory_kind kind, size_t bytes)
{
    (void)backend, (void)kind;
    void *data = NULL;
    return posix_memalign(&data, 64, bytes) ? NULL : memset(data, 0, bytes);
}

static void release(fr_backend *backend, fr_memory_kind kind, void *buffer, size_t bytes)
{
    (void)backend, (void)kind, (void)bytes;
    free(buffer);
}
#else
enum { PAGE = 4096, STAGGER = 9 * 64 };

/* Fresh pages are zero and cost nothing until written. Buffers start at staggered offsets in a page, or the same cell
 * of each would compete for one set of the cache. */
static void *allocate(fr_backend *backend, fr_memory_kind kind, size_t bytes)
{
    (void)kind;
    char *pages = mmap(NULL, bytes + PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED)
        return NULL;
    madvise(pages, bytes + PAGE, MADV_HUGEPAGE);

    cpu_backend *cpu = (cpu_backend *)backend;
    const unsigned offset = cpu->buffers_made * STAGGER % PAGE;
    cpu->buffers_made++;
    return pages + offset;
}

static void release(fr_backend *backend, fr_memory_kind kind, void *buffer, size_t bytes)
{
    (void)backend, (void)kind;
    munmap((char *)buffer - (size_t)buffer % PAGE, bytes + PAGE);
}
#endif

static void copy(fr_backend *backend, void *to, const void *from, size_t bytes)
{
    (void)backend;
    memcpy(to, from, bytes);
}

static bool reserve_partials(cpu_backend *cpu, int chunks)
{
    if (chunks <= cpu->partial_count)
        return true;
    void *larger = realloc(cpu->partial, (size_t)chunks * sizeof *cpu->partial);
    if (!larger) {
        cpu->base.status = FR_NO_MEMORY(&cpu->base.error);
        return false;
    }
    cpu->partial = larger;
    cpu->partial_count = chunks;
    return true;
}

/* Threads that share their cores with other programs keep one another waiting, and a step then takes many times as long
 * as on one thread. So the team halves while it mostly waits. No result depends on its size. */
static void adapt_team(cpu_backend *cpu, double working, double waiting)
{
    const double window = 0.05, respite = 1;
    cpu->working += working;
    cpu->waiting += waiting;
    if (cpu->working + cpu->waiting < window)
        return;

    if (cpu->waiting > 1.5 * cpu->working) {
        cpu->team = (cpu->team + 1) / 2;
        cpu->regrow = fr_now() + respite;
    }
    cpu->working = cpu->waiting = 0;
}

typedef struct {
    void (*run)(const cpu_backend *cpu, const void *work, int first, int end);
    const void *work;
    int pieces;
    int useful_threads; /* more would not pay */
} job;

static void share_out(cpu_backend *cpu, const job *j)
{
    if (cpu->team < cpu->base.threads && fr_now() > cpu->regrow)
        cpu->team = cpu->base.threads;
    if (cpu->team < 2 || j->useful_threads < 2) {
        j->run(cpu, j->work, 0, j->pieces);
        return;
    }

    const double start = fr_now();
    double working = 0;
    /* The team is not cut to fit a small launch, since resizing it costs more than idle threads do. */
#pragma omp parallel num_threads(cpu->team)
    {
        const int threads = omp_get_num_threads();
        const long team = j->useful_threads < threads ? j->useful_threads : threads;
        const long me = omp_get_thread_num();
        const double begun = me ? 0 : fr_now();
        if (me < team)
            j->run(cpu, j->work, (int)(j->pieces * me / team), (int)(j->pieces * (me + 1) / team));
        if (me == 0)
            working = fr_now() - begun;
    }
    adapt_team(cpu, working, fr_now() - start - working);
}

static const fr_cpu_kernel *kernel_for(const cpu_backend *cpu, fr_kernel id, const void *args)
{
    const fr_cpu_kernel *kernel = &cpu->set.tables[fr_build_of(id, args)][id];
    assert(kernel->run);
    return kernel;
}

typedef struct {
    const fr_cpu_kernel *kernel;
    const void *args;
    int chunk, items;
} chunked;

static void run_chunks(const cpu_backend *cpu, const void *work, int first, int end)
{
    const chunked *c = work;
    const int end_item = (long)end * c->chunk < c->items ? end * c->chunk : c->items;
    c->kernel->run(c->args, first * c->chunk, end_item, cpu->partial);
}

static void launch(fr_backend *backend, fr_kernel id, int items, const void *args, double *result)
{
    enum { CHUNKS_WORTH_A_THREAD = 2 };
    cpu_backend *cpu = (cpu_backend *)backend;
    const fr_cpu_kernel *kernel = kernel_for(cpu, id, args);
    const int chunk = FR_WALKS_CHAINS(id) ? FR_CHUNK_OF_CHAINS : FR_CHUNK;
    const int chunks = (items + chunk - 1) / chunk;
    if (result && !reserve_partials(cpu, chunks))
        return;

    const chunked work = {.kernel = kernel, .args = args, .chunk = chunk, .items = items};
    const job all = {
        .run = run_chunks, .work = &work, .pieces = chunks, .useful_threads = chunks / CHUNKS_WORTH_A_THREAD};
    share_out(cpu, &all);

    /* In the order of the chunks, so that no result depends on the count of threads. */
    for (int i = 0; result && i < kernel->sums + kernel->maxima; i++) {
        double total = 0;
        for (int k = 0; k < chunks; k++)
            total = fr_reduce(i < kernel->sums, total, cpu->partial[k][i]);
        result[i] = total;
    }
}

static void run_ranges(const cpu_backend *cpu, const void *work, int first, int end)
{
    const fr_thread_ranges *s = work;
    for (int at = first * s->stride; at < end * s->stride; at += s->stride)
        for (const fr_run_of_items *run = s->runs + s->first[at]; run < s->runs + s->end[at]; run++) {
            const fr_pass *pass = &s->passes[run->pass];
            const bool is_timed = s->pass_seconds && at == 0;
            const double start = is_timed ? fr_now() : 0;
            kernel_for(cpu, pass->kernel, pass->args)->run(pass->args, run->first, run->end, NULL);
            if (is_timed)
                s->pass_seconds[run->pass] += fr_now() - start;
        }
}

static void tiling(fr_backend *backend, const fr_thread_ranges *ranges)
{
    const job all = {.run = run_ranges, .work = ranges, .pieces = ranges->count, .useful_threads = ranges->count};
    share_out((cpu_backend *)backend, &all);
}

static void destroy(fr_backend *backend)
{
    free(((cpu_backend *)backend)->partial);
    free(backend);
}

fr_status fr_cpu_backend(const char *simd, int threads, fr_backend **out, fr_error *err)
{
    static const fr_backend_ops ops = {.allocate = allocate,
                                       .release = release,
                                       .write = copy,
                                       .read = copy,
                                       .copy = copy,
                                       .launch = launch,
                                       .destroy = destroy,
                                       .tiling = tiling};
    *out = NULL;

    char usable[64] = "";
    simd_build build = usable_build(0);
    for (int rank = 1; simd && build.name && strcmp(simd, build.name) != 0; rank++) {
        fr_append(usable, sizeof usable, " %s", build.name);
        build = usable_build(rank);
    }
    if (!fr_cpu_simd(0))
        return FR_FAIL(err, FR_ERR_INPUT,
                       "this processor can run none of the kernels; build with FLUXROPE_SIMD=baseline");
    if (!build.name)
        return FR_FAIL(err, FR_ERR_INPUT, "this processor cannot run the kernels '%s'; it can run:%s", simd, usable);

    cpu_backend *cpu = calloc(1, sizeof *cpu);
    if (!cpu)
        return FR_NO_MEMORY(err);
    cpu->set = build;
    cpu->base = (fr_backend){.ops = &ops,
                             .name = "cpu",
                             .ranks = FR_ONE_RANK,
                             .block = build.lanes,
                             .threads = threads > 0 ? threads : fr_cpu_default_threads(),
                             .shares_host_memory = true};
    fr_format(cpu->base.device, sizeof cpu->base.device, "the CPU (%s)", build.name);
    *out = &cpu->base;
    return FR_OK;
}
