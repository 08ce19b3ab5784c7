/* How far the steps of `gem` leave it from the same mesh with a quarter of each step, tightly solved. */
#ifndef FR_BENCH_ACCURACY_H
#define FR_BENCH_ACCURACY_H

#include "bench/bench.h"

typedef struct {
    double flux;    /* the largest relative error, in the steps that reach t = 15, 20 and 25 */
    double current; /* the relative L2 error of Jz, in the step that reaches t = 20 */
} fr_gem_errors;

/* `settings` ends with NULL, and must end the run at t = 25. */
FR_MUST_CHECK fr_status fr_gem_accuracy(const char *const *settings, fr_gem_errors *errors, fr_error *err);

static inline double fr_gem_flux(const fr_sim *sim)
{
    const int first_diagnostic = FR_TOTALS_COLUMN + fr_sim_case(sim)->model.total_count;
    return fr_sim_row(sim)->values[first_diagnostic];
}

#endif
