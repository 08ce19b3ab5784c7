#include "base/process.h"

#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <unistd.h>

fr_status fr_process_start(const char *const *arguments, int input, pid_t *process, fr_error *err)
{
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
    const int cause = posix_spawnp(process, arguments[0], &actions, &attributes, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return cause ? FR_FAIL(err, FR_ERR_IO, "cannot start %s: %s", arguments[0], strerror(cause)) : FR_OK;
}
