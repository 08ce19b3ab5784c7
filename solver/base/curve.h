/* A function of one coordinate, given by a table of its values. */
#ifndef FR_BASE_CURVE_H
#define FR_BASE_CURVE_H

#include <stddef.h>

typedef struct {
    const char *name;
    size_t count;        /* at least 2 */
    const double *x, *y; /* the first rises */
    const double *slope; /* at each point; NULL for straight lines between them */
} fr_curve;

/* Those of the cubic that has no extremum between two points (Fritsch and Butland, 1984). */
void fr_curve_find_slopes(const fr_curve *curve, double *slope);
/* It goes on for a thousandth of the table's range past either end, and is NaN beyond. */
double fr_curve_value(const fr_curve *curve, double x);

#endif
