/* A simulation's present state, as the next file of a series. */
#ifndef FR_RUN_FRAMES_H
#define FR_RUN_FRAMES_H

#include "run/dispatch.h"
#include "store/series.h"

/* With `may_lag`, the file may only be begun: see fr_series_begin. */
FR_MUST_CHECK fr_status fr_write_frame(fr_share *share, fr_series *series, bool may_lag, fr_error *err);

#endif
