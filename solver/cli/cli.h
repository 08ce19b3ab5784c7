/* The fluxrope command. Only this layer prints, and chooses the exit status. */
#ifndef FR_CLI_CLI_H
#define FR_CLI_CLI_H

#include "catalyst/pipelines.h"
#include "sim/sim.h"

#include <getopt.h>
#include <jansson.h>

typedef struct {
    const char *name, *arguments, *summary, *details;
    fr_status (*main)(int argc, char **argv, fr_error *err);
} fr_command;

extern const fr_command fr_commands[]; /* the last has no name */
FR_MUST_CHECK fr_status fr_find_command(const char *name, const fr_command **command, fr_error *err);
void fr_print_usage(const fr_command *commands, FILE *to);
void fr_print_man_page(const fr_command *commands);
void fr_print_help(const fr_command *command);

/* Call it before any JSON is made. */
void fr_guard_json(void);

/* Each gets its own name as argv[0]. */
fr_status fr_cli_help(int argc, char **argv, fr_error *err);
fr_status fr_cli_methods(int argc, char **argv, fr_error *err);
fr_status fr_cli_run(int argc, char **argv, fr_error *err);
fr_status fr_cli_view(int argc, char **argv, fr_error *err);
fr_status fr_cli_insitu(int argc, char **argv, fr_error *err);
fr_status fr_cli_ctl(int argc, char **argv, fr_error *err);
fr_status fr_cli_relay(int argc, char **argv, fr_error *err);
fr_status fr_cli_ls(int argc, char **argv, fr_error *err);
fr_status fr_cli_check(int argc, char **argv, fr_error *err);
fr_status fr_cli_cases(int argc, char **argv, fr_error *err);
fr_status fr_cli_params(int argc, char **argv, fr_error *err);
fr_status fr_cli_bench(int argc, char **argv, fr_error *err);

/* The `val` of the next option, with its value in optarg; -1 after the last. */
FR_MUST_CHECK fr_status fr_next_option(int argc, char **argv, const struct option *options, int *found, fr_error *err);
/* For a command whose only option is --json, and which takes nothing else. */
FR_MUST_CHECK fr_status fr_json_option(int argc, char **argv, int *as_json, fr_error *err);
FR_MUST_CHECK fr_status fr_whole_number(const char *flag, const char *text, long min, long max, long *value,
                                        fr_error *err);
/* Checks how many arguments are left after the options. */
FR_MUST_CHECK fr_status fr_expect_arguments(int argc, char **argv, int min, int max, const char *what, fr_error *err);

/* The options that `run` and `insitu` share; any other is left alone. */
enum { FR_OPTION_CATALYST = 256, FR_OPTION_PARAVIEW, FR_OPTION_STRIDE, FR_OPTION_DEVICE_POINTERS };
FR_MUST_CHECK fr_status fr_pipeline_option(fr_pipeline_options *options, int option, fr_error *err);

FR_MUST_CHECK fr_status fr_check_mesh(const char *path, bool as_json, fr_error *err);
/* A mesh's counts, boundaries and quality. */
json_t *fr_mesh_json(const fr_mesh *mesh);
void fr_mesh_print(const fr_mesh *mesh);

void fr_print_json(const json_t *value);

#endif
