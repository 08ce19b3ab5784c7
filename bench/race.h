/* The least time in which a method takes `wave` through a period within a given error, on one thread. */
#ifndef FR_BENCH_RACE_H
#define FR_BENCH_RACE_H

#include "bench/bench.h"

typedef struct {
    const char *method, *limiter;
    bool whole_b; /* the error is of the vector, over the wave's own field; otherwise of Bz */
    double goal;
    int max_steps, fewest_steps; /* they are halved from the first to the second */
    int repeats;                 /* of the best */
} fr_race;

/* For each length of step, refines the mesh by the method's order until it meets the goal. The quickest run counts. */
FR_MUST_CHECK fr_status fr_run_race(const fr_race *race, fr_figure *figure, fr_error *err);

#endif
