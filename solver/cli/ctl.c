/* fluxrope ctl and fluxrope ls */
#include "cli/cli.h"

#include "base/clock.h"
#include "control/address.h"
#include "control/client.h"
#include "control/remote.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* JSON where it is that; a list of bare words, which is what a shell leaves of ["a","b"]; otherwise text. */
static json_t *parse_value(const char *text)
{
    json_t *value = json_loads(text, JSON_DECODE_ANY, NULL);
    if (value)
        return value;
    const size_t length = strlen(text);
    if (text[0] != '[' || text[length - 1] != ']')
        return json_string(text);

    value = json_array();
    for (const char *item = text + 1; item < text + length; item += strcspn(item, ",]") + 1) {
        item += strspn(item, " ");
        json_array_append_new(value, json_stringn(item, strcspn(item, ",]")));
    }
    return value;
}

static fr_status parse_params(int count, char **words, const char *method, json_t *params, fr_error *err)
{
    const bool takes_bare_name = !strcmp(method, "get") || !strcmp(method, "field");
    for (int i = 0; i < count; i++) {
        const char *equals = strchr(words[i], '=');
        if (!equals && !takes_bare_name)
            return FR_FAIL(err, FR_ERR_INPUT, "'%s' is not KEY=VALUE", words[i]);

        int failed = 0;
        if (equals) {
            const size_t key_length = (size_t)(equals - words[i]);
            if (json_object_getn(params, words[i], key_length))
                return FR_FAIL(err, FR_ERR_INPUT, "the key of '%s' is repeated; keep one", words[i]);
            failed = json_object_setn_new(params, words[i], key_length, parse_value(equals + 1));
        } else if (json_object_get(params, "name")) {
            return FR_FAIL(err, FR_ERR_INPUT, "%s takes one name, and '%s' is a second", method, words[i]);
        } else {
            failed = json_object_set_new(params, "name", json_string(words[i]));
        }
        if (failed)
            return FR_FAIL(err, FR_ERR_INPUT, "'%s' is not UTF-8 text", words[i]);
    }
    return FR_OK;
}

/* The run may have another working folder. */
static void make_scripts_absolute(json_t *params)
{
    const char *key = NULL;
    json_t *value = NULL;
    fr_path path;
    json_object_foreach(params, key, value)
        if (json_is_string(value) && realpath(json_string_value(value), path.text) && !fr_is_folder(path.text))
            json_string_set(value, path.text);
}

static json_t *entry_of(const fr_array *array, size_t index)
{
    const double value = fr_array_value(array, index);
    if (array->dtype[0] != 'f')
        return json_integer((json_int_t)value);
    return isfinite(value) ? json_real(value) : json_null();
}

/* Spells out the raw bytes as each array's "values". */
static void decode_arrays(const fr_packet *packet)
{
    fr_array array;
    for (size_t i = 0; fr_packet_array_at(packet, i, &array); i++) {
        json_t *values = json_array();
        for (size_t k = 0; k < array.rows * array.columns; k++)
            json_array_append_new(values, entry_of(&array, k));
        json_object_set_new(json_array_get(json_object_get(packet->content, "arrays"), i), "values", values);
    }
}

/* Prints each notification on a line of its own until the run ends. */
static void follow(fr_client *client)
{
    fr_packet packet;
    fr_error ended;
    while (fr_client_receive(client, INFINITY, &packet, &ended) == FR_OK) {
        decode_arrays(&packet);
        json_dumpf(packet.message, stdout, JSON_COMPACT);
        putchar('\n');
        fflush(stdout);
        fr_packet_free(&packet);
    }
}

fr_status fr_cli_ctl(int argc, char **argv, fr_error *err)
{
    static const struct option options[] = {{"run", required_argument, NULL, 'r'}, {0}};
    const char *run = NULL;
    for (int found = 0; found != -1;) {
        FR_TRY(fr_next_option(argc, argv, options, &found, err));
        if (found == 'r')
            run = optarg;
    }
    FR_TRY(fr_expect_arguments(argc, argv, 1, INT_MAX, "a method, such as status", err));

    const char *method = argv[optind];
    json_t *params = json_object();
    fr_client *client = NULL;
    fr_packet answer = {0};
    fr_status status = parse_params(argc - optind - 1, argv + optind + 1, method, params, err);
    if (!strcmp(method, "catalyst") && !fr_is_remote(run))
        make_scripts_absolute(params);

    if (status == FR_OK)
        status = fr_client_open(run, &client, err);
    if (status == FR_OK)
        status = fr_client_call(client, method, json_incref(params), INFINITY, &answer, err);
    if (status == FR_OK && !strcmp(method, "subscribe")) {
        follow(client);
    } else if (status == FR_OK) {
        decode_arrays(&answer);
        fr_print_json(answer.content);
    }

    fr_packet_free(&answer);
    fr_client_close(&client);
    json_decref(params);
    return status;
}

static void ask_about(json_t *run)
{
    static const char *const wanted[][2] = {{"info", "title"},   {"info", "out"},    {"info", "pid"},
                                            {"status", "state"}, {"status", "step"}, {"status", "time"},
                                            {"status", "end"}};
    fr_client *client = NULL;
    fr_error err;
    fr_status status = fr_client_open(json_string_value(json_object_get(run, "socket")), &client, &err);
    for (int i = 0; i < FR_COUNT(wanted) && status == FR_OK; i++) {
        fr_packet answer = {0};
        status = fr_client_call(client, wanted[i][0], NULL, fr_now() + 2, &answer, &err);
        json_object_set(run, wanted[i][1], json_object_get(answer.content, wanted[i][1]));
        fr_packet_free(&answer);
    }
    if (status != FR_OK)
        json_object_set_new(run, "state", json_string("silent"));
    fr_client_close(&client);
}

fr_status fr_cli_ls(int argc, char **argv, fr_error *err)
{
    int as_json = 0;
    FR_TRY(fr_json_option(argc, argv, &as_json, err));
    json_t *runs = NULL, *run = NULL;
    FR_TRY(fr_runs_list(&runs, err));

    if (!as_json && json_array_size(runs))
        printf("%-24s %-9s %9s %12s  %s\n", "NAME", "STATE", "STEP", "TIME", "OUTPUT");
    size_t index = 0;
    json_array_foreach(runs, index, run) {
        ask_about(run);
        const char *name = "", *state = "", *out = "";
        double step = 0, time = 0;
        json_unpack(run, "{ss ss s?s s?F s?F}", "name", &name, "state", &state, "out", &out, "step", &step, "time",
                    &time);
        if (!as_json)
            printf("%-24s %-9s %9.0f %12.6g  %s\n", name, state, step, time, out);
    }

    if (as_json)
        fr_print_json(runs);
    else if (!json_array_size(runs))
        fputs("No run is up.\n", stderr);
    json_decref(runs);
    return FR_OK;
}
