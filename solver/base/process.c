#include "base/process.h"

#include "base/pool.h"

#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* For the caller to free. */
static char **environment_without_launcher(void)
{
    static const char *const prefixes[] = {"OMPI_", "PMIX_", "PMI_", "SLURM_"};
    size_t count = 0;
    while (environ[count])
        count++;
    char **kept = calloc(count + 1, sizeof *kept);
    for (size_t i = 0, used = 0; kept && i < count; i++) {
        bool launcher = false;
        for (int k = 0; k < FR_COUNT(prefixes); k++)
            launcher |= !strncmp(environ[i], prefixes[k], strlen(prefixes[k]));
        if (!launcher)
            kept[used++] = environ[i];
    }
    return kept;
}

fr_status fr_process_start(const char *const *arguments, int input, pid_t *process, fr_error *err)
{
    char **environment = environment_without_launcher();
    if (!environment)
        return FR_NO_MEMORY(err);
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_t actions;
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    posix_spawn_file_actions_init(&actions);
    if (input >= 0)
        posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    const int cause = posix_spawnp(process, arguments[0], &actions, &attributes, (char *const *)arguments, environment);
    free(environment);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return cause ? FR_FAIL(err, FR_ERR_IO, "cannot start %s: %s", arguments[0], strerror(cause)) : FR_OK;
}
