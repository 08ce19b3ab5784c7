/* The function is flooded from below, and then from above. A basin begins at an extremum, and two basins join at a
 * saddle. The depth of the shallower one, its persistence, tells an island from a ripple. */
#include "scene/nulls.h"

#include "base/pool.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

static const double least_depth = 2e-3; /* of the function's range */

enum { DRY = -1 };

typedef struct {
    const fr_flux_grid *grid;
    int margin[2], width, height; /* a periodic function goes on for half a period on either side */
    float *values;
    int *order, count; /* the pixels in the mesh, from the lowest up */
    int *basin;        /* a pixel of the same basin that is nearer to its extremum; that points to itself */
    bool *is_spent;    /* by extremum: its basin has reached a boundary or a deeper one */
    bool *is_ripple;   /* by pixel: two basins join there, of which one is too shallow */
    double threshold;
    fr_nulls *nulls;
} flood;

/* A mean field makes the function grow by a constant from one period to the next. */
static double growth_along(const fr_flux_grid *grid, int axis)
{
    const int length = grid->size[axis], stride = axis ? grid->size[0] : 1, across = axis ? 1 : grid->size[0];
    double sum = 0, count = 0;
    for (int k = 0; k < grid->size[!axis] && length > 2; k++) {
        const float *first = grid->values + (size_t)k * (size_t)across,
                    *last = first + (size_t)(length - 1) * (size_t)stride;
        const double growth = 1.5 * (*last - *first) + 0.5 * (first[stride] - last[-stride]);
        sum += isfinite(growth) ? growth : 0;
        count += isfinite(growth) != 0;
    }
    return count > 0 ? sum / count : 0;
}

static void unroll(flood *f)
{
    const fr_flux_grid *grid = f->grid;
    const double growth[2] = {growth_along(grid, 0), growth_along(grid, 1)};
    for (int j = 0; j < f->height; j++)
        for (int i = 0; i < f->width; i++) {
            int at[2] = {i - f->margin[0], j - f->margin[1]};
            double shift = 0;
            for (int d = 0; d < 2; d++) {
                const int periods = (at[d] >= grid->size[d]) - (at[d] < 0);
                at[d] -= periods * grid->size[d];
                shift += periods * growth[d];
            }
            f->values[j * f->width + i] = grid->values[at[1] * grid->size[0] + at[0]] + (float)shift;
        }
}

static uint32_t sortable_bits(float value)
{
    uint32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits >> 31 ? ~bits : bits | 1U << 31;
}

/* By radix, since it is done for every frame. */
static void sort_pixels(flood *f, int *spare)
{
    for (int pixel = 0; pixel < f->width * f->height; pixel++)
        if (isfinite(f->values[pixel]))
            f->order[f->count++] = pixel;

    for (int shift = 0; shift < 32; shift += 8) {
        const int *from = shift % 16 ? spare : f->order;
        int *to = shift % 16 ? f->order : spare;
        int start[257] = {0};
        for (int i = 0; i < f->count; i++)
            start[(sortable_bits(f->values[from[i]]) >> shift & 255) + 1]++;
        for (int digit = 0; digit < 256; digit++)
            start[digit + 1] += start[digit];
        for (int i = 0; i < f->count; i++)
            to[start[sortable_bits(f->values[from[i]]) >> shift & 255]++] = from[i];
    }
}

static bool is_on_boundary(const flood *f, int pixel)
{
    const int i = pixel % f->width, j = pixel / f->width;
    return i == 0 || j == 0 || i == f->width - 1 || j == f->height - 1 ||
           isnan(f->values[pixel - 1] + f->values[pixel + 1] + f->values[pixel - f->width] +
                 f->values[pixel + f->width]);
}

static void add_null(flood *f, int pixel, bool is_saddle, double depth)
{
    const int i = pixel % f->width - f->margin[0], j = pixel / f->width - f->margin[1];
    if (i < 0 || j < 0 || i >= f->grid->size[0] || j >= f->grid->size[1] || is_on_boundary(f, pixel))
        return;

    fr_nulls *nulls = f->nulls;
    int place = nulls->count < FR_MOST_NULLS ? nulls->count++ : FR_MOST_NULLS;
    for (; place > 0 && nulls->points[place - 1].depth < depth; place--)
        if (place < FR_MOST_NULLS)
            nulls->points[place] = nulls->points[place - 1];
    if (place < FR_MOST_NULLS)
        nulls->points[place] =
            (fr_null){.is_saddle = is_saddle, .at = {i + 0.5, j + 0.5}, .flux = f->values[pixel], .depth = depth};
}

static double depth_at(const flood *f, int extremum, int pixel)
{
    return fabsf(f->values[pixel] - f->values[extremum]);
}

static void spend(flood *f, int extremum, int pixel)
{
    if (!f->is_spent[extremum] && depth_at(f, extremum, pixel) > f->threshold)
        add_null(f, extremum, false, depth_at(f, extremum, pixel));
    f->is_spent[extremum] = true;
}

static int extremum_of(const flood *f, int pixel)
{
    while (f->basin[pixel] != pixel)
        pixel = f->basin[pixel] = f->basin[f->basin[pixel]];
    return pixel;
}

/* Returns the extremum of the basin that the two make. */
static int join(flood *f, int a, int b, int pixel)
{
    const bool a_is_deeper = depth_at(f, a, pixel) >= depth_at(f, b, pixel);
    const int deep = a_is_deeper ? a : b, shallow = a_is_deeper ? b : a;
    const double depth = depth_at(f, shallow, pixel);
    if (depth > f->threshold) {
        add_null(f, pixel, true, depth);
        spend(f, deep, pixel);
    }
    f->is_ripple[pixel] |= depth <= f->threshold;
    if (f->is_spent[shallow])
        spend(f, deep, pixel);
    spend(f, shallow, pixel);
    f->basin[shallow] = deep;
    return deep;
}

/* Squares are cut along one diagonal, so that both floods see the same function. */
static void wet(flood *f, int pixel)
{
    static const int around[][2] = {{1, 0}, {1, 1}, {0, 1}, {-1, 0}, {-1, -1}, {0, -1}};
    const int i = pixel % f->width, j = pixel / f->width;
    int own = pixel;
    for (int k = 0; k < FR_COUNT(around); k++) {
        const int x = i + around[k][0], y = j + around[k][1];
        if (x < 0 || y < 0 || x >= f->width || y >= f->height || f->basin[y * f->width + x] == DRY)
            continue;
        const int other = extremum_of(f, y * f->width + x);
        own = own == pixel || own == other ? other : join(f, own, other, pixel);
    }

    f->basin[pixel] = own;
    if (!f->is_spent[own] && is_on_boundary(f, pixel))
        spend(f, own, pixel);
}

static bool is_near(const fr_null *a, const fr_null *b)
{
    return a->is_saddle == b->is_saddle && hypot(a->at[0] - b->at[0], a->at[1] - b->at[1]) < 2.5;
}

/* Both floods may find a saddle. Along a sheet that has not torn, one finds it deep and the other a mere ripple. */
static void weed(const flood *f)
{
    fr_nulls *nulls = f->nulls;
    int kept = 0;
    for (int i = 0; i < nulls->count; i++) {
        const fr_null *null = &nulls->points[i];
        const int pixel = ((int)null->at[1] + f->margin[1]) * f->width + (int)null->at[0] + f->margin[0];
        bool is_new = !(null->is_saddle && f->is_ripple[pixel]);
        for (int k = 0; k < kept; k++)
            is_new &= !is_near(null, &nulls->points[k]);
        if (is_new)
            nulls->points[kept++] = *null;
    }
    nulls->count = kept;
}

static fr_status find(flood *f, fr_pool *pool, fr_error *err)
{
    const size_t pixels = (size_t)f->width * (size_t)f->height;
    f->values = FR_NEW(pool, float, pixels);
    f->order = FR_NEW(pool, int, pixels);
    f->basin = FR_NEW(pool, int, pixels);
    f->is_spent = FR_NEW(pool, bool, pixels);
    f->is_ripple = FR_NEW(pool, bool, pixels);
    FR_TRY(fr_pool_check(pool, err));

    unroll(f);
    sort_pixels(f, f->basin);
    if (!f->count)
        return FR_OK;
    const float low = f->values[f->order[0]], high = f->values[f->order[f->count - 1]];
    f->threshold = fmax(least_depth * (high - low), 1e-5 * fmaxf(fabsf(low), fabsf(high)));

    for (int from_above = 0; from_above < 2; from_above++) {
        memset(f->basin, DRY, pixels * sizeof *f->basin);
        memset(f->is_spent, 0, pixels * sizeof *f->is_spent);
        for (int i = 0; i < f->count; i++)
            wet(f, f->order[from_above ? f->count - 1 - i : i]);
    }
    weed(f);
    return FR_OK;
}

fr_status fr_nulls_find(const fr_flux_grid *grid, fr_nulls *nulls, fr_error *err)
{
    flood f = {.grid = grid, .nulls = nulls};
    for (int d = 0; d < 2; d++)
        f.margin[d] = grid->is_periodic[d] ? grid->size[d] / 2 : 0;
    f.width = grid->size[0] + 2 * f.margin[0];
    f.height = grid->size[1] + 2 * f.margin[1];
    nulls->count = 0;

    fr_pool pool = {0};
    const fr_status status = find(&f, &pool, err);
    fr_pool_free(&pool);
    return status;
}
