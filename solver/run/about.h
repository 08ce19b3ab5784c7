/* What clients are told of a run's case, which changes only with the case or its mesh. */
#ifndef FR_RUN_ABOUT_H
#define FR_RUN_ABOUT_H

#include "sim/sim.h"

/* The members of `info` that follow from the case and its output folder. */
json_t *fr_describe_case(const fr_case *c, const char *folder);
/* With those of a simulation that is up. */
json_t *fr_describe_sim(const fr_sim *sim, const char *folder);

#endif
