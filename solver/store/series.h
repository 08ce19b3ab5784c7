/* The field files of a run, and the fields.pvd that lists them. */
#ifndef FR_STORE_SERIES_H
#define FR_STORE_SERIES_H

#include "store/history.h"
#include "store/vtu_job.h"

enum { FR_SERIES_STEP, FR_SERIES_TIME, FR_SERIES_COLUMNS };

typedef struct {
    const char *folder; /* borrowed */
    fr_table entries;
    long index_size; /* in bytes; 0 while fields.pvd lags behind the entries, and is to be written anew */

    fr_vtu_job *job; /* the file that is being written, which has no entry yet; or NULL */
    long job_step;
    double job_time;
} fr_series;

/* The step of the last file, or -1. */
long fr_series_last_step(const fr_series *series);
/* A second file for the last step replaces the first. */
FR_MUST_CHECK fr_status fr_series_add(fr_series *series, long step, const fr_vtu_desc *desc, fr_error *err);
/* Likewise, but may only begin the file. Until it is finished, the series is not to be changed or stored. */
FR_MUST_CHECK fr_status fr_series_begin(fr_series *series, long step, const fr_vtu_desc *desc, fr_error *err);
/* Waits for that file, if there is one, and enters it. */
FR_MUST_CHECK fr_status fr_series_finish(fr_series *series, fr_error *err);
/* Forgets the entries after a step. No file changes. */
void fr_series_cut(fr_series *series, long step);
/* Drops the entries that have no file, and writes fields.pvd anew. */
FR_MUST_CHECK fr_status fr_series_write_index(fr_series *series, fr_error *err);
/* Moves the field files that have no entry to another folder, which is made only if there are any. */
FR_MUST_CHECK fr_status fr_series_move_unlisted(const fr_series *series, const char *aside, fr_error *err);

/* Where an output folder, or a branch's, has the file of a step. */
fr_path fr_series_file(const char *folder, long step);
/* Adds the steps of all such files to a table of one column, in no order. */
FR_MUST_CHECK fr_status fr_series_find_files(const char *folder, fr_table *steps, fr_error *err);
/* Whether a folder has any file that is named as a field file is. */
bool fr_series_has_files(const char *folder);
/* Removes those. */
void fr_series_remove_files(const char *folder);

#endif
