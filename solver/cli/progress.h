/* What a run says on the terminal. */
#ifndef FR_CLI_PROGRESS_H
#define FR_CLI_PROGRESS_H

#include "run/mailbox.h"

typedef struct {
    bool started, on_terminal, line_open, hold;
    fr_run_state state;
    double next_line;
} fr_progress_line;

/* A run's `tell`. On a terminal one line is redrawn; in a log, a line is added now and then. */
void fr_progress_tell(void *context, const fr_bulletin *bulletin, const char *event);
void fr_progress_close(fr_progress_line *line);

#endif
