/* Several ranks against one: their speed, their traffic and their memory. They are runs of this program under mpirun.
 */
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
    efficiency.at_least = 85;
    fr_bench_report(bench, efficiency, "ranks.%s.efficiency", p->name);
    return FR_OK;
}

static fr_status measure_peak(const char *folder, const char *ranks, const char *mesh, double *bytes, fr_error *err)
{
    const fr_path program = fr_path_installed("bin/fluxrope"), source = fr_path_join(folder, "case.yaml");
    const fr_path output = fr_path_join(folder, "out");
    char text[512];
    fr_format(text, sizeof text,
              "mesh: %s\nmodel: {c: 5, species: {e: {mass: 1/25, charge: -1}, i: {mass: 1, charge: 1}}}\n"
              "initial: {n_e: 1, n_i: 1, T_e: 1, T_i: 1, Bz: 1 + x/10}\nboundaries: {default: wall}\n"
              "time: {cfl: 2, end: 10}\nrewind: {memory: 0}\noutput: {format: hdf, fields: [B], every: 10}\n",
              mesh);
    FR_TRY(fr_write_file(source.text, text, err));

    const char *const arguments[] = {"mpirun",    "--oversubscribe", "-n",    ranks,       program.text, "run",
                                     source.text, "--steps",         "1",     "--threads", "1",          "--backend",
                                     "cpu",       "--overwrite",     "--out", output.text, NULL};
    return fr_process_measure(arguments, fr_path_join(folder, "log").text, bytes, err);
}

/* A field file serves as one. */
static fr_status write_mesh_file(const char *folder, const char *box, fr_error *err)
{
    const fr_path program = fr_path_installed("bin/fluxrope"), source = fr_path_join(folder, "box.yaml");
    const fr_path output = fr_path_join(folder, "box");
    char text[256];
    fr_format(text, sizeof text,
              "mesh: %s\nmodel: {type: gas}\nboundaries: {default: slip}\noutput: {fields: [rho], every: 1}\n", box);
    FR_TRY(fr_write_file(source.text, text, err));
    const char *const arguments[] = {program.text, "run", source.text, "--steps", "0", "--out", output.text, NULL};
    return fr_process_run(arguments, fr_path_join(folder, "log").text, err);
}

/* Of the largest rank, over a whole run with its field files and its checkpoint, and above that of an empty run. */
static fr_status compare_memory(const fr_bench *bench, const char *folder, fr_error *err)
{
    static const char *const names[] = {"empty", "box", "file"}, *const ranks[] = {"1", "8"};
    static const char *const meshes[] = {"{cells: [4, 4, 4]}", "{cells: [100, 100, 100]}",
                                         "{file: box/fields/step_0000000.vtu}"};
    FR_TRY(write_mesh_file(folder, meshes[1], err));

    double bytes[FR_COUNT(meshes)][FR_COUNT(ranks)];
    for (int mesh = 0; mesh < FR_COUNT(meshes); mesh++)
        for (int count = 0; count < FR_COUNT(ranks); count++)
            FR_TRY(measure_peak(folder, ranks[count], meshes[mesh], &bytes[mesh][count], err));

    for (int mesh = 1; mesh < FR_COUNT(meshes); mesh++) {
        const double alone = bytes[mesh][0] - bytes[0][0], shared = bytes[mesh][1] - bytes[0][1];
        fr_figure share = {.value = 100 * shared / alone, .unit = "%", .at_most = 20};
        fr_format(share.note, sizeof share.note, "%.0f MB on the largest of 8 ranks and %.0f MB on one; 10^6 hexahedra",
                  shared / 1e6, alone / 1e6);
        fr_bench_report(bench, share, "ranks.memory.%s", names[mesh]);
    }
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
    if (status == FR_OK && !bench->quick)
        status = compare_memory(bench, folder.text, err);
    fr_remove_scratch_folder(&folder);
    return status;
}
