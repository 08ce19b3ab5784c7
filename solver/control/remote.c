#include "control/remote.h"

#include "base/files.h"
#include "base/text.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

bool fr_is_remote(const char *run)
{
    return run && run[strcspn(run, ":/")] == ':' && !fr_exists(run);
}

static int start_ssh(fr_remote *remote, int socket)
{
    const char *program = getenv("FLUXROPE_REMOTE_PROGRAM");
    if (!program || !program[0])
        program = "fluxrope";
    const char *arguments[] = {"ssh", "-T", "--", remote->host, program, "relay", NULL};

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, socket, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, socket, STDOUT_FILENO);
    const int cause = posix_spawnp(&remote->process, "ssh", &actions, NULL, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

fr_status fr_remote_open(fr_remote *remote, const char *run, fr_wire *wire, fr_error *err)
{
    const size_t length = strspn(run, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._@-");
    if (!length || run[length] != ':' || run[0] == '-' ||
        !fr_format(remote->host, sizeof remote->host, "%.*s", (int)length, run))
        return FR_FAIL(err, FR_ERR_INPUT, "'%s' does not start with a host; write HOST:RUN or USER@HOST:RUN", run);

    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return FR_FAIL(err, FR_ERR_IO, "cannot make a socket: %s", strerror(errno));
    const int cause = start_ssh(remote, ends[1]);
    close(ends[1]);
    wire->socket = ends[0];
    if (cause)
        return FR_FAIL(err, FR_ERR_IO, "cannot start ssh: %s; install openssh-client", strerror(cause));

    /* The run's name goes as data, so that it never meets the far side's shell. */
    fr_wire_send(wire, json_pack("{ss}", "run", run + length + 1), NULL, 0);
    return FR_OK;
}

void fr_remote_close(fr_remote *remote)
{
    if (remote->process > 0 && kill(remote->process, SIGTERM) == 0)
        waitpid(remote->process, NULL, 0);
    remote->process = 0;
}
