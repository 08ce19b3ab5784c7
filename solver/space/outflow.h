/* The cells on outflows that need more damping than the others. */
#ifndef FR_SPACE_OUTFLOW_H
#define FR_SPACE_OUTFLOW_H

#include "space/space.h"

/* A rank's own. Makes fr_space_args.skewed. */
FR_MUST_CHECK fr_status fr_find_skewed_cells(fr_space *space, fr_error *err);

#endif
