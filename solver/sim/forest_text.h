/* A forest in a checkpoint's record: `levels` and `levels_by_hand` are text, with a digit for each leaf. */
#ifndef FR_SIM_FOREST_TEXT_H
#define FR_SIM_FOREST_TEXT_H

#include "mesh/tree/forest.h"

#include <jansson.h>

/* Returns false if there is no memory. */
bool fr_forest_pack(const fr_forest *forest, json_t *record);
/* Returns false if the record's is not one, or there is no memory. The caller owns *out, which is NULL then, and if the
 * record has none. */
bool fr_forest_unpack(const json_t *record, fr_forest **out);

#endif
