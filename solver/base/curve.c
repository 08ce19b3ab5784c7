#include "base/curve.h"

#include <assert.h>
#include <math.h>

static double width_of(const fr_curve *curve, size_t interval)
{
    return curve->x[interval + 1] - curve->x[interval];
}

static double chord_of(const fr_curve *curve, size_t interval)
{
    return (curve->y[interval + 1] - curve->y[interval]) / width_of(curve, interval);
}

/* That of the parabola through the three outermost points, as far as it keeps the first interval monotone. */
static double end_slope(const fr_curve *curve, size_t outer, size_t inner)
{
    const double chord = chord_of(curve, outer);
    const double share = width_of(curve, outer) / (width_of(curve, outer) + width_of(curve, inner));
    const double slope = chord + share * (chord - chord_of(curve, inner));
    return slope * chord <= 0 ? 0 : copysign(fmin(fabs(slope), 3 * fabs(chord)), chord);
}

void fr_curve_find_slopes(const fr_curve *curve, double *slope)
{
    assert(curve->count >= 2);
    const size_t last = curve->count - 1;
    slope[0] = end_slope(curve, 0, last > 1);
    slope[last] = end_slope(curve, last - 1, last - 1 - (last > 1));

    for (size_t i = 1; i < last; i++) {
        const double before = chord_of(curve, i - 1), after = chord_of(curve, i);
        const double of_before = width_of(curve, i - 1) + 2 * width_of(curve, i);
        const double of_after = 2 * width_of(curve, i - 1) + width_of(curve, i);
        slope[i] = before * after <= 0 ? 0 : (of_before + of_after) / (of_before / before + of_after / after);
    }
}

double fr_curve_value(const fr_curve *curve, double x)
{
    size_t below = 0, above = curve->count - 1;
    const double margin = 1e-3 * (curve->x[above] - curve->x[below]);
    if (!(x >= curve->x[below] - margin && x <= curve->x[above] + margin))
        return NAN;

    while (above - below > 1) {
        const size_t middle = (below + above) / 2;
        if (curve->x[middle] <= x)
            below = middle;
        else
            above = middle;
    }

    const double along = x - curve->x[below], chord = chord_of(curve, below);
    const double straight = curve->y[below] + along * chord;
    if (!curve->slope)
        return straight;
    const double share = along / width_of(curve, below);
    const double bend = (1 - share) * (curve->slope[below] - chord) - share * (curve->slope[above] - chord);
    return straight + along * (1 - share) * bend;
}
