#include "ui/ticks.h"

#include "base/text.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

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

/* With the digits down to the power of ten `last_digit`, and an exponent as short as 1.5e-6. */
static void write_label(char label[FR_TICK_LABEL_SIZE], double value, double largest, int last_digit, bool shows_sign)
{
    const int first_digit = (int)floor(log10(largest));
    const int exponent = first_digit < -3 || first_digit >= 5 ? first_digit : 0;
    const int decimals = (int)fmax(0, exponent - last_digit);
    fr_format(label, FR_TICK_LABEL_SIZE, shows_sign ? "%+.*f" : "%.*f", decimals, value / pow(10, exponent));
    if (exponent)
        fr_append(label, FR_TICK_LABEL_SIZE, "e%d", exponent);
    if (value == 0)
        fr_format(label, FR_TICK_LABEL_SIZE, "0");
}

/* Ticks that differ only in their last digits are told as differences from the roundest of them. */
static void label_by_differences(fr_ticks *ticks, int last_digit)
{
    int base = 0;
    char roundest[FR_TICK_LABEL_SIZE] = "";
    for (int i = 0; i < ticks->count; i++) {
        char label[FR_TICK_LABEL_SIZE];
        fr_format(label, sizeof label, "%.12g", ticks->values[i]);
        if (i == 0 || strlen(label) < strlen(roundest)) {
            memcpy(roundest, label, sizeof label);
            base = i;
        }
    }

    const double from = ticks->values[base];
    const double largest = fmax(from - ticks->values[0], ticks->values[ticks->count - 1] - from);
    for (int i = 0; i < ticks->count; i++)
        write_label(ticks->labels[i], ticks->values[i] - from, 1.001 * largest, last_digit, true);
    memcpy(ticks->labels[base], roundest, sizeof roundest);
}

fr_ticks fr_ticks_between(double low, double high, double most)
{
    enum { MOST_DIGITS = 4 };
    fr_ticks ticks = {0};
    const double rough = (high - low) / fmin(fmax(most, 2), FR_MAX_TICKS - 1);
    if (!(rough > 0) || !isfinite(rough))
        return ticks;

    const double step = round_step(rough);
    const double first = ceil(low / step - 1e-9), largest = fmax(fabs(low), fabs(high));
    const int last_digit = (int)floor(log10(step) + 1e-9);
    for (; ticks.count < FR_MAX_TICKS && first + ticks.count <= high / step + 1e-9; ticks.count++) {
        ticks.values[ticks.count] = (first + ticks.count) * step;
        write_label(ticks.labels[ticks.count], ticks.values[ticks.count], largest, last_digit, false);
    }
    if (ticks.count > 1 && floor(log10(largest)) - last_digit >= MOST_DIGITS)
        label_by_differences(&ticks, last_digit);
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
        write_label(ticks.labels[ticks.count], ticks.values[ticks.count], 1.001 * ticks.values[ticks.count], power,
                    false);
    }
    return ticks;
}
