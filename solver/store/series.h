/* The field files of a run, and the fields.pvd that lists them. */
#ifndef FR_STORE_SERIES_H
#define FR_STORE_SERIES_H

#include "store/history.h"
#include "store/vtu.h"

enum { FR_SERIES_STEP, FR_SERIES_TIME, FR_SERIES_COLUMNS };

typedef struct {
    const char *folder; /* borrowed */
    fr_table entries;
} fr_series;

/* The step of the last file, or -1. */
long fr_series_last_step(const fr_series *series);
/* A second file for the last step replaces the first. */
FR_MUST_CHECK fr_status fr_series_add(fr_series *series, long step, const fr_vtu_desc *desc, fr_error *err);
/* Takes the entries after a step out of the series, as a series in the folder `aside`. No file moves yet. */
FR_MUST_CHECK fr_status fr_series_split(fr_series *series, long step, fr_series *aside, fr_error *err);
FR_MUST_CHECK fr_status fr_series_move_files(const fr_series *from, const fr_series *aside, fr_error *err);
/* Makes the folder agree with the entries: drops those with no file, and removes our files that have no entry. */
FR_MUST_CHECK fr_status fr_series_reconcile(fr_series *series, fr_error *err);

#endif
