/* A simulation's row of the history: the model's totals and the case's diagnostics. All calls are a rank's own, and
 * collective. */
#ifndef FR_SIM_HISTORY_ROW_H
#define FR_SIM_HISTORY_ROW_H

#include "sim/sim.h"

FR_MUST_CHECK fr_status fr_history_row_prepare(fr_sim *sim, fr_error *err);
FR_MUST_CHECK fr_status fr_history_row_measure(fr_sim *sim, fr_error *err);

#endif
