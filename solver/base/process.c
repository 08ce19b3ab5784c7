#include "base/process.h"

#include "base/files.h"
#include "base/pool.h"

#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* The environment without what mpirun or srun has put there. The caller frees the list, but not its strings. */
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
        if (!launcher || strstr(environ[i], "OMPI_ALLOW_RUN_AS_ROOT"))
            kept[used++] = environ[i];
    }
    return kept;
}

static fr_status start(const char *const *arguments, int input, const char *log, const char *folder, pid_t *process,
                       fr_error *err)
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
    if (log) {
        posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log, O_WRONLY | O_CREAT | O_TRUNC, 0600);
        posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    }
    if (folder)
        posix_spawn_file_actions_addchdir_np(&actions, folder);

    const int cause = posix_spawnp(process, arguments[0], &actions, &attributes, (char *const *)arguments, environment);
    free(environment);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return cause ? FR_FAIL(err, FR_ERR_IO, "cannot start %s: %s", arguments[0], strerror(cause)) : FR_OK;
}

fr_status fr_process_start(const char *const *arguments, int input, pid_t *process, fr_error *err)
{
    return start(arguments, input, NULL, NULL, process, err);
}

static fr_status run(const char *folder, const char *const *arguments, const char *log, struct rusage *usage,
                     fr_error *err)
{
    pid_t process = 0;
    int outcome = 0;
    FR_TRY(start(arguments, -1, log, folder, &process, err));
    if (wait4(process, &outcome, 0, usage) == process && !outcome)
        return FR_OK;

    char *text = NULL;
    size_t size = 0;
    FR_TRY(fr_read_file(log, 1 << 24, &text, &size, err));
    const fr_status status = FR_FAIL(err, FR_ERR_IO, "%s failed: %.700s", arguments[0], text);
    free(text);
    return status;
}

fr_status fr_process_run(const char *const *arguments, const char *log, fr_error *err)
{
    return run(NULL, arguments, log, NULL, err);
}

fr_status fr_process_run_in(const char *folder, const char *const *arguments, const char *log, fr_error *err)
{
    return run(folder, arguments, log, NULL, err);
}

fr_status fr_process_measure(const char *const *arguments, const char *log, double *peak_bytes, fr_error *err)
{
    struct rusage usage = {0};
    const fr_status status = run(NULL, arguments, log, &usage, err);
    *peak_bytes = 1024.0 * (double)usage.ru_maxrss;
    return status;
}

fr_status fr_thread_failed(int cause, fr_error *err)
{
    return FR_FAIL(err, FR_ERR_IO, "cannot start a thread: %s; memory or the count of processes may be at its limit",
                   strerror(cause));
}
