/* The diagnostic flux_across: the range of the running integral of B's normal component along a segment. B is sampled
 * from its unlimited linear reconstruction, once in each cell, so the integral of that is exact on any mesh. */
#ifndef FR_MODELS_PLASMA_FLUX_ACROSS_H
#define FR_MODELS_PLASMA_FLUX_ACROSS_H

#include "space/space.h"

/* For fr_space_add_sampler, after which the state's reductions have the value. The part must still have its whole mesh.
 */
FR_MUST_CHECK fr_status fr_flux_across_init(fr_sample_args *args, const fr_space *space, const double ends[2][3],
                                            fr_buffers *buffers, fr_error *err);

#endif
