/* The diagnostics on a segment. flux_across is the range of the running integral of B's normal component along it. B is
 * sampled from its unlimited linear reconstruction, once in each cell, so the integral of that is exact on any mesh.
 * reconnection_rate is how fast that range changes. */
#ifndef FR_MODELS_PLASMA_FLUX_ACROSS_H
#define FR_MODELS_PLASMA_FLUX_ACROSS_H

#include "sim/domain.h"

/* The hooks prepare_segment and measure_segment. */
FR_MUST_CHECK fr_status fr_flux_across_prepare(fr_domain *domain, const fr_diagnostic *diagnostic,
                                               fr_diagnostic_sampler *sampler, fr_error *err);
FR_MUST_CHECK fr_status fr_flux_across_measure(fr_domain *domain, const fr_diagnostic *diagnostic,
                                               const fr_diagnostic_sampler *sampler, double *value, fr_error *err);

#endif
