/* Times rt_5m_gem, the regression program for GEM reconnection of Gkeyll's explicit five-moment solver. */
#ifndef FR_BENCH_PEER_H
#define FR_BENCH_PEER_H

#include "base/error.h"

typedef struct {
    int steps;
    double seconds; /* inside those steps, by the program's own clock */
    double time;    /* that they reached, in the units of the case `gem` */
} fr_peer_run;

/* Runs it on so many cells, in a scratch folder, for at most `steps` steps. It ends by itself at t = 25. */
FR_MUST_CHECK fr_status fr_peer_time(const char *program, const int cells[2], int steps, fr_peer_run *run,
                                     fr_error *err);

#endif
