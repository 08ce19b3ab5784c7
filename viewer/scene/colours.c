#include "scene/colours.h"

#include <assert.h>
#include <math.h>

const fr_inks fr_looks[FR_LOOKS] = {
    [FR_STAGE] = {.ground = FR_RGB(0, 0, 0),
                  .plot_ground = FR_RGB(17, 19, 26),
                  .panel = FR_RGB(20, 23, 30),
                  .control = FR_RGB(44, 51, 66),
                  .hovered = FR_RGB(69, 84, 112),
                  .accent = FR_RGB(51, 115, 199),
                  .text = FR_RGB(228, 231, 238),
                  .dim = FR_RGB(146, 153, 168),
                  .faint = FR_RGB(62, 68, 82),
                  .warning = FR_RGB(255, 190, 92),
                  .alarm = FR_RGB(255, 40, 40),
                  .curves = {FR_RGB(102, 178, 255), FR_RGB(255, 159, 67), FR_RGB(98, 214, 150), FR_RGB(236, 128, 205)},
                  .old_curve = FR_RGB(120, 120, 120),
                  .sides = {FR_RGB(255, 206, 84), FR_RGB(255, 98, 186)},
                  .separatrix = FR_RGB(255, 255, 255),
                  .contour = FR_RGB(215, 220, 235),
                  .halo = FR_RGB(0, 0, 0),
                  .streak = FR_RGB(235, 255, 250),
                  .ropes = {FR_RGB(255, 196, 40), FR_RGB(255, 84, 170), FR_RGB(90, 230, 160), FR_RGB(170, 140, 255)},
                  .signed_map = FR_AURORA,
                  .unsigned_map = FR_EMBER},
    [FR_PRINT] = {.ground = FR_RGB(255, 255, 255),
                  .plot_ground = FR_RGB(244, 245, 248),
                  .panel = FR_RGB(235, 237, 242),
                  .control = FR_RGB(210, 215, 226),
                  .hovered = FR_RGB(190, 199, 218),
                  .accent = FR_RGB(140, 182, 240),
                  .text = FR_RGB(16, 18, 24),
                  .dim = FR_RGB(70, 76, 90),
                  .faint = FR_RGB(176, 181, 192),
                  .warning = FR_RGB(176, 88, 0),
                  .alarm = FR_RGB(255, 40, 40),
                  .curves = {FR_RGB(20, 100, 200), FR_RGB(222, 110, 10), FR_RGB(16, 140, 80), FR_RGB(180, 50, 150)},
                  .old_curve = FR_RGB(160, 160, 160),
                  .sides = {FR_RGB(10, 96, 56), FR_RGB(118, 26, 138)},
                  .separatrix = FR_RGB(0, 0, 0),
                  .contour = FR_RGB(30, 34, 44),
                  .halo = FR_RGB(255, 255, 255),
                  .streak = FR_RGB(24, 28, 36),
                  .ropes = {FR_RGB(240, 170, 20), FR_RGB(190, 50, 150), FR_RGB(30, 160, 100), FR_RGB(110, 90, 220)},
                  .signed_map = FR_BALANCE,
                  .unsigned_map = FR_MEADOW}};

enum { STOPS = 7 };

/* Lightness, chroma and hue in degrees, in Bjorn Ottosson's Oklab space. */
static const double stops[FR_COLOUR_MAPS][STOPS][3] = {
    [FR_AURORA] = {{0.95, 0.06, 195},
                   {0.72, 0.15, 235},
                   {0.45, 0.17, 262},
                   {0.10, 0.01, 280},
                   {0.45, 0.16, 25},
                   {0.72, 0.17, 55},
                   {0.95, 0.09, 98}},
    [FR_BALANCE] = {{0.33, 0.12, 262},
                    {0.54, 0.14, 250},
                    {0.76, 0.10, 235},
                    {0.97, 0, 0},
                    {0.76, 0.12, 55},
                    {0.54, 0.18, 30},
                    {0.33, 0.12, 15}},
    [FR_EMBER] = {{0.10, 0.02, 290},
                  {0.27, 0.13, 295},
                  {0.42, 0.17, 328},
                  {0.56, 0.19, 8},
                  {0.70, 0.18, 45},
                  {0.84, 0.16, 82},
                  {0.98, 0.08, 105}},
    [FR_MEADOW] = {{0.22, 0.09, 295},
                   {0.34, 0.13, 280},
                   {0.46, 0.11, 245},
                   {0.58, 0.10, 200},
                   {0.70, 0.14, 160},
                   {0.82, 0.18, 130},
                   {0.94, 0.16, 103}},
    [FR_ICE] = {{0.10, 0.02, 280},
                {0.25, 0.10, 272},
                {0.40, 0.15, 264},
                {0.55, 0.15, 250},
                {0.70, 0.13, 230},
                {0.85, 0.10, 205},
                {0.99, 0.01, 195}},
    [FR_GREY] = {{0.10}, {0.25}, {0.40}, {0.55}, {0.70}, {0.85}, {1}},
};

static unsigned encode(double linear)
{
    const double light = fmin(1, fmax(0, linear));
    return (unsigned)lround(255 * (light < 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1 / 2.4) - 0.055));
}

fr_colour fr_colour_at(fr_colour_map map, double share)
{
    assert(map != FR_AUTO_MAP);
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
