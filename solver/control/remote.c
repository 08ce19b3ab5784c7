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

static int start_relay(fr_remote *remote, int socket)
{
    const char *program = getenv("FLUXROPE_REMOTE_PROGRAM");
    if (!program || !program[0])
        program = "fluxrope";
    const fr_path own_program = fr_path_installed("bin/fluxrope");
    const char *const afar[] = {"ssh", "-T", "--", remote->host, program, "relay", NULL};
    const char *const here[] = {own_program.text, "relay", NULL};
    const char *const *arguments = remote->host[0] ? afar : here;

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, socket, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, socket, STDOUT_FILENO);
    const int cause = posix_spawnp(&remote->process, arguments[0], &actions, NULL, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

static fr_status take_host(fr_remote *remote, const char *run, fr_error *err)
{
    const size_t length = strspn(run, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._@-");
    if (!length || run[length] != ':' || run[0] == '-' ||
        !fr_format(remote->host, sizeof remote->host, "%.*s", (int)length, run))
        return FR_FAIL(err, FR_ERR_INPUT, "'%s' does not start with a host; write HOST:RUN or USER@HOST:RUN", run);
    return FR_OK;
}

fr_status fr_remote_open(fr_remote *remote, const char *run, bool as_stored, fr_wire *wire, fr_error *err)
{
    if (fr_is_remote(run)) {
        FR_TRY(take_host(remote, run, err));
        run += strlen(remote->host) + 1;
    }
    if (!fr_is_utf8(run))
        return FR_FAIL(err, FR_ERR_INPUT, "the run's name is not UTF-8; reach it through a link whose name is");

    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return FR_FAIL(err, FR_ERR_IO, "cannot make a socket: %s", strerror(errno));
    const int cause = start_relay(remote, ends[1]);
    close(ends[1]);
    wire->socket = ends[0];
    if (cause && remote->host[0])
        return FR_FAIL(err, FR_ERR_IO, "cannot start ssh: %s; install openssh-client", strerror(cause));
    if (cause)
        return FR_FAIL(err, FR_ERR_IO, "cannot start fluxrope beside this program: %s; install again", strerror(cause));

    /* The run's name goes as data, so that it never meets the far side's shell. */
    fr_wire_send(wire, json_pack("{ss}", as_stored ? "stored" : "run", run), NULL, 0);
    return FR_OK;
}

void fr_remote_close(fr_remote *remote)
{
    if (remote->process > 0 && kill(remote->process, SIGTERM) == 0)
        waitpid(remote->process, NULL, 0);
    remote->process = 0;
}
