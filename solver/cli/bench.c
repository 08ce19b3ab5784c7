/* fluxrope bench */
#include "cli/cli.h"

#include "base/text.h"
#include "bench/bench.h"

static void print_figure(void *context, const fr_figure *figure)
{
    (void)context;
    char spread[32] = "";
    if (figure->spread > 0)
        fr_format(spread, sizeof spread, "+%.0f%%", 100 * figure->spread);
    printf("%-44s %10.4g %-8s %-6s %s\n", figure->name, figure->value, figure->unit, spread, figure->note);
    fflush(stdout);
}

static void collect_figure(void *figures, const fr_figure *figure)
{
    json_object_set_new(figures, figure->name,
                        json_pack("{so? ss sf ss}", "value", json_real(figure->value), "unit", figure->unit, "spread",
                                  figure->spread, "note", figure->note));
}

fr_status fr_cli_bench(int argc, char **argv, fr_error *err)
{
    int as_json = 0, quick = 0;
    const char *only = NULL;
    const struct option options[] = {{"json", no_argument, &as_json, 1},
                                     {"quick", no_argument, &quick, 1},
                                     {"only", required_argument, NULL, 'o'},
                                     {0}};
    for (int found = 0; found != -1; only = found == 'o' ? optarg : only)
        FR_TRY(fr_next_option(argc, argv, options, &found, err));
    FR_TRY(fr_expect_arguments(argc, argv, 0, 0, "", err));
    json_t *figures = json_object();
    const fr_bench bench = {as_json ? collect_figure : print_figure, figures, quick};
    if (!as_json)
        puts("Times are the best of their repeats; the percentage is how much longer the median took.");
    const fr_status status = fr_bench_run(&bench, only, err);
    if (status == FR_OK && as_json)
        fr_print_json(figures);
    json_decref(figures);
    return status;
}
