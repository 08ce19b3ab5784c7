/* Reconnection to t = 25, beside the recorded cost of Gkeyll's explicit five-moment solver. */
#include "bench/bench.h"

#include "backend/cpu.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

/* Gkeyll (commit 85c9b70, July 2025) on one core of an AMD EPYC, and what that core gave in the calibration. */
static const double gkeyll_seconds = 11.0, gkeyll_calibration = 950;

/* MB/s of SHA-512 by the openssl command, or 0 if it is not installed. */
static double calibrate(void)
{
    /* NOLINTNEXTLINE(cert-env33-c): the command is a constant */
    FILE *pipe = popen("openssl speed -mr -seconds 1 -bytes 16384 sha512 2>/dev/null", "re");
    double speed = 0;
    for (char line[256]; pipe && fgets(line, sizeof line, pipe);)
        if (!strncmp(line, "+F:", 3))
            speed = strtod(strrchr(line, ':') + 1, NULL) / 1e6;
    if (pipe)
        pclose(pipe);
    return speed;
}

static fr_status time_runs(int threads, fr_figure *figure, fr_error *err)
{
    enum { REPEATS = 3 };
    double times[REPEATS];
    char note[sizeof figure->note];
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        fr_trial trial = {0};
        fr_status status = fr_cpu_backend(NULL, threads, &trial.backend, err);
        if (status == FR_OK)
            status = fr_trial_open(&trial, "gem", (const char *const[]){"time.end=25", NULL}, err);
        const double energy = status == FR_OK ? trial.sim->row[FR_TOTALS_COLUMN] : 0;
        if (status == FR_OK)
            status = fr_sim_finish(trial.sim, err);
        if (status == FR_OK) {
            const fr_sim *sim = trial.sim;
            times[repeat] = sim->step_seconds;
            fr_format(note, sizeof note, "128x64 to t = 25: flux %.3f, energy %+.2f%%, %.1f residuals a step",
                      sim->row[sim->columns - 1], 100 * (sim->row[FR_TOTALS_COLUMN] / energy - 1),
                      (double)sim->space.residual_evaluations / sim->row[FR_STEP_COLUMN]);
        }
        fr_trial_close(&trial);
        FR_TRY(status);
    }
    *figure = fr_best_of(times, REPEATS, "s");
    memcpy(figure->note, note, sizeof note);
    return FR_OK;
}

fr_status fr_bench_gem(const fr_bench *bench, fr_error *err)
{
    fr_figure one, all,
        peer = {.value = gkeyll_seconds, .unit = "s", .note = "recorded; not scaled, for want of openssl"};
    const double before = calibrate();
    FR_TRY(time_runs(1, &one, err));
    const double after = calibrate(), speed = before > after ? before : after;
    fr_bench_report(bench, one, "gem.one_thread");
    if (speed > 0) {
        peer.value *= gkeyll_calibration / speed;
        fr_format(peer.note, sizeof peer.note, "recorded as %g s, scaled by SHA-512 at %.0f MB/s here against %.0f",
                  gkeyll_seconds, speed, gkeyll_calibration);
    }
    fr_bench_report(bench, peer, "gem.gkeyll");
    fr_bench_report(bench, (fr_figure){.value = peer.value / one.value, .unit = "times"}, "gem.speedup_over_gkeyll");
    const int threads = fr_cpu_default_threads();
    if (threads == 1)
        return FR_OK;
    FR_TRY(time_runs(threads, &all, err));
    fr_format(all.note, sizeof all.note, "%d threads", threads);
    fr_bench_report(bench, all, "gem.all_threads");
    fr_bench_report(bench, (fr_figure){.value = one.value / all.value, .unit = "times"}, "gem.speedup_over_one_thread");
    return FR_OK;
}
