/* The parts of fr_space_set_time. Each is collective. */
#ifndef FR_SPACE_GIVEN_H
#define FR_SPACE_GIVEN_H

#include "space/space.h"

/* In given.c. What a patch is given at a point, with the background field; `values` come zeroed. A rank's own. */
FR_MUST_CHECK fr_status fr_patch_values(const fr_space *space, int patch, const double at[3], double time,
                                        double *values, fr_error *err);
/* Writes what the boundaries are given. With `background_only`, the fields are the background's alone. */
FR_MUST_CHECK fr_status fr_write_given(fr_space *space, double time, bool background_only, fr_pool *scratch,
                                       fr_error *err);

#endif
