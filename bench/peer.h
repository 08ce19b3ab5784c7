/* The recorded cost of Gkeyll's explicit five-moment solver (commit 85c9b70, July 2025), on one core of an AMD EPYC. */
#ifndef FR_BENCH_PEER_H
#define FR_BENCH_PEER_H

#include "bench/bench.h"

typedef struct {
    double seconds, calibration; /* the second is what fr_calibrate gave beside the first */
    const char *reached;
} fr_peer_record;

/* MB/s of SHA-512 by the openssl command, or 0 if it is not installed. */
double fr_calibrate(void);
/* Reports LABEL.gkeyll, scaled by the better of `before` and a new calibration, and gives that time. */
double fr_report_peer(const fr_bench *bench, const char *label, const fr_peer_record *record, double before);

#endif
