#include "cli/cli.h"

#include "base/text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

fr_status fr_next_option(int argc, char **argv, const struct option *options, int *found, fr_error *err)
{
    opterr = 0;
    *found = getopt_long(argc, argv, ":", options, NULL);
    if (*found == ':')
        return FR_FAIL(err, FR_ERR_INPUT, "%s needs a value", argv[optind - 1]);
    if (*found != '?')
        return FR_OK;

    const char *given = argv[optind - 1];
    if (strncmp(given, "--", 2) != 0)
        return FR_FAIL(err, FR_ERR_INPUT, "unknown option '-%c'; see 'fluxrope %s --help'", optopt, argv[0]);
    fr_nearest nearest = {.wanted = given + 2};
    fr_nearest_offer(&nearest, "help");
    for (const struct option *option = options; option->name; option++)
        fr_nearest_offer(&nearest, option->name);
    return FR_FAIL(err, FR_ERR_INPUT, "unknown option '%s'; the nearest is '--%s'", given, nearest.best);
}

fr_status fr_json_option(int argc, char **argv, int *as_json, fr_error *err)
{
    const struct option options[] = {{"json", no_argument, as_json, 1}, {0}};
    for (int found = 0; found != -1;)
        FR_TRY(fr_next_option(argc, argv, options, &found, err));
    return fr_expect_arguments(argc, argv, 0, 0, "", err);
}

fr_status fr_whole_number(const char *flag, const char *text, long min, long max, long *value, fr_error *err)
{
    char *end = NULL;
    errno = 0;
    *value = strtol(text, &end, 10);
    if (errno || end == text || *end || *value < min || *value > max)
        return FR_FAIL(err, FR_ERR_INPUT, "%s takes a whole number from %ld to %ld, not '%s'", flag, min, max, text);
    return FR_OK;
}

fr_status fr_expect_arguments(int argc, char **argv, int min, int max, const char *what, fr_error *err)
{
    if (argc - optind < min)
        return FR_FAIL(err, FR_ERR_INPUT, "%s needs %s; see 'fluxrope %s --help'", argv[0], what, argv[0]);
    if (argc - optind > max)
        return FR_FAIL(err, FR_ERR_INPUT, "%s does not expect '%s'; see 'fluxrope %s --help'", argv[0],
                       argv[optind + max], argv[0]);
    return FR_OK;
}

void fr_print_json(const json_t *value)
{
    json_dumpf(value, stdout, JSON_INDENT(2) | JSON_ENCODE_ANY);
    putchar('\n');
}
