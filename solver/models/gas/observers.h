/* Those of a gas's hooks of sim/hooks.h that have files of their own. */
#ifndef FR_MODELS_GAS_OBSERVERS_H
#define FR_MODELS_GAS_OBSERVERS_H

#include "sim/hooks.h"

/* In walls.c. The first lists the walls' faces, and the second fills in the first rank's table. */
FR_MUST_CHECK fr_status fr_gas_find_walls(fr_domain *domain, fr_error *err);
FR_MUST_CHECK fr_status fr_gas_measure_walls(fr_domain *domain, fr_error *err);
bool fr_gas_find_body(const fr_case *c, const fr_mesh *mesh, double box[2][3]);

/* In check.c. */
FR_MUST_CHECK fr_status fr_gas_check(const fr_domain *domain, FILE *text, json_t **facts, fr_error *err);

#endif
