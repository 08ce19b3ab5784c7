/* Steps on a GPU, whole and kernel by kernel, against the bandwidth of a copy on the same device. */
#include "bench/bench.h"

#include "backend/cpu.h"
#include "base/clock.h"
#include "base/text.h"
#include "bench/traffic.h"
#include "models/plasma/kernels/list.h"
#include "sim/fields.h"

#include <math.h>
#include <string.h>

enum { REPEATS = 3, WARM_STEPS = 10, MAX_SETTINGS = 5 };

typedef struct {
    const char *label, *name;
    const char *size, *quick_size;
    int steps; /* that are timed, after as many for warming up, but no more than WARM_STEPS */
    const char *settings[MAX_SETTINGS];
    bool on_cpu_too, with_potential;
    double max_milliseconds, least_share, max_bytes; /* targets */
} problem;

#define SMALL "mesh.cells=[12,8]"
#define SQUARE "mesh.cells=[256,256]"
#define CFL_16 "time.cfl=16" /* for steps of one length, and one level of multigrid */
#define PAPERS "solver.tolerance=1e-6", "solver.restart=150", "solver.preconditioner=jacobi"

static const problem problems[] = {
    {"gem256", "gem", SQUARE, SMALL, 100, {CFL_16}, .with_potential = true, .max_milliseconds = 1, .max_bytes = 3500},
    {"gem2048", "gem", "mesh.cells=[2048,1024]", NULL, 20, {CFL_16}, .with_potential = true, .least_share = 60},
    {"gem128", "gem", "mesh.cells=[128,64]", NULL, 100, {CFL_16}, .on_cpu_too = true, .with_potential = true},
    {"gem32", "gem", "mesh.cells=[32,16]", SMALL, 40, {CFL_16}, .on_cpu_too = true},
    {"ropes", "ropes", "mesh.cells=[48,24,16]", "mesh.cells=[4,4,2]", 20, .on_cpu_too = true},
    {"paper.auto", "gem-paper", SQUARE, SMALL, 20, {"solver.tolerance=1e-7"}},
    {"paper.newton", "gem-paper", SQUARE, SMALL, 5, {"solver.method=newton", "solver.tolerance=1e-6"}},
    {"paper.assembled", "gem-paper", SQUARE, SMALL, 5, {"solver.method=assembled", PAPERS}},
    {"paper.petsc", "gem-paper", SQUARE, SMALL, 2, {"solver.method=petsc", PAPERS}},
    {"gas_ilu",
     "vortex",
     SQUARE,
     SMALL,
     5,
     {"solver.method=assembled", "time={cfl: 10, end: 1000}"},
     .on_cpu_too = true},
    {"aerofoil", "aerofoil", "time.end=1000", NULL, 20, .on_cpu_too = true},
    {"rdg", "gem", "mesh.cells=[256,128]", SMALL, 10, {"space.method=rdg", CFL_16}},
    {"collisions", "partly-ionised", SQUARE, SMALL, 10, {"time.cfl=12"}},
};

/* A problem that is set up, and what it is compared with. */
typedef struct {
    const fr_bench *bench;
    const problem *problem;
    fr_sim *sim;
    double bandwidth; /* bytes a second */
    int steps;
    const fr_snapshot *start; /* of each timing */
} contest;

/* Bytes that are read or written in a second. */
static fr_status time_copies(const fr_bench *bench, fr_buffers *buffers, fr_figure *figure, fr_error *err)
{
    enum { COPIES = 10 };
    fr_backend *backend = buffers->backend;
    const size_t bytes = bench->quick ? 1 << 16 : 1 << 30;
    char *from = FR_BUFFER(buffers, char, bytes), *to = FR_BUFFER(buffers, char, bytes);
    FR_TRY(fr_buffers_check(buffers, err));

    double seconds[REPEATS];
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        fr_backend_wait(backend);
        const double start = fr_now();
        for (int i = 0; i < COPIES; i++)
            fr_backend_copy(backend, to, from, bytes);
        fr_backend_wait(backend);
        seconds[repeat] = (fr_now() - start) / COPIES;
    }

    *figure = fr_best_of(seconds, REPEATS, "GB/s");
    figure->value = 2 * (double)bytes / figure->value / 1e9;
    fr_format(figure->note, sizeof figure->note, "read and written, on %s", backend->device);
    return fr_backend_check(backend, err);
}

typedef struct {
    double seconds, iterations, linear_iterations;
    double history; /* summed over the iterations: see fr_traffic */
} stretch;

static fr_status take_steps(const contest *c, stretch *taken, fr_error *err)
{
    fr_sim *sim = c->sim;
    *taken = (stretch){0};
    const double start = fr_now();
    for (int step = 0; step < c->steps; step++) {
        FR_TRY(fr_sim_step(sim, err));
        const int iterations = fr_sim_last_step(sim)->iterations;
        const int linear_iterations = fr_sim_last_step(sim)->linear_iterations;
        taken->iterations += iterations;
        taken->linear_iterations += linear_iterations;
        for (int turn = 0; !linear_iterations && turn < iterations; turn++)
            taken->history += fmin(turn, FR_MIX_DEPTH);
    }
    taken->seconds = fr_now() - start;
    return FR_OK;
}

/* The mean step, in the best of some runs through the same steps. */
static fr_status time_steps(const contest *c, int repeats, fr_figure *figure, fr_error *err)
{
    double milliseconds[REPEATS];
    stretch taken = {0};
    for (int repeat = 0; repeat < repeats; repeat++) {
        FR_TRY(fr_sim_restore(c->sim, c->start, err));
        FR_TRY(take_steps(c, &taken, err));
        milliseconds[repeat] = 1e3 * taken.seconds / c->steps;
    }
    *figure = fr_best_of(milliseconds, repeats, "ms/step");
    fr_format(figure->note, sizeof figure->note, "%s on %d cells, %.1f iterations", c->problem->name,
              fr_sim_whole_mesh(c->sim)->cell_count, taken.iterations / c->steps);
    if (taken.linear_iterations > 0)
        fr_append(figure->note, sizeof figure->note, " (%.0f of GMRES)", taken.linear_iterations / c->steps);
    return FR_OK;
}

/* Reports each kernel that has run. Returns the bytes that the model gives for them all. */
static double report_kernels(const contest *c, const char *part, const fr_traffic *traffic, const fr_kernel_time *times)
{
    double all_seconds = 0, all_bytes = 0;
    for (int kernel = 0; kernel <= FR_KERNEL_COUNT; kernel++)
        all_seconds += times[kernel].seconds;

    for (int kernel = 0; kernel <= FR_KERNEL_COUNT; kernel++) {
        const fr_kernel_time *time = &times[kernel];
        if (!time->launches)
            continue;
        const double launches = (double)time->launches;
        const double copied = time->seconds * c->bandwidth;
        const double bytes = fr_traffic_bytes(traffic, kernel, time);
        fr_figure figure = {.value = 1e6 * time->seconds / launches, .unit = "us"};
        fr_format(figure.note, sizeof figure.note,
                  "%ld launches, %.1f%% of the time; a copy moves %.0f B a cell in one", time->launches,
                  100 * time->seconds / all_seconds, copied / launches / traffic->cells);
        if (bytes > 0)
            fr_append(figure.note, sizeof figure.note, ", and it needs %.0f%% of that", 100 * bytes / copied);
        fr_bench_report(c->bench, figure, "gpu.%s.%s.%s", c->problem->label, part,
                        kernel < FR_KERNEL_COUNT ? fr_kernel_name(kernel) : "copy");
        all_bytes += bytes;
    }
    return all_bytes;
}

/* The share is of the steps as they run, with their launches, waits and small kernels. */
static fr_status time_kernels(const contest *c, double step_seconds, fr_error *err)
{
    fr_kernel_time times[FR_KERNEL_COUNT + 1] = {{0}};
    fr_traffic traffic;
    stretch taken = {0};
    FR_TRY(fr_traffic_of(c->sim, &traffic, err));
    FR_TRY(fr_sim_restore(c->sim, c->start, err));
    fr_cuda_time_kernels(fr_sim_backend(c->sim), times);
    const fr_status status = take_steps(c, &taken, err);
    fr_cuda_time_kernels(fr_sim_backend(c->sim), NULL);
    FR_TRY(status);

    traffic.history = taken.history / taken.iterations;
    const double bytes = report_kernels(c, "kernel", &traffic, times) / c->steps;
    if (!traffic.is_plain || traffic.history == 0)
        return FR_OK;
    fr_figure share = {
        .value = 100 * bytes / step_seconds / c->bandwidth, .unit = "%", .at_least = c->problem->least_share};
    fr_format(share.note, sizeof share.note, "a step needs %.1f kB a cell", bytes / traffic.cells / 1e3);
    fr_bench_report(c->bench, share, "gpu.%s.share_of_bandwidth", c->problem->label);
    return FR_OK;
}

static fr_status time_potential(const contest *c, fr_error *err)
{
    fr_sim *sim = c->sim;
    const fr_field *field = fr_model_field(&fr_sim_case(sim)->model, "Az");
    const fr_field_buffer on_device = {fr_sim_domain(sim)->scratch.in_backend};
    double milliseconds[REPEATS];
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        const double start = fr_now();
        FR_TRY(fr_domain_derive(fr_sim_domain(sim), field, &on_device, err));
        milliseconds[repeat] = 1e3 * (fr_now() - start);
    }

    fr_kernel_time times[FR_KERNEL_COUNT + 1] = {{0}};
    fr_cuda_time_kernels(fr_sim_backend(sim), times);
    const fr_status status = fr_domain_derive(fr_sim_domain(sim), field, &on_device, err);
    fr_cuda_time_kernels(fr_sim_backend(sim), NULL);
    FR_TRY(status);

    fr_figure figure = fr_best_of(milliseconds, REPEATS, "ms");
    fr_format(figure.note, sizeof figure.note, "%ld iterations", times[FR_KERNEL_potential_direction].launches);
    fr_bench_report(c->bench, figure, "gpu.%s.Az", c->problem->label);
    report_kernels(c, "Az", &(fr_traffic){.cells = fr_sim_domain(sim)->space.args.grid.cells}, times);
    return FR_OK;
}

/* Sets the problem up in trial->backend and warms it up. Gives the bytes that the back end then holds. */
static fr_status prepare(contest *c, fr_trial *trial, double *bytes, fr_error *err)
{
    const problem *p = c->problem;
    const char *settings[MAX_SETTINGS + 2] = {c->bench->quick ? p->quick_size : p->size};
    memcpy(settings + 1, p->settings, sizeof p->settings);
    FR_TRY(fr_trial_open(trial, p->name, settings, err));
    c->sim = trial->sim;
    c->steps = c->bench->quick ? 1 : p->steps;

    for (int step = 0; step < c->steps && step < WARM_STEPS; step++)
        FR_TRY(fr_sim_step(c->sim, err));
    *bytes = (double)trial->backend->bytes_held;
    FR_TRY(fr_sim_capture(c->sim, &trial->snapshot, err));
    c->start = trial->snapshot;
    return FR_OK;
}

static fr_status time_on_gpu(contest c, fr_trial *trial, double *milliseconds, fr_error *err)
{
    const problem *p = c.problem;
    double bytes = 0;
    fr_figure step;
    FR_TRY(fr_cuda_backend(&trial->backend, err));
    FR_TRY(prepare(&c, trial, &bytes, err));
    FR_TRY(time_steps(&c, REPEATS, &step, err));
    *milliseconds = step.value;

    step.at_most = p->max_milliseconds;
    fr_bench_report(c.bench, step, "gpu.%s.step", p->label);
    const fr_figure memory = {
        .value = bytes / fr_sim_whole_mesh(c.sim)->cell_count, .unit = "B/cell", .at_most = p->max_bytes};
    fr_bench_report(c.bench, memory, "gpu.%s.memory", p->label);
    FR_TRY(time_kernels(&c, step.value / 1e3, err));
    return p->with_potential ? time_potential(&c, err) : FR_OK;
}

static fr_status time_on_cpu(contest c, fr_trial *trial, double gpu_milliseconds, fr_error *err)
{
    double bytes = 0;
    fr_figure step;
    FR_TRY(fr_cpu_backend(NULL, 1, &trial->backend, err));
    FR_TRY(prepare(&c, trial, &bytes, err));
    FR_TRY(time_steps(&c, 1, &step, err));
    fr_bench_report(c.bench, step, "gpu.%s.step_on_one_core", c.problem->label);
    fr_bench_report(c.bench, (fr_figure){.value = step.value / gpu_milliseconds, .unit = "times"},
                    "gpu.%s.speedup_over_one_core", c.problem->label);
    return FR_OK;
}

static fr_status run_problem(const contest *c, fr_error *err)
{
    fr_trial trial = {0};
    double milliseconds = 0;
    fr_status status = time_on_gpu(*c, &trial, &milliseconds, err);
    fr_trial_close(&trial);
    if (status == FR_OK && c->problem->on_cpu_too)
        status = time_on_cpu(*c, &trial, milliseconds, err);
    fr_trial_close(&trial);
    return status;
}

static void report_left_out(const fr_bench *bench, const char *label, const char *why)
{
    fr_figure figure = {.value = NAN, .unit = ""};
    fr_format(figure.note, sizeof figure.note, "%s", why);
    fr_bench_report(bench, figure, "gpu.%s.left_out", label);
}

/* It goes on past a failure, and ends with the first. */
static fr_status run_problems(const fr_bench *bench, double bandwidth, fr_error *err)
{
    fr_status first_failure = FR_OK;
    for (const problem *p = problems; p < problems + FR_COUNT(problems); p++) {
        if (bench->quick && !p->quick_size)
            continue;
        if (strstr(p->label, "petsc") && !fr_petsc_is_built()) {
            report_left_out(bench, p->label, "this build has no PETSc");
            continue;
        }

        problem posed = *p;
        if (bench->quick) /* the targets are for the full sizes */
            posed.max_milliseconds = posed.least_share = posed.max_bytes = 0;
        fr_error why;
        const fr_status status =
            run_problem(&(contest){.bench = bench, .problem = &posed, .bandwidth = bandwidth}, &why);
        if (status != FR_OK)
            report_left_out(bench, p->label, why.message);
        if (status != FR_OK && status != FR_ERR_MEMORY && first_failure == FR_OK)
            first_failure = FR_FAIL(err, status, "%s: %s", p->label, why.message);
    }
    return first_failure;
}

fr_status fr_bench_gpu(const fr_bench *bench, fr_error *err)
{
    fr_buffers buffers = {0};
    fr_figure bandwidth;
    fr_status status = fr_cuda_backend(&buffers.backend, err);
    if (status == FR_ERR_INPUT) {
        report_left_out(bench, "any", err->message);
        return FR_OK;
    }
    if (status == FR_OK)
        status = time_copies(bench, &buffers, &bandwidth, err);
    fr_buffers_free(&buffers);
    fr_backend_destroy(&buffers.backend);
    FR_TRY(status);
    fr_bench_report(bench, bandwidth, "gpu.copy_bandwidth");

    return run_problems(bench, 1e9 * bandwidth.value, err);
}
