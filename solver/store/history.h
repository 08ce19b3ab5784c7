/* history.csv: a row of numbers for each step. */
#ifndef FR_STORE_HISTORY_H
#define FR_STORE_HISTORY_H

#include "base/files.h"

typedef struct {
    FILE *file;
    fr_path path;
    int columns;
} fr_history;

/* The names are identifiers, so they need no quoting. */
FR_MUST_CHECK fr_status fr_history_open(fr_history *history, const char *folder, const char *const *names, int columns,
                                        fr_error *err);
/* The row is in the file, whole, when this returns. */
FR_MUST_CHECK fr_status fr_history_add(fr_history *history, const double *row, fr_error *err);
void fr_history_close(fr_history *history);

#endif
