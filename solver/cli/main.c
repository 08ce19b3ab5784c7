#include "cli/cli.h"

#include "backend/cpu.h"
#include "backend/cuda.h"
#include "cli/children.h"
#include "comm/ranks.h"

#include <string.h>

static void print_version(void)
{
    printf("fluxrope %s\ncpu: OpenMP, with the kernels", FR_VERSION);
    for (int rank = 0; fr_cpu_simd(rank); rank++)
        printf(" %s", fr_cpu_simd(rank));
    printf("\ncuda: %s\n", fr_cuda_architectures() ? fr_cuda_architectures() : "no");
    printf("petsc: %s\n", fr_petsc_is_built() ? "yes" : "no");
    printf("paraview: %s\n", fr_paraview_is_built() ? "yes" : "no");
    printf("viewer: %s\n", fr_exists(fr_viewer_path().text) ? "yes" : "no");
}

static bool asks_for_help(int argc, char **argv)
{
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
        if (!strcmp(argv[i], "--help") || !strcmp(argv[i], "-h"))
            return true;
    return false;
}

static fr_status dispatch(int argc, char **argv, fr_error *err)
{
    const fr_command *command = NULL;
    if (!strcmp(argv[1], "--version")) {
        print_version();
    } else if (argv[1][0] == '-' && asks_for_help(argc, argv)) {
        fr_print_usage(fr_commands, stdout);
    } else {
        FR_TRY(fr_find_command(argv[1], &command, err));
        if (!asks_for_help(argc, argv))
            return command->main(argc - 1, argv + 1, err);
        fr_print_help(command);
    }
    return FR_OK;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        fr_print_usage(fr_commands, stderr);
        return 2;
    }

    fr_guard_json();
    fr_ranks_prepare_alone();
    fr_error err;
    const fr_status status = dispatch(argc, argv, &err);

    int rank = 0, ranks = 1;
    fr_ranks_launched(&rank, &ranks);
    if (status == FR_OK || rank > 0) /* the first rank speaks for all */
        return 0;
    fprintf(stderr, "fluxrope: %s\n", err.message);
    return status == FR_ERR_INPUT ? 2 : 1;
}
