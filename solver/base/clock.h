#ifndef FR_BASE_CLOCK_H
#define FR_BASE_CLOCK_H

#include <time.h>

/* Wall seconds since some fixed moment. */
static inline double fr_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The timeout for poll() that ends at a moment of fr_now(), or after a minute if that is sooner. */
static inline int fr_milliseconds_until(double moment)
{
    const double left = moment - fr_now();
    if (left <= 0)
        return 0;
    return left > 60 ? 60000 : (int)(1e3 * left) + 1;
}

#endif
