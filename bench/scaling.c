/* How the cost follows the cells' shape and count, and what the start costs. */
#include "bench/bench.h"

#include "base/clock.h"
#include "base/process.h"
#include "base/text.h"

enum { REPEATS = 9 };

static fr_status time_step(fr_sim *sim, double *seconds, fr_error *err)
{
    fr_sim_set_effort(sim, (fr_effort){0});
    FR_TRY(fr_sim_step(sim, err));
    *seconds = fr_sim_effort(sim).step_seconds;
    return FR_OK;
}

typedef struct {
    fr_trial trial;
    fr_figure step, residual; /* in ms, and in ns a face */
} contestant;

/* They take turns, so that both meet the same load. The first step of a turn brings the arrays back to the cache. */
static fr_status measure_pair(const char *const settings[2][4], contestant pair[2], fr_error *err)
{
    double steps[2][REPEATS], residuals[2][REPEATS];
    for (int i = 0; i < 2; i++)
        FR_TRY(fr_trial_warm_up(&pair[i].trial, NULL, "gem", settings[i], err));

    for (int repeat = 0; repeat < REPEATS; repeat++)
        for (int i = 0; i < 2; i++) {
            fr_sim *sim = pair[i].trial.sim;
            const fr_mesh *mesh = fr_sim_whole_mesh(sim);
            double seconds = 0;
            FR_TRY(time_step(sim, &seconds, err));
            FR_TRY(time_step(sim, &seconds, err));
            steps[i][repeat] = seconds * 1e3;
            residuals[i][repeat] = fr_time_residual(sim) * mesh->cell_count / mesh->face_count;
        }

    for (int i = 0; i < 2; i++) {
        const fr_sim *sim = pair[i].trial.sim;
        pair[i].step = fr_best_of(steps[i], REPEATS, "ms/step");
        pair[i].residual = fr_best_of(residuals[i], REPEATS, "ns/face");
        fr_format(pair[i].step.note, sizeof pair[i].step.note, "gem on %d cells with %d faces, %d iterations",
                  fr_sim_whole_mesh(sim)->cell_count, fr_sim_whole_mesh(sim)->face_count,
                  fr_sim_last_step(sim)->iterations);
    }
    return FR_OK;
}

static fr_status compare(const char *const settings[2][4], contestant pair[2], fr_error *err)
{
    const fr_status status = measure_pair(settings, pair, err);
    fr_trial_close(&pair[0].trial);
    fr_trial_close(&pair[1].trial);
    return status;
}

static void report_ratio(const fr_bench *bench, const char *name, fr_figure base, fr_figure other, double at_most)
{
    fr_bench_report(bench, base, "scaling.%s.base", name);
    fr_bench_report(bench, other, "scaling.%s", name);
    fr_bench_report(bench, (fr_figure){.value = other.value / base.value, .unit = "times", .at_most = at_most},
                    "scaling.%s.ratio", name);
}

static fr_status time_start(const fr_bench *bench, const char *folder, fr_error *err)
{
    const fr_path program = fr_path_installed("bin/fluxrope"), out = fr_path_join(folder, "out");
    const char *const arguments[] = {program.text,  "run",   "gem",    "--steps", "1",
                                     "--overwrite", "--out", out.text, NULL};

    double times[REPEATS];
    for (int i = 0; i < REPEATS; i++) {
        const double start = fr_now();
        FR_TRY(fr_process_run(arguments, fr_path_join(folder, "log").text, err));
        times[i] = fr_now() - start;
    }

    fr_figure figure = fr_best_of(times, REPEATS, "s");
    figure.at_most = 0.2;
    fr_format(figure.note, sizeof figure.note, "all of 'fluxrope run gem --steps 1', with its files and checkpoint");
    fr_bench_report(bench, figure, "scaling.start");
    return FR_OK;
}

fr_status fr_bench_scaling(const fr_bench *bench, fr_error *err)
{
    static const char *const shapes[2][4] = {{"time.cfl=16", "mesh.cells=[128,64]"},
                                             {"time.cfl=16", "mesh.cells=[104,52]", "mesh.shape=tri"}};
    static const char *const sizes[2][4] = {{"time.cfl=16", "mesh.cells=[128,64]"},
                                            {"time.cfl=16", "mesh.cells=[404,203]"}};
    static const char *const at_one_dt[2][4] = {{"time.dt=0.16", "mesh.cells=[128,64]"},
                                                {"time.dt=0.16", "mesh.cells=[512,256]"}};

    contestant by_shape[2] = {0}, by_size[2] = {0};
    FR_TRY(compare(shapes, by_shape, err));
    report_ratio(bench, "triangles.residual", by_shape[0].residual, by_shape[1].residual, 1.25);
    report_ratio(bench, "triangles.step", by_shape[0].step, by_shape[1].step, 0);
    if (!bench->quick) {
        FR_TRY(compare(sizes, by_size, err));
        report_ratio(bench, "ten_times_the_cells", by_size[0].step, by_size[1].step, 12);
        FR_TRY(compare(at_one_dt, by_size, err));
        report_ratio(bench, "sixteen_times_at_one_dt", by_size[0].step, by_size[1].step, 20);
    }

    fr_path folder;
    FR_TRY(fr_make_scratch_folder(&folder, err));
    const fr_status status = time_start(bench, folder.text, err);
    fr_remove_scratch_folder(&folder);
    return status;
}
