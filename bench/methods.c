/* The four methods side by side, on each back end, at the settings of Alonso Asensio et al. (2019). */
#include "bench/bench.h"

#include "backend/cpu.h"
#include "backend/cuda.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>

enum { WARM_STEPS = 2, TIMED_STEPS = 3, METHODS = FR_METHOD_PETSC + 1 };

typedef struct {
    const char *label, *name, *settings[5];
    bool needs_gpu; /* a CPU would take many minutes */
    double target;  /* of `auto` over `petsc` */
} problem;

static const problem problems[] = {
    {.label = "wave64", .name = "wave", .settings = {"mesh.cells=[64,32]", "time.dt=period/500", "model.kPhi=0"}},
    {.label = "wave128", .name = "wave", .settings = {"mesh.cells=[128,64]", "time.dt=period/1000", "model.kPhi=0"}},
    {.label = "wave256", .name = "wave", .settings = {"mesh.cells=[256,128]", "time.dt=period/2000", "model.kPhi=0"}},
    {.label = "gem256",
     .name = "gem-double",
     .settings = {"mesh.cells=[256,256]", "time.dt=0.0025", "model.kPhi=0", "space.b_dissipation=0.001",
                  "scales={rho_e: 0.00632, u_e: 0.0316, T_e: 0.00264, rho_i: 5}"},
     .target = 50},
    {.label = "gem512",
     .name = "gem-double",
     .settings = {"mesh.cells=[512,512]", "time.dt=0.0025", "model.kPhi=0", "space.b_dissipation=0.001",
                  "scales={rho_e: 0.00632, u_e: 0.0316, T_e: 0.00264, rho_i: 5}"},
     .needs_gpu = true},
};
static const char *const method_names[METHODS] = {"auto", "newton", "assembled", "petsc"};

/* One thread, since PETSc has one. */
static fr_status open_problem(fr_trial *trial, const problem *p, bool on_gpu, int method, const char *tolerance,
                              fr_error *err)
{
    char choice[64];
    fr_format(choice, sizeof choice, "solver.method=%s", method_names[method]);
    const bool with_matrix = method >= FR_METHOD_ASSEMBLED;
    const char *settings[] = {choice,
                              tolerance,
                              with_matrix ? "solver.restart=150" : choice,
                              "solver.preconditioner=jacobi",
                              p->settings[0],
                              p->settings[1],
                              p->settings[2],
                              p->settings[3],
                              p->settings[4],
                              NULL};

    if (on_gpu)
        FR_TRY(fr_cuda_backend(&trial->backend, err));
    else
        FR_TRY(fr_cpu_backend(NULL, 1, &trial->backend, err));
    return fr_trial_open(trial, p->name, settings, err);
}

static fr_status solve_tightly(fr_trial *trial, const problem *p, bool on_gpu, fr_error *err)
{
    FR_TRY(open_problem(trial, p, on_gpu, FR_METHOD_AUTO, "solver.tolerance=1e-12", err));
    for (int step = 0; step < WARM_STEPS + TIMED_STEPS; step++)
        FR_TRY(fr_sim_step(trial->sim, err));
    return FR_OK;
}

static fr_status time_steps(fr_sim *sim, fr_sim *reference, fr_figure *figure, fr_error *err)
{
    double times[TIMED_STEPS];
    int iterations = 0, linear = 0;
    for (int step = -WARM_STEPS; step < TIMED_STEPS; step++) {
        if (step == 0 && fr_sim_domain(sim)->stepper.newton)
            fr_sim_domain(sim)->stepper.newton->assembled.times = (fr_linear_times){0};
        const double before = fr_sim_effort(sim).step_seconds;
        FR_TRY(fr_sim_step(sim, err));
        if (step < 0)
            continue;
        times[step] = 1e3 * (fr_sim_effort(sim).step_seconds - before);
        iterations += fr_sim_last_step(sim)->iterations;
        linear += fr_sim_last_step(sim)->linear_iterations;
    }

    fr_difference error;
    FR_TRY(fr_sim_difference(sim, reference, &error, err));
    *figure = fr_best_of(times, TIMED_STEPS, "ms/step");
    figure->error = error.rms;
    fr_format(figure->note, sizeof figure->note, "error %.1e, %.1f iterations", error.rms,
              (double)iterations / TIMED_STEPS);
    if (linear)
        fr_append(figure->note, sizeof figure->note, " (%.0f of GMRES)", (double)linear / TIMED_STEPS);
    return FR_OK;
}

static void report_split(const fr_bench *bench, const char *name, const fr_linear_times *split)
{
    static const char *const parts[] = {"assembly", "solve", "transfer"};
    const double seconds[] = {split->assembly, split->solve, split->transfer};
    for (int i = 0; i < FR_COUNT(parts); i++)
        fr_bench_report(bench, (fr_figure){.value = 1e3 * seconds[i] / TIMED_STEPS, .unit = "ms/step", .note = "mean"},
                        "%s.%s", name, parts[i]);
}

static fr_status compare_methods(const fr_bench *bench, const problem *p, bool on_gpu, fr_sim *reference, fr_error *err)
{
    double milliseconds[METHODS] = {0};
    const char *backend = on_gpu ? "cuda" : "cpu";
    const int methods = fr_petsc_is_built() ? METHODS : FR_METHOD_PETSC;
    for (int method = 0; method < methods; method++) {
        char name[48];
        fr_format(name, sizeof name, "%s.%s.%s", p->label, backend, method_names[method]);
        fr_trial trial = {0};
        fr_figure figure = {0};

        /* Newton's last correction is far larger than the error that it leaves; the fixed point's is not. */
        const char *tolerance = method == FR_METHOD_AUTO ? "solver.tolerance=1e-7" : "solver.tolerance=1e-6";
        fr_status status = open_problem(&trial, p, on_gpu, method, tolerance, err);
        if (status == FR_OK)
            status = time_steps(trial.sim, reference, &figure, err);

        if (status == FR_ERR_MEMORY)
            figure = (fr_figure){.value = NAN, .unit = "ms/step", .note = "does not fit in memory"};
        if (status == FR_OK || status == FR_ERR_MEMORY)
            fr_bench_report(bench, figure, "%s", name);
        if (status == FR_OK && method >= FR_METHOD_ASSEMBLED)
            report_split(bench, name, &fr_sim_domain(trial.sim)->stepper.newton->assembled.times);

        fr_trial_close(&trial);
        if (status != FR_ERR_MEMORY)
            FR_TRY(status);
        milliseconds[method] = figure.value;
    }

    if (milliseconds[FR_METHOD_PETSC] > 0) {
        const fr_figure ratio = {.value = milliseconds[FR_METHOD_PETSC] / milliseconds[FR_METHOD_AUTO],
                                 .unit = "times",
                                 .at_least = p->target};
        fr_bench_report(bench, ratio, "%s.%s.auto_over_petsc", p->label, backend);
    }
    return FR_OK;
}

static fr_status compare_backends(const fr_bench *bench, const problem *p, fr_sim *reference, fr_error *err)
{
    fr_trial trial = {0};
    fr_difference difference;
    fr_status status = solve_tightly(&trial, p, true, err);
    if (status == FR_OK)
        status = fr_sim_difference(trial.sim, reference, &difference, err);

    if (status == FR_OK) {
        fr_figure figure = {.value = difference.largest, .unit = ""};
        fr_format(figure.note, sizeof figure.note, "largest, over typical sizes, on %s", trial.backend->device);
        fr_bench_report(bench, figure, "%s.cuda_minus_cpu", p->label);
    }
    fr_trial_close(&trial);
    FR_TRY(status);
    return compare_methods(bench, p, true, reference, err);
}

fr_status fr_bench_methods(const fr_bench *bench, fr_error *err)
{
    fr_backend *probe = NULL;
    const bool has_gpu = fr_cuda_backend(&probe, err) == FR_OK;
    fr_backend_destroy(&probe);
    fr_figure gpus = {.value = has_gpu, .unit = "GPU"};
    fr_format(gpus.note, sizeof gpus.note, "%s", has_gpu ? "" : err->message);
    fr_bench_report(bench, gpus, "cuda.usable");

    const int count = bench->quick ? 1 : FR_COUNT(problems);
    for (const problem *p = problems; p < problems + count; p++) {
        if (p->needs_gpu && !has_gpu)
            continue;
        fr_trial reference = {0};
        fr_status status = solve_tightly(&reference, p, false, err);
        if (status == FR_OK && !p->needs_gpu)
            status = compare_methods(bench, p, false, reference.sim, err);
        if (status == FR_OK && has_gpu)
            status = compare_backends(bench, p, reference.sim, err);
        fr_trial_close(&reference);
        FR_TRY(status);
    }
    return FR_OK;
}
