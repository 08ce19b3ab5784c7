/* When a nonlinear solve stops. Newton's method asks on the host, and Anderson's in the back end. */
#ifndef FR_KERNELS_VERDICT_H
#define FR_KERNELS_VERDICT_H

#include "kernels/arguments.h"
#include "physics/lane.h"

FR_POINTWISE fr_verdict fr_verdict_on(const fr_course *course, double size, bool held)
{
    const double noise = 1e-14; /* corrections of this size, relative to the typical sizes, are rounding */
    const double goal = isnan(course->tolerance) ? course->reduction * course->first : course->tolerance;
    if (!isfinite(size))
        return FR_NOT_FINITE;
    const bool has_slowed = 3 * course->since_best >= course->patience || course->iterations >= course->max_iterations;
    const double wish = isnan(course->tolerance) && !has_slowed ? course->wish * course->first : goal;
    if (size <= fmax(fmin(goal, wish), noise) && !held)
        return FR_CONVERGED;
    if (course->since_best >= course->patience || course->iterations >= course->max_iterations ||
        size > 1e3 * course->first)
        return held ? FR_NOT_POSITIVE : FR_STALLED;
    return FR_GO_ON;
}

/* Counts an iteration and sets the verdict. On the way to a stall it may freeze the limiter, which is not
 * differentiable and can keep the iteration in a cycle. */
FR_POINTWISE void fr_judge(fr_course *course, const fr_progress *progress)
{
    const double size = sqrt(progress->size2);
    if (course->iterations++ == 0)
        course->first = course->best = size;
    else
        course->since_best++;
    if (size < course->best / 2) {
        course->best = size;
        course->since_best = 0;
    }

    if (progress->held > 0)
        course->fault = progress->held;
    course->verdict = fr_verdict_on(course, size, progress->held > 0);

    if (course->limiter_mode == FR_LIMITER_RECORD) {
        course->limiter_mode = FR_LIMITER_FROZEN;
    } else if (course->limiter_mode == FR_LIMITER_FRESH && course->may_freeze &&
               3 * course->since_best >= course->patience) {
        course->limiter_mode = FR_LIMITER_RECORD;
        course->since_best = 0;
    }
}

#endif
