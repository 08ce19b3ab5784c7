/* A period of the wave to an error of 1e-2 in the vector B, beside Gkeyll. */
#include "bench/peer.h"
#include "bench/race.h"

fr_status fr_bench_wave(const fr_bench *bench, fr_error *err)
{
    static const fr_peer_record gkeyll = {
        .seconds = 21, .calibration = 780, .reached = "256x128 in 472 steps, with an error of 0.010"};
    static const char *const methods[] = {"rdg", "fv"};
    const int count = bench->quick ? 1 : FR_COUNT(methods);

    const double calibration = fr_calibrate();
    fr_figure times[FR_COUNT(methods)];
    for (int i = 0; i < count; i++) {
        const fr_race race = {.method = methods[i],
                              .limiter = "venkat",
                              .whole_b = true,
                              .goal = 1e-2,
                              .max_steps = 320,
                              .fewest_steps = 80,
                              .repeats = 3};
        FR_TRY(fr_run_race(&race, &times[i], err));
        fr_bench_report(bench, times[i], "wave_b.%s", methods[i]);
    }

    const double peer = fr_report_peer(bench, "wave_b", &gkeyll, calibration);
    for (int i = 0; i < count; i++)
        fr_bench_report(bench, (fr_figure){.value = peer / times[i].value, .unit = "times", .at_least = 10},
                        "wave_b.%s.speedup_over_gkeyll", methods[i]);
    return FR_OK;
}
