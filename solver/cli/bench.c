/* fluxrope bench */
#include "cli/cli.h"

#include "base/text.h"
#include "bench/bench.h"

static bool has_target(const fr_figure *figure)
{
    return figure->at_least > 0 || figure->at_most > 0;
}

static bool meets_target(const fr_figure *figure)
{
    return figure->at_least > 0 ? figure->value >= figure->at_least : figure->value <= figure->at_most;
}

static void print_figure(void *context, const fr_figure *figure)
{
    (void)context;
    char spread[32] = "", error[32] = "", target[48] = "";
    if (figure->repeats > 1)
        fr_format(spread, sizeof spread, "%2d +%.0f%%", figure->repeats, 100 * figure->spread);
    if (figure->error > 0)
        fr_format(error, sizeof error, "%.1e", figure->error);

    if (has_target(figure))
        fr_format(target, sizeof target, "%s %g %s",
                  figure->at_least > 0 ? ">=" : "<=", figure->at_least + figure->at_most,
                  meets_target(figure) ? "met" : "MISSED");
    printf("%-44s %10.4g %-8s %-8s %-8s %-14s %s\n", figure->name, figure->value, figure->unit, spread, error, target,
           figure->note);
    fflush(stdout);
}

static void collect_figure(void *figures, const fr_figure *figure)
{
    json_t *entry = json_pack("{so?}", "value", json_real(figure->value));
    json_object_set_new(entry, "unit", json_string(figure->unit));
    json_object_set_new(entry, "spread", json_real(figure->spread));
    json_object_set_new(entry, "repeats", json_integer(figure->repeats ? figure->repeats : 1));
    json_object_set_new(entry, "origin", json_string(figure->origin ? figure->origin : "measured"));
    json_object_set_new(entry, "note", json_string(figure->note));

    if (figure->error > 0)
        json_object_set_new(entry, "error", json_real(figure->error));
    if (has_target(figure)) {
        json_object_set_new(entry, figure->at_least > 0 ? "at_least" : "at_most",
                            json_real(figure->at_least + figure->at_most));
        json_object_set_new(entry, "met", json_boolean(meets_target(figure)));
    }
    json_object_set_new(figures, figure->name, entry);
}

fr_status fr_cli_bench(int argc, char **argv, fr_error *err)
{
    int as_json = 0, quick = 0;
    const char *only = NULL, *peer = NULL;
    const struct option options[] = {{"json", no_argument, &as_json, 1},
                                     {"quick", no_argument, &quick, 1},
                                     {"only", required_argument, NULL, 'o'},
                                     {"peer", required_argument, NULL, 'p'},
                                     {0}};
    for (int found = 0; found != -1;) {
        FR_TRY(fr_next_option(argc, argv, options, &found, err));
        if (found == 'o')
            only = optarg;
        if (found == 'p')
            peer = optarg;
    }
    FR_TRY(fr_expect_arguments(argc, argv, 0, 0, "", err));

    json_t *figures = json_object();
    fr_bench bench = {.report = print_figure, .context = figures, .quick = quick, .peer = peer};
    if (as_json)
        bench.report = collect_figure;
    else
        printf("Times are the best of their repeats; the percentage is how much longer the median took.\n"
               "All are measured in this run.\n\n"
               "%-44s %10s %-8s %-8s %-8s %s\n",
               "figure", "value", "", "repeats", "error", "target");

    const fr_status status = fr_bench_run(&bench, only, err);
    if (as_json && (status == FR_OK || json_object_size(figures))) /* a failure loses none that were measured */
        fr_print_json(figures);
    json_decref(figures);
    return status;
}
