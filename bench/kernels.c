/* The cost of a cell: its memory, and its residual in each build of the kernels. */
#include "bench/bench.h"

#include "backend/cpu.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"

#include <assert.h>

fr_status fr_bench_memory(const fr_bench *bench, fr_error *err)
{
    const double before = fr_memory_resident();
    fr_trial trial = {0};
    const fr_status status =
        fr_trial_warm_up(&trial, NULL, "gem", (const char *const[]){"mesh.cells=[512,256]", "time.cfl=16", NULL}, err);
    if (status == FR_OK) {
        const fr_figure figure = {.value = (fr_memory_resident() - before) / fr_sim_whole_mesh(trial.sim)->cell_count,
                                  .unit = "B/cell",
                                  .note = "growth of the process, gem 512x256",
                                  .at_most = 2000};
        fr_bench_report(bench, figure, "memory");
    }
    fr_trial_close(&trial);
    return status;
}

double fr_time_residual(fr_sim *sim)
{
    enum { EVALUATIONS = 10 };
    fr_domain *domain = fr_sim_domain(sim);
    fr_stepper *stepper = &domain->stepper;
    const fr_defect_args args = {.stage = {.space = domain->space.args,
                                           .time_level = {stepper->time_level[1], stepper->time_level[2]},
                                           .iterate = stepper->time_level[0]},
                                 .defect = (float *)stepper->iterate}; /* which is free between steps */

    const double start = fr_now();
    for (int i = 0; i < EVALUATIONS; i++)
        fr_space_defect(&domain->space, &args);
    return 1e9 * (fr_now() - start) / EVALUATIONS / fr_sim_whole_mesh(sim)->cell_count;
}

typedef struct {
    const char *label, *name, *setting, *note;
} problem;

static fr_status compare_builds(const fr_bench *bench, const problem *p, fr_error *err)
{
    enum { MAX_BUILDS = 4, REPEATS = 15 };
    fr_trial trials[MAX_BUILDS] = {{0}};
    double times[MAX_BUILDS][REPEATS];
    fr_status status = FR_OK;
    int builds = 0;
    for (; status == FR_OK && fr_cpu_simd(builds); builds++) {
        assert(builds < MAX_BUILDS);
        status = fr_trial_warm_up(&trials[builds], fr_cpu_simd(builds), p->name,
                                  (const char *const[]){p->setting, NULL}, err);
    }

    /* The builds take turns, so that a change in the machine's load meets them all. */
    for (int repeat = 0; status == FR_OK && repeat < REPEATS; repeat++)
        for (int b = 0; b < builds; b++)
            times[b][repeat] = fr_time_residual(trials[b].sim);

    for (int b = builds - 1; status == FR_OK && b >= 0; b--) {
        fr_figure figure = fr_best_of(times[b], REPEATS, "ns/cell");
        fr_format(figure.note, sizeof figure.note, "%s, one thread, %d lane(s)", p->note, trials[b].backend->block);
        fr_bench_report(bench, figure, "%s.%s", p->label, fr_cpu_simd(b));
        if (b < builds - 1)
            fr_bench_report(bench, (fr_figure){.value = times[builds - 1][0] / figure.value, .unit = "times"},
                            "%s.%s.speedup", p->label, fr_cpu_simd(b));
    }

    for (int b = 0; b < builds; b++)
        fr_trial_close(&trials[b]);
    return status;
}

fr_status fr_bench_residual(const fr_bench *bench, fr_error *err)
{
    static const problem problems[] = {
        {.label = "residual", .name = "gem", .setting = "mesh.cells=[128,64]", .note = "gem 128x64"},
        {.label = "residual.euler", .name = "aerofoil", .setting = "time.first_order_until=1", .note = "aerofoil"},
        {.label = "residual.turbulent", .name = "plate", .setting = "time.first_order_until=1", .note = "plate"},
    };
    for (int i = 0; i < FR_COUNT(problems); i++)
        FR_TRY(compare_builds(bench, &problems[i], err));
    return FR_OK;
}
