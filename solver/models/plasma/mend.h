/* Makes a state that comes from data obey div B = 0 and Gauss's law on the mesh at hand. */
#ifndef FR_MODELS_PLASMA_MEND_H
#define FR_MODELS_PLASMA_MEND_H

#include "sim/domain.h"

/* As the hook `mend` in sim/hooks.h. */
FR_MUST_CHECK fr_status fr_plasma_mend(fr_domain *domain, fr_error *notice, fr_error *err);

#endif
