#include "outreach/pitch.h"

#include <math.h>
#include <string.h>

enum { FEWEST_SAMPLES = 8, REFINEMENTS = 20, PERIODS_KEPT = 4 };
static const double fewest_cycles = 0.6; /* less would fit many a pitch */
static const double least_fit = 0.8;

/* The share of the samples' variance that a sinusoid with so many cycles in their span explains. */
static double fit_of(const fr_pitch *p, double cycles)
{
    const double rate = 2 * M_PI * cycles / (p->times[p->count - 1] - p->times[0]);
    double sums[3] = {0}, products[3][3] = {{0}};
    for (int i = 0; i < p->count; i++) {
        const double phase = rate * (p->times[i] - p->times[0]);
        const double terms[3] = {cos(phase), sin(phase), p->values[i] - p->values[0]};
        for (int a = 0; a < 3; a++) {
            sums[a] += terms[a];
            for (int b = 0; b <= a; b++)
                products[a][b] += terms[a] * terms[b];
        }
    }
    for (int a = 0; a < 3; a++)
        for (int b = 0; b <= a; b++)
            products[a][b] -= sums[a] * sums[b] / p->count;

    const double cc = products[0][0], cs = products[1][0], ss = products[1][1], yc = products[2][0],
                 ys = products[2][1];
    const double explained = (yc * yc * ss - 2 * yc * ys * cs + ys * ys * cc) / (cc * ss - cs * cs);
    return products[2][2] > 0 && isfinite(explained) ? explained / products[2][2] : 0;
}

/* A scan that cannot step over the peak, and then a bisection on it. */
static double find_cycles(const fr_pitch *p)
{
    double step = 0.25, best = step, best_fit = 0;
    for (int k = 1; k * step < p->count / 3.0; k++) {
        const double fit = fit_of(p, k * step);
        if (fit > best_fit) {
            best = k * step;
            best_fit = fit;
        }
    }

    for (int k = 0; k < REFINEMENTS; k++) {
        step /= 2;
        best += fit_of(p, best + step / 8) > fit_of(p, best - step / 8) ? step : -step;
    }
    return best >= fewest_cycles && fit_of(p, best) > least_fit ? best : 0;
}

/* With periods enough, the oldest sample goes. Otherwise every other one does, and the span can grow. */
static void make_room(fr_pitch *p)
{
    const double span = p->times[p->count - 1] - p->times[0];
    if (p->frequency * span > PERIODS_KEPT) {
        p->count--;
        memmove(p->times, p->times + 1, (size_t)p->count * sizeof *p->times);
        memmove(p->values, p->values + 1, (size_t)p->count * sizeof *p->values);
        return;
    }

    p->count /= 2;
    for (size_t i = 0; i < (size_t)p->count; i++) {
        p->times[i] = p->times[2 * i + 1];
        p->values[i] = p->values[2 * i + 1];
    }
    p->spacing = 0.75 * span / p->count;
}

void fr_pitch_hear(fr_pitch *p, double time, double value)
{
    const double last = p->count ? p->times[p->count - 1] : -INFINITY;
    if (time < last)
        *p = (fr_pitch){0};
    else if (time <= last + p->spacing)
        return;

    if (p->count == FR_PITCH_SAMPLES)
        make_room(p);
    p->times[p->count] = time;
    p->values[p->count] = value;
    p->count++;
    p->frequency = p->count < FEWEST_SAMPLES ? 0 : find_cycles(p) / (time - p->times[0]);
}
