/* Reconnection to t = 25: beside Gkeyll, on all threads, and with long steps. */
#include "backend/cpu.h"
#include "base/text.h"
#include "bench/peer.h"

#include <math.h>
#include <string.h>

enum { REPEATS = 3 };

typedef struct {
    const char *label, *settings[3];
    const char *step, *small_step; /* the error is that of the flux, against a run with the second */
    fr_peer_record peer;
    double target;
} problem;

static const problem problems[] = {
    {.label = "gem",
     .settings = {"mesh.cells=[128,64]"},
     .step = "time.cfl=16",
     .small_step = "time.cfl=4",
     .peer = {.seconds = 11.0, .calibration = 950, .reached = "flux 1.163"},
     .target = 4},
    {.label = "gem_fine",
     .settings = {"mesh.cells=[256,128]"},
     .step = "time.cfl=16",
     .small_step = "time.cfl=8",
     .peer = {.seconds = 87, .calibration = 950, .reached = "flux 1.538"},
     .target = 4},
    {.label = "gem_stiff",
     .settings = {"mesh.cells=[64,32]", "model.c=100", "space.b_dissipation=0.001"},
     .step = "time.dt=1",
     .small_step = "time.dt=0.01",
     .peer = {.seconds = 13.6, .calibration = 950, .reached = "flux 1.017"},
     .target = 15},
};

typedef struct {
    fr_figure time;
    double flux, steps;
} outcome;

static fr_status run_once(const problem *p, const char *step, int threads, fr_trial *trial, outcome *out, fr_error *err)
{
    const char *const settings[] = {"time.end=25", step, p->settings[0], p->settings[1], p->settings[2], NULL};
    FR_TRY(fr_cpu_backend(NULL, threads, &trial->backend, err));
    FR_TRY(fr_trial_open(trial, "gem", settings, err));
    const fr_sim *sim = trial->sim;
    const double energy = fr_sim_row(sim)->values[FR_TOTALS_COLUMN];
    FR_TRY(fr_sim_finish(trial->sim, err));

    const double *row = fr_sim_row(sim)->values;
    const int first_diagnostic = FR_TOTALS_COLUMN + fr_sim_case(sim)->model.total_count;
    const fr_effort effort = fr_sim_effort(sim);
    *out =
        (outcome){.time = {.value = effort.step_seconds}, .flux = row[first_diagnostic], .steps = row[FR_STEP_COLUMN]};

    const int *cells = fr_sim_params(sim)->box.cells;
    const double energy_percent = 100 * (row[FR_TOTALS_COLUMN] / energy - 1);
    const double residuals_a_step = (double)effort.residual_evaluations / out->steps;
    fr_format(out->time.note, sizeof out->time.note,
              "%dx%d, %s, %d thread(s): flux %.3f, energy %+.2f%%, %.1f residuals a step", cells[0], cells[1], step,
              threads, out->flux, energy_percent, residuals_a_step);
    return FR_OK;
}

/* With a `truth`, it also gives the error. */
static fr_status time_runs(const problem *p, const char *step, int threads, int repeats, const outcome *truth,
                           outcome *out, fr_error *err)
{
    double times[REPEATS];
    for (int repeat = 0; repeat < repeats; repeat++) {
        fr_trial trial = {0};
        const fr_status status = run_once(p, step, threads, &trial, out, err);
        fr_trial_close(&trial);
        FR_TRY(status);
        times[repeat] = out->time.value;
    }

    fr_figure best = fr_best_of(times, repeats, "s");
    memcpy(best.note, out->time.note, sizeof best.note);
    best.error = truth ? fabs(out->flux / truth->flux - 1) : 0;
    out->time = best;
    return FR_OK;
}

static fr_status try_long_steps(const fr_bench *bench, const outcome *truth, const outcome *usual, fr_error *err)
{
    outcome few;
    FR_TRY(time_runs(problems, "time.cfl=200", 1, REPEATS, truth, &few, err));
    fr_bench_report(bench, few.time, "gem.cfl200");
    const fr_figure ratio = {.value = few.time.value / few.steps / (usual->time.value / usual->steps),
                             .unit = "times",
                             .note = "the mean step, against one at CFL 16",
                             .at_most = 3};
    fr_bench_report(bench, ratio, "gem.cfl200.cost_of_a_step");
    return FR_OK;
}

static fr_status try_threads(const fr_bench *bench, const outcome *truth, const outcome *one, fr_error *err)
{
    const int threads = fr_cpu_default_threads();
    if (threads == 1)
        return FR_OK;

    outcome all;
    FR_TRY(time_runs(problems, problems->step, threads, REPEATS, truth, &all, err));
    fr_bench_report(bench, all.time, "gem.all_threads");
    const fr_figure ratio = {
        .value = one->time.value / all.time.value, .unit = "times", .at_least = threads == 2 ? 1.8 : 0};
    fr_bench_report(bench, ratio, "gem.speedup_over_one_thread");
    return FR_OK;
}

fr_status fr_bench_gem(const fr_bench *bench, fr_error *err)
{
    for (int i = bench->quick ? FR_COUNT(problems) - 1 : 0; i < FR_COUNT(problems); i++) {
        const problem *p = &problems[i];
        outcome truth, one;
        FR_TRY(time_runs(p, p->small_step, fr_cpu_default_threads(), 1, NULL, &truth, err));
        const double calibration = fr_calibrate();
        FR_TRY(time_runs(p, p->step, 1, REPEATS, &truth, &one, err));
        fr_bench_report(bench, one.time, "%s.one_thread", p->label);

        const double peer = fr_report_peer(bench, p->label, &p->peer, calibration);
        fr_bench_report(bench, (fr_figure){.value = peer / one.time.value, .unit = "times", .at_least = p->target},
                        "%s.speedup_over_gkeyll", p->label);

        if (i > 0)
            continue;
        FR_TRY(try_threads(bench, &truth, &one, err));
        FR_TRY(try_long_steps(bench, &truth, &one, err));
    }
    return FR_OK;
}
