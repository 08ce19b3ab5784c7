/* The figures of --benchmark. */
#ifndef FR_VIEWER_MEASURE_H
#define FR_VIEWER_MEASURE_H

#include "viewer.h"

/* Prints them. The viewer has just drawn its first picture; `started` is the moment at which the program began. */
FR_MUST_CHECK fr_status fr_measure(fr_viewer *v, double started, fr_error *err);

#endif
