/* Those of a plasma's hooks of sim/hooks.h that have files of their own. */
#ifndef FR_MODELS_PLASMA_OBSERVERS_H
#define FR_MODELS_PLASMA_OBSERVERS_H

#include "sim/hooks.h"

/* In watch.c. */
FR_MUST_CHECK fr_status fr_plasma_watch_start(const fr_domain *domain, const fr_warner *warner, fr_error *err);
void fr_plasma_watch_step(const fr_domain *domain, const fr_warner *warner);

/* In check.c. */
FR_MUST_CHECK fr_status fr_plasma_check(const fr_domain *domain, FILE *text, json_t **facts, fr_error *err);

#endif
