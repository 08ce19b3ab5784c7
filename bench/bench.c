#include "bench/bench.h"

#include "backend/cpu.h"

#include <stdarg.h>
#include <stdlib.h>

fr_status fr_trial_open(fr_trial *trial, const char *name, const char *const *assignments, fr_error *err)
{
    const fr_path path = fr_shipped_case(name);
    fr_case_desc desc = {.source = path.text, .assignments = assignments};
    while (assignments[desc.assignment_count])
        desc.assignment_count++;
    return fr_sim_create(&desc, trial->backend, &trial->sim, err);
}

void fr_trial_close(fr_trial *trial)
{
    fr_snapshot_destroy(&trial->snapshot);
    fr_sim_destroy(&trial->sim);
    fr_backend_destroy(&trial->backend);
}

fr_status fr_trial_warm_up(fr_trial *trial, const char *simd, const char *name, const char *const *assignments,
                           fr_error *err)
{
    enum { STEPS = 4 };
    FR_TRY(fr_cpu_backend(simd, 1, &trial->backend, err));
    FR_TRY(fr_trial_open(trial, name, assignments, err));
    for (int step = 0; step < STEPS; step++)
        FR_TRY(fr_sim_step(trial->sim, err));
    return FR_OK;
}

static int ascending(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

fr_figure fr_best_of(double *times, int count, const char *unit)
{
    qsort(times, (size_t)count, sizeof *times, ascending);
    return (fr_figure){.value = times[0], .unit = unit, .spread = times[count / 2] / times[0] - 1, .repeats = count};
}

void fr_bench_report(const fr_bench *bench, fr_figure figure, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vsnprintf(figure.name, sizeof figure.name, format, values);
    va_end(values);
    bench->report(bench->context, &figure);
}

fr_status fr_bench_run(const fr_bench *bench, const char *only, fr_error *err)
{
    /* Memory comes first, before the other parts have left freed pages for it to reuse. ParaView comes last,
     * since it ends MPI for good. */
    static fr_status (*const parts[])(const fr_bench *, fr_error *) = {
        fr_bench_memory,  fr_bench_residual, fr_bench_roofline, fr_bench_gem,     fr_bench_wave,
        fr_bench_scaling, fr_bench_gas,      fr_bench_order,    fr_bench_control, fr_bench_gpu,
        fr_bench_methods, fr_bench_meshes,   fr_bench_ranks,    fr_bench_insitu};
    int chosen = -1;
    if (only)
        FR_TRY(fr_choose("--only", FR_BENCH_PARTS, only, &chosen, err));
    for (int i = 0; i < FR_COUNT(parts); i++)
        if (!only || i == chosen)
            FR_TRY(parts[i](bench, err));
    return FR_OK;
}
