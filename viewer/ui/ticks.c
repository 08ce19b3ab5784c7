#include "ui/ticks.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>

/* The least of 1, 2 and 5 times a power of ten that is not below the rough step. */
static double round_step(double rough)
{
    static const double factors[] = {1, 2, 5};
    const double decade = pow(10, floor(log10(rough)));
    for (size_t i = 0; i < sizeof factors / sizeof *factors; i++)
        if (rough / decade <= factors[i])
            return decade * factors[i];
    return decade * 10;
}

fr_ticks fr_ticks_between(double low, double high, double most)
{
    fr_ticks ticks = {0};
    const double rough = (high - low) / fmin(fmax(most, 2), FR_MAX_TICKS - 1);
    if (!(rough > 0) || !isfinite(rough))
        return ticks;

    const double step = round_step(rough);
    const double first = ceil(low / step - 1e-9), largest = fmax(fabs(low), fabs(high));
    const int last_digit = (int)floor(log10(step) + 1e-9), first_digit = (int)floor(log10(largest));
    const bool needs_exponent = first_digit < -3 || first_digit >= 5;
    const int decimals = (int)fmax(0, needs_exponent ? first_digit - last_digit : -last_digit);

    for (; ticks.count < FR_MAX_TICKS && first + ticks.count <= high / step + 1e-9; ticks.count++) {
        const double value = (first + ticks.count) * step + 0.0; /* the sum has no negative zero */
        char *label = ticks.labels[ticks.count];
        ticks.values[ticks.count] = value;
        if (value == 0)
            snprintf(label, sizeof ticks.labels[0], "0");
        else
            snprintf(label, sizeof ticks.labels[0], needs_exponent ? "%.*e" : "%.*f", decimals, value);
    }
    return ticks;
}

fr_ticks fr_decades_between(double low, double high, double most)
{
    const int first = (int)ceil(log10(low)), last = (int)floor(log10(high));
    if (last - first < 1)
        return fr_ticks_between(low, high, most / 2);

    fr_ticks ticks = {0};
    const int stride = (int)ceil((last - first + 1) / fmax(most, 2));
    for (int power = first; power <= last && ticks.count < FR_MAX_TICKS; power += stride, ticks.count++) {
        ticks.values[ticks.count] = pow(10, power);
        snprintf(ticks.labels[ticks.count], sizeof ticks.labels[0], "%g", ticks.values[ticks.count]);
    }
    return ticks;
}
