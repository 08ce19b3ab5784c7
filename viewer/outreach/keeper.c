#include "outreach/keeper.h"

#include "base/clock.h"
#include "control/remote.h"

#include <math.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PATIENCE_SECONDS = 3, LONGEST_WAIT_SECONDS = 60 };

static pid_t start_solver(const char *name, const char *folder)
{
    const fr_path program = fr_path_installed("bin/fluxrope");
    char threads[16]; /* one core is the window's */
    fr_format(threads, sizeof threads, "%.0f", fmax(1, (double)sysconf(_SC_NPROCESSORS_ONLN) - 1));
    const char *const arguments[] = {program.text, "run",   name,          "--paused", "--hold",
                                     "--out",      folder,  "--overwrite", "--set",    "output.every=0",
                                     "--threads",  threads, NULL};
    const pid_t solver = fork();
    if (solver != 0)
        return solver > 0 ? solver : 0;

    prctl(PR_SET_PDEATHSIG, SIGTERM);
    execv(program.text, (char *const *)arguments);
    _exit(127);
}

void fr_keeper_update(fr_keeper *keeper, const fr_tour *tour, fr_session *session)
{
    const double now = fr_now();
    if (keeper->solver && waitpid(keeper->solver, NULL, WNOHANG) != 0)
        keeper->solver = 0;
    if (session->client || keeper->solver || keeper->last_seen == 0)
        keeper->last_seen = now;
    if (session->client)
        keeper->failures = 0;

    /* A run that the user has named is theirs to start the first time, and another machine's always is. */
    const bool is_users = fr_is_remote(session->run) || (session->run && !session->cases_seen && !keeper->failures);
    const double wait = fmin(LONGEST_WAIT_SECONDS, PATIENCE_SECONDS * (1 + keeper->failures));
    if (!tour->is_kiosk || is_users || now < keeper->last_seen + wait)
        return;

    /* It goes on to the next case, since the last may be what has ended the run. */
    const char *next = fr_tour_neighbour(tour, session, 1);
    const char *first = json_string_value(json_array_get(tour->playlist, 0));
    if (!next[0])
        next = first ? first : "gem";
    keeper->folder = fr_tour_folder(session);
    keeper->solver = start_solver(next, keeper->folder.text);
    keeper->failures++;
    keeper->last_seen = now;
    session->run = keeper->folder.text;
}
