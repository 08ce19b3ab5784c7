#include "base/functions.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { MAX_ORDER = 1000 }; /* of a Bessel function, whose cost grows with it */

static double sec(double x)
{
    return 1 / cos(x);
}

static double csc(double x)
{
    return 1 / sin(x);
}

static double cot(double x)
{
    return 1 / tan(x);
}

static double sech(double x)
{
    return 1 / cosh(x);
}

static double csch(double x)
{
    return 1 / sinh(x);
}

static double coth(double x)
{
    return 1 / tanh(x);
}

static double heaviside(double x)
{
    return isnan(x) ? x : 0.5 * (1 + (x > 0) - (x < 0));
}

double fr_mod(double x, double divisor)
{
    const double remainder = fmod(x, divisor);
    return remainder != 0 && (remainder < 0) != (divisor < 0) ? remainder + divisor : remainder;
}

static double clamp(double x, double low, double high)
{
    return isnan(x) || !(low <= high) ? NAN : fmin(fmax(x, low), high);
}

static double choose(double condition, double if_true, double if_false)
{
    return condition != 0 ? if_true : if_false;
}

static double length(const double *components, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum = hypot(sum, components[i]);
    return sum;
}

static bool is_whole_order(double order)
{
    return order == floor(order) && fabs(order) <= MAX_ORDER;
}

static double bessel_j(double order, double x)
{
    return is_whole_order(order) ? jn((int)order, x) : NAN;
}

static double bessel_y(double order, double x)
{
    return is_whole_order(order) ? yn((int)order, x) : NAN;
}

/* The power series. Its terms have one sign, so it loses no digits at any x. */
static double bessel_i(double order, double x)
{
    if (!is_whole_order(order))
        return NAN;

    const int n = (int)fabs(order);
    double term = 1;
    for (int k = 1; k <= n; k++)
        term *= x / (2 * k);

    double sum = term;
    for (int k = 1; fabs(term) > DBL_EPSILON * fabs(sum); k++) {
        term *= x * x / (4.0 * k * (k + n));
        sum += term;
    }
    return sum;
}

/* The integral of exp(-x cosh t) cosh(order t) over t > 0. The trapezoid rule converges on it geometrically. */
static double bessel_k(double order, double x)
{
    if (!is_whole_order(order) || !(x > 0) || isinf(x))
        return NAN;

    const double step = 0.5 / sqrt(4 + x + fabs(order)); /* a share of the width of the integrand's peak */
    double sum = 0.5;
    double term = 1;
    for (int k = 1; term > DBL_EPSILON * sum; k++) {
        const double t = k * step;
        const double half = sinh(t / 2);
        const double decay = 2 * x * half * half; /* x (cosh t - 1) */
        term = (exp(order * t - decay) + exp(-order * t - decay)) / 2;
        sum += term;
    }
    return exp(-x) * step * sum;
}

static double bessel_i0(double x)
{
    return bessel_i(0, x);
}

static double bessel_i1(double x)
{
    return bessel_i(1, x);
}

static double bessel_k0(double x)
{
    return bessel_k(0, x);
}

static double bessel_k1(double x)
{
    return bessel_k(1, x);
}

const fr_function fr_functions[] = {
    {"sin", .is_reserved = true},
    {"cos", .is_reserved = true},
    {"tan", .is_reserved = true},
    {"asin", .is_reserved = true},
    {"acos", .is_reserved = true},
    {"atan", .is_reserved = true},
    {"atan2", .is_reserved = true},
    {"sinh", .is_reserved = true},
    {"cosh", .is_reserved = true},
    {"tanh", .is_reserved = true},
    {"asinh", .is_reserved = true},
    {"acosh", .is_reserved = true},
    {"atanh", .is_reserved = true},
    {"exp", .is_reserved = true},
    {"ln", .is_reserved = true},
    {"log2", .is_reserved = true},
    {"log10", .is_reserved = true},
    {"sqrt", .is_reserved = true},
    {"abs", .is_reserved = true},
    {"sign", .is_reserved = true},
    {"rint", .is_reserved = true},
    {"min", .is_reserved = true},
    {"max", .is_reserved = true},
    {"sum", .is_reserved = true},
    {"avg", .is_reserved = true},
    {"log", .of_one = log, .is_reserved = true}, /* muparser's own has changed its base between releases */
    {"sech", .of_one = sech, .is_reserved = true},
    {"erf", .of_one = erf, .is_reserved = true},
    {"floor", .of_one = floor, .is_reserved = true},

    {"sec", .of_one = sec},
    {"csc", .of_one = csc},
    {"cot", .of_one = cot},
    {"csch", .of_one = csch},
    {"coth", .of_one = coth},
    {"arcsin", .of_one = asin},
    {"arccos", .of_one = acos},
    {"arctan", .of_one = atan},
    {"arctan2", .of_two = atan2},
    {"arcsinh", .of_one = asinh},
    {"arccosh", .of_one = acosh},
    {"arctanh", .of_one = atanh},

    {"pow", .of_two = pow},
    {"cbrt", .of_one = cbrt},
    {"hypot", .of_many = length},
    {"expm1", .of_one = expm1},
    {"log1p", .of_one = log1p},
    {"erfc", .of_one = erfc},
    {"gamma", .of_one = tgamma},

    {"fabs", .of_one = fabs},
    {"ceil", .of_one = ceil},
    {"round", .of_one = round},
    {"trunc", .of_one = trunc},
    {"mod", .of_two = fr_mod},
    {"fmod", .of_two = fmod},
    {"heaviside", .of_one = heaviside},
    {"clamp", .of_three = clamp},
    {"clip", .of_three = clamp},
    {"if", .of_three = choose},
    {"where", .of_three = choose},

    {"besselj", .of_two = bessel_j},
    {"bessely", .of_two = bessel_y},
    {"besseli", .of_two = bessel_i},
    {"besselk", .of_two = bessel_k},
    {"j0", .of_one = j0},
    {"j1", .of_one = j1},
    {"jn", .of_two = bessel_j},
    {"jv", .of_two = bessel_j},
    {"y0", .of_one = y0},
    {"y1", .of_one = y1},
    {"yn", .of_two = bessel_y},
    {"yv", .of_two = bessel_y},
    {"i0", .of_one = bessel_i0},
    {"i1", .of_one = bessel_i1},
    {"iv", .of_two = bessel_i},
    {"k0", .of_one = bessel_k0},
    {"k1", .of_one = bessel_k1},
    {"kn", .of_two = bessel_k},
    {"kv", .of_two = bessel_k},
    {.name = NULL},
};

const fr_function *fr_function_named(const char *name)
{
    for (const fr_function *function = fr_functions; function->name; function++)
        if (!strcmp(function->name, name))
            return function;
    return NULL;
}
