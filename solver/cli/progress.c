#include "cli/progress.h"

#include "base/clock.h"
#include "base/text.h"

#include <math.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static void add_time_left(const fr_bulletin *bulletin, char *text, size_t size)
{
    const double left =
        (bulletin->params.numerics.time.end - bulletin->row[FR_TIME_COLUMN]) / bulletin->time_per_second;
    if (!isfinite(left))
        return;
    fr_append(text, size, "  %.3g steps/s", bulletin->steps_per_second);
    if (left < 100)
        fr_append(text, size, "  %.0f s left", left);
    else if (left < 6000)
        fr_append(text, size, "  %.0f min left", left / 60);
    else
        fr_append(text, size, "  %.3g h left", left / 3600);
}

/* NaN if the history has no such column. */
static double column(const fr_bulletin *bulletin, const char *name)
{
    const json_t *columns = json_object_get(bulletin->about, "columns");
    for (size_t i = 0; i < json_array_size(columns); i++)
        if (!strcmp(json_string_value(json_array_get(columns, i)), name))
            return bulletin->row[i];
    return NAN;
}

/* The one that has a role, if the model has one. */
static void add_column(const fr_bulletin *bulletin, const char *role, char *text, size_t size)
{
    const char *name = json_string_value(json_object_get(json_object_get(bulletin->about, "roles"), role));
    if (name)
        fr_append(text, size, "  %s %.5f", name, column(bulletin, name));
}

static void describe(const fr_bulletin *bulletin, char *text, size_t size)
{
    const fr_time_settings *time = &bulletin->params.numerics.time;
    const double *row = bulletin->row;
    if (time->steady) {
        fr_format(text, size, "step %.0f  residual %.1e  CFL %.3g", row[FR_STEP_COLUMN], column(bulletin, "residual"),
                  bulletin->cfl);
        add_column(bulletin, "lift", text, size);
        add_column(bulletin, "drag", text, size);
        return;
    }

    fr_format(text, size, "step %.0f  t = %.5g of %.5g  dt = %.3g", row[FR_STEP_COLUMN], row[FR_TIME_COLUMN], time->end,
              row[FR_DT_COLUMN]);
    if (bulletin->state == FR_RUNNING)
        add_time_left(bulletin, text, size);
}

/* One less than the terminal has, so that a line never wraps. */
static int usable_width(void)
{
    struct winsize window = {0};
    const bool is_known = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 1;
    return is_known ? window.ws_col - 1 : 79;
}

static void draw(fr_progress_line *line, const fr_bulletin *bulletin)
{
    static const char *const standing[] = {[FR_PAUSED] = "paused", [FR_FINISHED] = "finished", [FR_FAILED] = "failed"};
    char text[200];
    describe(bulletin, text, sizeof text);
    if (bulletin->state != FR_RUNNING) {
        const char *state = bulletin->converged ? "converged" : standing[bulletin->state];
        fr_append(text, sizeof text, "  %s%s", state, line->hold ? "; Ctrl-C quits" : "");
    }

    if (line->on_terminal)
        fprintf(stderr, "\r%.*s\033[K", usable_width(), text);
    else
        fprintf(stderr, "%s\n", text);
    line->line_open = line->on_terminal;
}

void fr_progress_close(fr_progress_line *line)
{
    if (line->line_open)
        fputs("\r\033[K", stderr);
    line->line_open = false;
}

void fr_progress_tell(void *context, const fr_bulletin *bulletin, const char *event)
{
    fr_progress_line *line = context;
    const double now = fr_now();
    if (event) {
        fr_progress_close(line);
        fprintf(stderr, "%s\n", event);
    }
    if (event || !line->started)
        return;

    const bool changed = bulletin->state != line->state;
    line->state = bulletin->state;
    if (changed && line->state == FR_FAILED && line->hold)
        fr_progress_tell(line, bulletin, bulletin->failure.message);

    const bool is_held_at_end = line->hold && line->state == FR_FINISHED;
    const bool is_urgent = changed && (line->on_terminal || is_held_at_end);
    if (now < line->next_line && !is_urgent)
        return;
    if (line->on_terminal || line->next_line > 0)
        draw(line, bulletin);
    line->next_line = now + (line->on_terminal ? 0.1 : 30);
}
