/* What users' meshes cost: reading and setting up, and a bad numbering. */
#include "bench/bench.h"

#include "backend/cpu.h"
#include "base/clock.h"
#include "base/hash.h"
#include "base/text.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

static const char case_text[] = "model: {c: 10, species: {e: {mass: 1/25, charge: -1}, i: {mass: 1, charge: 1}}}\n"
                                "initial: {n_e: 1, n_i: 1, T_e: 0.1, T_i: 0.4, Bz: 1 + cos(x/4)*cos(y/4)/10}\n"
                                "boundaries: {default: wall}\n"
                                "time: {cfl: 8, end: 1000}\n"
                                "mesh: {file: box.msh}\n";

typedef struct {
    int cells[3]; /* none in z for a flat one */
    bool shuffled;
} box;

static int cells_of(const box *b)
{
    return b->cells[0] * b->cells[1] * (b->cells[2] ? b->cells[2] : 1);
}

/* Each number's place in the file. */
static int *numbering(int count, bool shuffled)
{
    int *order = calloc((size_t)count, sizeof *order);
    for (int i = 0; order && i < count; i++) {
        const int other = shuffled ? (int)(fr_uniform((uint64_t)i) * (i + 1)) : i;
        order[i] = order[other];
        order[other] = i;
    }
    return order;
}

static void print_box(FILE *file, const box *b, int nodes, const int *node_at, int *tag_of, const int *cell_at)
{
    const int nx = b->cells[0], ny = b->cells[1];
    const int row = nx + 1, layer = row * (ny + 1);
    fprintf(file, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%d\n", nodes);
    for (int i = 0; i < nodes; i++) {
        const int node = node_at[i];
        const int index[3] = {node % row, node % layer / row, node / layer};
        tag_of[node] = i + 1;
        fprintf(file, "%d %.16g %.16g %.16g\n", i + 1, index[0] / 3.0, index[1] / 3.0, index[2] / 3.0);
    }

    enum { GMSH_QUAD = 3, GMSH_HEXAHEDRON = 5 };
    const int type = b->cells[2] ? GMSH_HEXAHEDRON : GMSH_QUAD;
    const int corners = b->cells[2] ? 8 : 4;
    fprintf(file, "$EndNodes\n$Elements\n%d\n", cells_of(b));
    for (int i = 0; i < cells_of(b); i++) {
        const int cell = cell_at[i];
        const int first = cell % nx + cell / nx % ny * row + cell / (nx * ny) * layer;
        fprintf(file, "%d %d 2 1 1", i + 1, type);
        for (int k = 0; k < corners; k++) {
            const int x = (k ^ k >> 1) & 1, y = k >> 1 & 1, z = k >> 2; /* anticlockwise round each layer */
            fprintf(file, " %d", tag_of[first + x + y * row + z * layer]);
        }
        fputc('\n', file);
    }
    fputs("$EndElements\n", file);
}

static fr_status write_box(const char *path, const box *b, fr_error *err)
{
    const int nodes = (b->cells[0] + 1) * (b->cells[1] + 1) * (b->cells[2] + 1);
    int *node_at = numbering(nodes, b->shuffled);
    int *tag_of = numbering(nodes, false);
    int *cell_at = numbering(cells_of(b), b->shuffled);

    FILE *file = node_at && tag_of && cell_at ? fopen(path, "w") : NULL;
    if (file)
        print_box(file, b, nodes, node_at, tag_of, cell_at);
    fr_status status = FR_OK;
    if (!file || fclose(file))
        status = FR_FAIL(err, FR_ERR_IO, "cannot write %s: %s", path, strerror(errno));

    free(node_at);
    free(tag_of);
    free(cell_at);
    return status;
}

static double own_seconds(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return (double)usage.ru_utime.tv_sec + 1e-6 * (double)usage.ru_utime.tv_usec;
}

/* By the clock, and outside the kernel, which in a virtual machine may take long to find fresh pages. */
typedef struct {
    double wall, own;
} cost;

/* Close the trial after a failure too. */
static fr_status set_up(const char *folder, const box *b, fr_trial *trial, cost *seconds, fr_error *err)
{
    const fr_path source = fr_path_join(folder, "case.yaml");
    FR_TRY(fr_write_file(source.text, case_text, err));
    FR_TRY(write_box(fr_path_join(folder, "box.msh").text, b, err));
    FR_TRY(fr_cpu_backend(NULL, 1, &trial->backend, err));

    const cost start = {fr_now(), own_seconds()};
    FR_TRY(fr_sim_create(&(fr_case_desc){.source = source.text}, trial->backend, &trial->sim, err));
    *seconds = (cost){fr_now() - start.wall, own_seconds() - start.own};
    return FR_OK;
}

static fr_status time_set_up(const fr_bench *bench, const char *folder, const box sizes[2], const char *shape,
                             fr_error *err)
{
    enum { REPEATS = 3 };
    fr_figure best[2];
    double own[2] = {INFINITY, INFINITY};
    for (int size = 0; size < 2; size++) {
        double seconds[REPEATS];
        for (int repeat = 0; repeat < REPEATS; repeat++) {
            fr_trial trial = {0};
            cost took = {0};
            const fr_status status = set_up(folder, &sizes[size], &trial, &took, err);
            seconds[repeat] = took.wall;
            own[size] = fmin(own[size], took.own);
            fr_trial_close(&trial);
            FR_TRY(status);
        }
        best[size] = fr_best_of(seconds, REPEATS, "s");
    }

    fr_format(best[1].note, sizeof best[1].note, "%d cells from Gmsh's text format, up to the first step",
              cells_of(&sizes[1]));
    fr_bench_report(bench, best[1], "meshes.%s.set_up", shape);

    fr_figure growth = {.value = best[1].value / best[0].value, .unit = "times"};
    fr_format(growth.note, sizeof growth.note,
              "against a tenth of the cells; outside the kernel, %.3g s and %.3g times", own[1], own[1] / own[0]);
    fr_bench_report(bench, growth, "meshes.%s.growth", shape);
    return FR_OK;
}

static fr_status time_steps(const char *folder, box b, fr_trial trials[2], double *ratio, fr_error *err)
{
    enum { REPEATS = 7 };
    for (int shuffled = 0; shuffled < 2; shuffled++) {
        b.shuffled = shuffled;
        FR_TRY(set_up(folder, &b, &trials[shuffled], &(cost){0}, err));
    }

    /* In turns, so that both meet the same load. */
    double seconds[2][REPEATS];
    for (int repeat = 0; repeat < REPEATS; repeat++)
        for (int shuffled = 0; shuffled < 2; shuffled++) {
            fr_sim *sim = trials[shuffled].sim;
            fr_sim_set_effort(sim, (fr_effort){0});
            FR_TRY(fr_sim_step(sim, err));
            seconds[shuffled][repeat] = fr_sim_effort(sim).step_seconds;
        }
    *ratio = fr_best_of(seconds[1], REPEATS, "s").value / fr_best_of(seconds[0], REPEATS, "s").value;
    return FR_OK;
}

static fr_status measure(const fr_bench *bench, const char *folder, fr_error *err)
{
    static const box sizes[2][2] = {{{{400, 250}}, {{1250, 800}}}, {{{50, 50, 40}}, {{100, 100, 100}}}};
    for (int deep = 0; deep < 2; deep++) {
        const char *shape = deep ? "hexahedra" : "quads";
        fr_trial trials[2] = {{0}};
        fr_figure ratio = {.unit = "times", .note = "a step on 100 000 cells in random order, against rows"};
        const fr_status status = time_steps(folder, sizes[deep][0], trials, &ratio.value, err);
        fr_trial_close(&trials[0]);
        fr_trial_close(&trials[1]);
        FR_TRY(status);

        fr_bench_report(bench, ratio, "meshes.%s.shuffled", shape);
        if (!bench->quick)
            FR_TRY(time_set_up(bench, folder, sizes[deep], shape, err));
    }
    return FR_OK;
}

fr_status fr_bench_meshes(const fr_bench *bench, fr_error *err)
{
    fr_path folder;
    FR_TRY(fr_make_scratch_folder(&folder, err));
    const fr_status status = measure(bench, folder.text, err);
    fr_remove_scratch_folder(&folder);
    return status;
}
