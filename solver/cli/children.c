#include "cli/children.h"

#include "base/process.h"
#include "base/text.h"
#include "cli/cli.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

fr_path fr_viewer_path(void)
{
    return fr_path_installed("bin/fluxrope-view");
}

fr_status fr_viewer_check(fr_error *err)
{
    if (fr_exists(fr_viewer_path().text))
        return FR_OK;
    return FR_FAIL(
        err, FR_ERR_INPUT,
        "this fluxrope was built without the viewer; install the packages libcairo2-dev, libglfw3-dev, libepoxy-dev, "
        "libimgui-dev, libsdl2-dev and libstb-dev, and build again");
}

fr_status fr_viewer_start(const char *socket, bool resume_when_drawn, pid_t *pid, fr_error *err)
{
    const fr_path program = fr_viewer_path();
    const char *const arguments[] = {program.text, socket, resume_when_drawn ? "--resume-when-drawn" : NULL, NULL};
    return fr_process_start(arguments, -1, pid, err);
}

bool fr_has_display(void)
{
    const char *x11 = getenv("DISPLAY");
    const char *wayland = getenv("WAYLAND_DISPLAY");
    return (x11 && x11[0]) || (wayland && wayland[0]);
}

fr_status fr_cli_view(int argc, char **argv, fr_error *err)
{
    FR_TRY(fr_viewer_check(err));
    static const char *const unattended[] = {"--screenshot", "--record", "--figure", "--save-view"};
    for (int i = 1; i < argc; i++)
        for (int k = 0; k < FR_COUNT(unattended); k++)
            if (!strncmp(argv[i], unattended[k], strlen(unattended[k])))
                fr_display_provide();

    fr_path program = fr_viewer_path();
    argv[0] = program.text;
    execv(program.text, argv);
    argv[0] = NULL;
    return FR_FAIL(err, FR_ERR_IO, "cannot start %s: %s", program.text, strerror(errno));
}

/* Runs in the child. The display must outlive a Ctrl-C, or ParaView would hang on its way out. It ends with the solver.
 */
static void become_display(int tell_number)
{
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGTERM);

    char descriptor[16];
    fr_format(descriptor, sizeof descriptor, "%d", dup(tell_number));
    const int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    /* Without -noreset, the server drops some of ParaView's back-to-back connections. */
    execlp("Xvfb", "Xvfb", "-displayfd", descriptor, "-noreset", "-nolisten", "tcp", "-screen", "0", "3840x2160x24",
           NULL);
    _exit(127);
}

pid_t fr_display_provide(void)
{
    const char *present = getenv("DISPLAY");
    int ends[2];
    if ((present && present[0]) || pipe2(ends, O_CLOEXEC) != 0)
        return 0;

    const pid_t display = fork();
    if (display == 0)
        become_display(ends[1]);
    close(ends[1]);

    char name[16] = ":";
    size_t length = 1;
    while (length + 1 < sizeof name && read(ends[0], name + length, 1) == 1 && name[length] != '\n')
        length++;
    name[length] = 0;
    close(ends[0]);

    if (length > 1 && setenv("DISPLAY", name, 1) == 0)
        return display;
    fr_display_stop(display);
    return 0;
}

void fr_display_stop(pid_t display)
{
    if (display > 0 && kill(display, SIGTERM) == 0)
        waitpid(display, NULL, 0);
}
