/* A simulation's history, field files and summary. */
#ifndef FR_RUN_OUTPUT_H
#define FR_RUN_OUTPUT_H

#include "run/dispatch.h"
#include "run/mailbox.h"
#include "store/series.h"

typedef struct {
    fr_share *share;    /* borrowed */
    const char *folder; /* borrowed */
    fr_history history;
    fr_series series;
    bool edited; /* the state has changed since the last field file, within one step */

    fr_status late_status; /* of a field file that was finished where its failure could not be reported */
    fr_error late_error;
} fr_output;

/* Writes nothing yet. */
void fr_output_init(fr_output *output, fr_share *share, const char *folder);
/* Adds the present state to the history and, if one is due, writes a field file. Steps are never cut to meet it. After
 * step 0 the file is only begun, and a later call finishes it. */
FR_MUST_CHECK fr_status fr_output_step(fr_output *output, fr_error *err);
/* Finishes such a file now. Its failure is kept for the next of the other calls. */
void fr_output_await(fr_output *output);
/* Likewise, but reports the failure. */
FR_MUST_CHECK fr_status fr_output_finish(fr_output *output, fr_error *err);
/* Writes the walls' values, and the present fields if they are wanted and not there yet. */
FR_MUST_CHECK fr_status fr_output_fields(fr_output *output, fr_error *err);
/* `failure` is NULL, or why the run failed. */
FR_MUST_CHECK fr_status fr_output_summary(fr_output *output, const fr_bulletin *bulletin, double insitu_seconds,
                                          const char *failure, fr_error *err);
void fr_output_close(fr_output *output);

#endif
