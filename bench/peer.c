#include "bench/peer.h"

#include "base/files.h"
#include "base/process.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The program's light has a speed of 1 and its ions gyrate at 0.1, where those of `gem` are 10 and 1. */
static const double time_unit = 0.1;
static const double width = 25.6;

/* The number after the last `label` in a text; NaN if there is none. */
static double last_number(const char *text, const char *label)
{
    const char *last = NULL;
    for (const char *found = strstr(text, label); found; found = strstr(found + 1, label))
        last = found;
    return last ? strtod(last + strlen(label), NULL) : NAN;
}

static fr_status read_report(const char *program, const char *text, int columns, fr_peer_run *run, fr_error *err)
{
    const double steps = last_number(text, "Taking time-step "), dt = last_number(text, " dt = ");
    const double end = last_number(text, " at t = ") + dt;
    const double seconds = last_number(text, "Total updates took ");
    if (!(steps >= 1 && steps < 1e9 && end > 0 && seconds > 0))
        return FR_FAIL(err, FR_ERR_INPUT,
                       "--peer: %s does not report its steps and their time; give Gkeyll's program rt_5m_gem", program);

    /* Light crosses one cell in each step but the last, which may be cut short. */
    const double crossed = end / (width / columns);
    if (fabs(crossed - steps) > 1 + 0.01 * steps)
        return FR_FAIL(err, FR_ERR_INPUT,
                       "--peer: %s reached t = %g in %g steps, so it solves another problem; give Gkeyll's program "
                       "rt_5m_gem, unchanged",
                       program, end, steps);

    *run = (fr_peer_run){.steps = (int)steps, .seconds = seconds, .time = end * time_unit};
    return FR_OK;
}

static fr_status run_in(const char *folder, const char *program, const int cells[2], int steps, fr_peer_run *run,
                        fr_error *err)
{
    char numbers[3][16];
    fr_format(numbers[0], sizeof *numbers, "%d", cells[0]);
    fr_format(numbers[1], sizeof *numbers, "%d", cells[1]);
    fr_format(numbers[2], sizeof *numbers, "%d", steps);

    /* It writes files where it runs, and a relative path would not lead to it from there. */
    fr_path whole;
    const char *command = strchr(program, '/') && realpath(program, whole.text) ? whole.text : program;
    const char *const arguments[] = {command, "-x", numbers[0], "-y", numbers[1], "-s", numbers[2], NULL};
    const fr_path log = fr_path_join(folder, "log");
    FR_TRY(fr_process_run_in(folder, arguments, log.text, err));

    char *text = NULL;
    size_t size = 0;
    FR_TRY(fr_read_file(log.text, 1 << 24, &text, &size, err));
    const fr_status status = read_report(program, text, cells[0], run, err);
    free(text);
    return status;
}

fr_status fr_peer_time(const char *program, const int cells[2], int steps, fr_peer_run *run, fr_error *err)
{
    fr_path folder;
    FR_TRY(fr_make_scratch_folder(&folder, err));
    const fr_status status = run_in(folder.text, program, cells, steps, run, err);
    fr_remove_scratch_folder(&folder);
    return status;
}
