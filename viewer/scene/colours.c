#include "scene/colours.h"

#include <math.h>

enum { STOPS = 7 };

/* Lightness, chroma and hue in degrees, in Bjorn Ottosson's Oklab space. */
static const double stops[FR_COLOUR_MAPS][STOPS][3] = {
    [FR_SEQUENTIAL] = {{0.22, 0.09, 295},
                       {0.34, 0.13, 280},
                       {0.46, 0.11, 245},
                       {0.58, 0.10, 200},
                       {0.70, 0.14, 160},
                       {0.82, 0.18, 130},
                       {0.94, 0.16, 103}},
    [FR_DIVERGING] = {{0.33, 0.12, 262},
                      {0.54, 0.14, 250},
                      {0.76, 0.10, 235},
                      {0.97, 0, 0},
                      {0.76, 0.12, 55},
                      {0.54, 0.18, 30},
                      {0.33, 0.12, 15}},
};

static unsigned encode(double linear)
{
    const double light = fmin(1, fmax(0, linear));
    return (unsigned)lround(255 * (light < 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1 / 2.4) - 0.055));
}

fr_colour fr_colour_at(fr_colour_map map, double share)
{
    const double position = fmin(1, fmax(0, share)) * (STOPS - 1);
    double lightness = 0, a = 0, b = 0;
    for (int i = 0; i < STOPS; i++) {
        const double weight = fmax(0, 1 - fabs(position - i)), *stop = stops[map][i];
        lightness += weight * stop[0];
        a += weight * stop[1] * cos(stop[2] * M_PI / 180);
        b += weight * stop[1] * sin(stop[2] * M_PI / 180);
    }

    const double l = pow(lightness + 0.39634 * a + 0.21580 * b, 3), m = pow(lightness - 0.10556 * a - 0.06385 * b, 3);
    const double s = pow(lightness - 0.08948 * a - 1.29149 * b, 3);
    return FR_RGB(encode(4.07674 * l - 3.30771 * m + 0.23097 * s), encode(-1.26844 * l + 2.60976 * m - 0.34132 * s),
                  encode(-0.00420 * l - 0.70342 * m + 1.70762 * s));
}
