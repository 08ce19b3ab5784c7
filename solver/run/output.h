/* Keeps a run's output folder up to date. */
#ifndef FR_RUN_OUTPUT_H
#define FR_RUN_OUTPUT_H

#include "run/mailbox.h"
#include "store/folder.h"
#include "store/history.h"
#include "store/series.h"

typedef struct {
    fr_sim *sim; /* borrowed */
    fr_folder folder;
    fr_history history;
    fr_series series;
} fr_output;

/* Writes case.yaml and the first state. Close the output after a failure too. */
FR_MUST_CHECK fr_status fr_output_open(fr_output *output, fr_sim *sim, const char *path, bool overwrite, fr_error *err);
/* Adds the present state to the history and, if one is due, writes a field file. Steps are never cut to meet it. */
FR_MUST_CHECK fr_status fr_output_step(fr_output *output, fr_error *err);
/* Writes the present fields, if they are not there yet, and summary.json. */
FR_MUST_CHECK fr_status fr_output_summary(fr_output *output, const fr_bulletin *bulletin, fr_error *err);
void fr_output_close(fr_output *output);

#endif
