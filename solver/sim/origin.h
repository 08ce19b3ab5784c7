/* Reads the data that a case starts from. */
#ifndef FR_SIM_ORIGIN_H
#define FR_SIM_ORIGIN_H

#include "sim/sim.h"

/* A rank's own. Gives the case the data of its `initial.from`, and says in `notice` what they are. The mesh may be a
 * piece. */
FR_MUST_CHECK fr_status fr_case_read_origin(fr_case *c, const fr_mesh *mesh, fr_error *notice, fr_error *err);

#endif
