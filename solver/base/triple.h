/* Points and vectors on the host. */
#ifndef FR_BASE_TRIPLE_H
#define FR_BASE_TRIPLE_H

#include <math.h>

static inline double fr_dot3(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline double fr_norm3(const double a[3])
{
    return sqrt(fr_dot3(a, a));
}

static inline void fr_cross3(const double a[3], const double b[3], double out[3])
{
    for (int d = 0; d < 3; d++)
        out[d] = a[(d + 1) % 3] * b[(d + 2) % 3] - a[(d + 2) % 3] * b[(d + 1) % 3];
}

static inline void fr_subtract3(const double a[3], const double b[3], double out[3])
{
    for (int d = 0; d < 3; d++)
        out[d] = a[d] - b[d];
}

#endif
