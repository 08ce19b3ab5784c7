/* A period of the wave to an error of 1e-2 in the vector B. */
#include "bench/race.h"

fr_status fr_bench_wave(const fr_bench *bench, fr_error *err)
{
    static const char *const methods[] = {"rdg", "fv"};
    const int count = bench->quick ? 1 : FR_COUNT(methods);
    for (int i = 0; i < count; i++) {
        const fr_race race = {.method = methods[i],
                              .limiter = "venkat",
                              .whole_b = true,
                              .goal = 1e-2,
                              .max_steps = 320,
                              .fewest_steps = 80,
                              .repeats = 3};
        fr_figure time;
        FR_TRY(fr_run_race(&race, &time, err));
        fr_bench_report(bench, time, "wave_b.%s", methods[i]);
    }
    return FR_OK;
}
