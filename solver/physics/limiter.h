/* Slope limiters. Each falls as the step from centre to face grows, so of all a cell's faces only the one with the
 * largest rise and the one with the largest fall can bind. Quotients are compared first and divided once. */
#ifndef FR_PHYSICS_LIMITER_H
#define FR_PHYSICS_LIMITER_H

#include "physics/constants.h"
#include "physics/lane.h"

typedef struct {
    fr_lane rise, fall;             /* the largest unlimited steps to a face, both >= 0 */
    fr_lane room_above, room_below; /* to the stencil's extremes, both >= 0 */
} fr_slope_bounds;

typedef struct {
    fr_lane top, bottom;
} fr_quotient;

FR_POINTWISE fr_quotient fr_lower(fr_quotient old, fr_lane top, fr_lane bottom)
{
    const fr_mask lower = fr_less(top * old.bottom, old.top * bottom);
    const fr_quotient result = {fr_select(lower, top, old.top), fr_select(lower, bottom, old.bottom)};
    return result;
}

FR_POINTWISE fr_quotient fr_venkatakrishnan(fr_quotient old, fr_lane room, fr_lane step, fr_lane threshold2)
{
    const fr_lane shared = room * (room + step) + threshold2;
    return fr_lower(old, shared + room * step, shared + 2.0 * step * step);
}

/* The factor on a gradient. If `keep_positive`, every face keeps a tenth of the cell's value. */
FR_POINTWISE fr_lane fr_limiter(int kind, const fr_slope_bounds *b, fr_lane threshold2, bool keep_positive,
                                fr_lane value)
{
    fr_quotient limiter_factor = {fr_splat(1), fr_splat(1)};
    if (kind == FR_LIMITER_VENKAT) {
        limiter_factor = fr_venkatakrishnan(limiter_factor, b->room_above, b->rise, threshold2);
        limiter_factor = fr_venkatakrishnan(limiter_factor, b->room_below, b->fall, threshold2);
    } else if (kind == FR_LIMITER_BARTH) {
        limiter_factor = fr_lower(fr_lower(limiter_factor, b->room_above, b->rise), b->room_below, b->fall);
    }
    if (keep_positive)
        limiter_factor = fr_lower(limiter_factor, 0.9 * value, b->fall);
    return limiter_factor.top / limiter_factor.bottom;
}

#endif
