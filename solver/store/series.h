/* The field files of a run, and the fields.pvd that lists them. */
#ifndef FR_STORE_SERIES_H
#define FR_STORE_SERIES_H

#include "store/vtu.h"

typedef struct {
    long step;
    double time;
} fr_series_entry;

typedef struct {
    const char *folder; /* borrowed */
    fr_series_entry *entries;
    size_t count;
} fr_series;

FR_MUST_CHECK fr_status fr_series_add(fr_series *series, long step, const fr_vtu_desc *desc, fr_error *err);
void fr_series_free(fr_series *series);

#endif
