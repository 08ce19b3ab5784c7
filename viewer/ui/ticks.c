#include "ui/ticks.h"

#include <math.h>
#include <stdio.h>

fr_ticks fr_ticks_between(double low, double high, double most)
{
    fr_ticks ticks = {0};
    const double rough = (high - low) / fmin(fmax(most, 2), FR_MAX_TICKS - 1);
    if (!(rough > 0) || !isfinite(rough))
        return ticks;
    const double decade = pow(10, floor(log10(rough))), ratio = rough / decade;
    const double step = decade * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
    const double first = ceil(low / step - 1e-9), largest = fmax(fabs(low), fabs(high));
    const int last_digit = (int)floor(log10(step) + 1e-9), first_digit = (int)floor(log10(largest));
    for (; ticks.count < FR_MAX_TICKS && first + ticks.count <= high / step + 1e-9; ticks.count++) {
        const double value = ticks.values[ticks.count] = (first + ticks.count) * step + 0.0;
        char *label = ticks.labels[ticks.count];
        if (value == 0)
            snprintf(label, sizeof ticks.labels[0], "0");
        else if (first_digit >= -3 && first_digit < 5)
            snprintf(label, sizeof ticks.labels[0], "%.*f", last_digit < 0 ? -last_digit : 0, value);
        else
            snprintf(label, sizeof ticks.labels[0], "%.*e", first_digit > last_digit ? first_digit - last_digit : 0,
                     value);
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
