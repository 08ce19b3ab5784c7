#include "scene/contours.h"

#include <math.h>

typedef struct {
    double at[4][2], values[4]; /* anticlockwise */
} square;

/* A contour comes in where the function falls along the way round, and leaves where it next rises. */
static void cross_square(const square *s, double level, fr_segment_taker *take, void *context)
{
    double crossings[4][2];
    bool falls[4];
    int count = 0;
    for (int k = 0; k < 4; k++) {
        const int next = (k + 1) % 4;
        if ((s->values[k] < level) == (s->values[next] < level))
            continue;
        const double along = (level - s->values[k]) / (s->values[next] - s->values[k]);
        for (int d = 0; d < 2; d++)
            crossings[count][d] = s->at[k][d] + along * (s->at[next][d] - s->at[k][d]);
        falls[count++] = s->values[next] < level;
    }

    for (int k = 0; k < count; k++)
        if (falls[k])
            take(context, crossings[k], crossings[(k + 1) % count]);
}

/* Returns false if a corner is outside the mesh. */
static bool take_square(const fr_texels *texels, int i, int j, int stride, square *s)
{
    for (int k = 0; k < 4; k++) {
        const int x = (int)fmin(texels->grid.width - 1, i + stride * (k == 1 || k == 2));
        const int y = (int)fmin(texels->grid.height - 1, j + stride * (k >= 2));
        const fr_channels texel = texels->values[y * texels->grid.width + x];
        if (texel[FR_TEXEL_COVER] == 0)
            return false;
        s->at[k][0] = x + 0.5;
        s->at[k][1] = y + 0.5;
        s->values[k] = texel[FR_TEXEL_LINES];
    }
    return true;
}

void fr_contours_trace(const fr_texels *texels, int stride, double level, fr_segment_taker *take, void *context)
{
    enum { MOST_IN_A_SQUARE = 3 }; /* more would only blacken it */
    for (int j = 0; j + 1 < texels->grid.height; j += stride)
        for (int i = 0; i + 1 < texels->grid.width; i += stride) {
            square s;
            if (!take_square(texels, i, j, stride, &s))
                continue;
            if (!isnan(level)) {
                cross_square(&s, level, take, context);
                continue;
            }

            const double first = ceil(fmin(fmin(s.values[0], s.values[1]), fmin(s.values[2], s.values[3])));
            const double high = fmax(fmax(s.values[0], s.values[1]), fmax(s.values[2], s.values[3]));
            for (int k = 0; high - first < MOST_IN_A_SQUARE && first + k <= high; k++)
                cross_square(&s, first + k, take, context);
        }
}
