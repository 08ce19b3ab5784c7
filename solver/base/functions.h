/* The functions of formulas that muparser lacks. Each gives NaN where it is undefined. */
#ifndef FR_BASE_FUNCTIONS_H
#define FR_BASE_FUNCTIONS_H

#include <stdbool.h>

/* One of the pointers is set, or none if muparser has the function itself. */
typedef struct {
    const char *name;
    double (*of_one)(double);
    double (*of_two)(double, double);
    double (*of_three)(double, double, double);
    double (*of_many)(const double *, int);
    bool is_reserved; /* no constant or field may have the name; a new function must leave it free for old cases */
} fr_function;

/* The last has no name. */
extern const fr_function fr_functions[];

/* NULL if there is none. */
const fr_function *fr_function_named(const char *name);
/* The remainder with the sign of the divisor, so that mod(x, L) repeats through x = 0. */
double fr_mod(double x, double divisor);

#endif
