/* What a gas does on its walls, face by face, in the whole mesh's order of faces. */
#ifndef FR_MODELS_GAS_WALLS_H
#define FR_MODELS_GAS_WALLS_H

#include "sim/domain.h"

/* Lists their faces. The part must still have its whole mesh. */
FR_MUST_CHECK fr_status fr_walls_find(fr_domain *domain, fr_error *err);
/* Collective. Fills in the first rank's table. */
FR_MUST_CHECK fr_status fr_walls_measure(fr_domain *domain, fr_error *err);

#endif
