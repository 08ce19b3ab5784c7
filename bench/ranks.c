/* Two ranks against one, and the traffic between them. They are runs of this program under mpirun. */
#include "bench/bench.h"

#include "base/process.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
    const char *name, *cells, *steps;
} problem;

/* The caller owns *summary. */
static fr_status launch(const char *folder, const problem *p, int ranks, json_t **summary, fr_error *err)
{
    const fr_path program = fr_path_installed("bin/fluxrope"), out = fr_path_join(folder, "out");
    const char *const arguments[] = {"mpirun",
                                     "-n",
                                     ranks == 1 ? "1" : "2",
                                     program.text,
                                     "run",
                                     p->name,
                                     "--set",
                                     p->cells,
                                     "--set",
                                     "time.cfl=16",
                                     "--set",
                                     "output.every=0",
                                     "--set",
                                     "rewind.memory=0",
                                     "--steps",
                                     p->steps,
                                     "--threads",
                                     "1",
                                     "--overwrite",
                                     "--out",
                                     out.text,
                                     NULL};

    FR_TRY(fr_process_run(arguments, fr_path_join(folder, "log").text, err));
    *summary = json_load_file(fr_path_join(out.text, "summary.json").text, 0, NULL);
    return *summary ? FR_OK : FR_FAIL(err, FR_ERR_IO, "the run under mpirun left no summary");
}

static void report_traffic(const fr_bench *bench, const problem *p, const json_t *summary)
{
    static const char *const counts[] = {"reductions", "exchanges", "halo_bytes"};
    const json_t *first = json_object_get(summary, "first_rank");
    const double steps = json_number_value(json_object_get(summary, "steps"));
    for (int i = 0; i < FR_COUNT(counts); i++) {
        fr_figure figure = {.value = json_number_value(json_object_get(first, counts[i])) / steps, .unit = "a step"};
        fr_format(figure.note, sizeof figure.note, "of the first rank, which has %.0f cells",
                  json_number_value(json_object_get(first, "cells")));
        fr_bench_report(bench, figure, "ranks.%s.%s", p->name, counts[i]);
    }
}

static fr_status compare(const fr_bench *bench, const char *folder, const problem *p, fr_error *err)
{
    enum { REPEATS = 3 };
    double seconds[2][REPEATS];
    for (int repeat = 0; repeat < REPEATS; repeat++)
        for (int ranks = 1; ranks <= 2; ranks++) {
            json_t *summary = NULL;
            FR_TRY(launch(folder, p, ranks, &summary, err));
            seconds[ranks - 1][repeat] = json_number_value(json_object_get(summary, "step_seconds"));
            if (repeat == 0 && ranks == 2)
                report_traffic(bench, p, summary);
            json_decref(summary);
        }

    fr_figure efficiency = fr_best_of(seconds[1], REPEATS, "%");
    const double alone = fr_best_of(seconds[0], REPEATS, "s").value;
    fr_format(efficiency.note, sizeof efficiency.note, "%.3g s on two ranks and %.3g s on one; %s", efficiency.value,
              alone, p->cells);
    efficiency.value = 100 * alone / (2 * efficiency.value);
    fr_bench_report(bench, efficiency, "ranks.%s.efficiency", p->name);
    return FR_OK;
}

fr_status fr_bench_ranks(const fr_bench *bench, fr_error *err)
{
    static const problem problems[] = {{"gem", "mesh.cells=[256,128]", "150"},
                                       {"ropes", "mesh.cells=[64,32,32]", "40"}};
    if (!fr_petsc_is_built() || sysconf(_SC_NPROCESSORS_ONLN) < 2)
        return FR_OK;
    if (!geteuid() && !getenv("OMPI_ALLOW_RUN_AS_ROOT")) {
        const fr_figure missing = {.value = NAN, .unit = "", .note = "not measured: mpirun refuses to run as root"};
        fr_bench_report(bench, missing, "ranks");
        return FR_OK;
    }

    fr_path folder;
    FR_TRY(fr_make_scratch_folder(&folder, err));
    fr_status status = FR_OK;
    for (int i = 0; status == FR_OK && i < (bench->quick ? 1 : FR_COUNT(problems)); i++)
        status = compare(bench, folder.text, &problems[i], err);
    fr_remove_scratch_folder(&folder);
    return status;
}
