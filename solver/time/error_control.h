/* The step that time.tolerance allows.
 *
 * The tolerance is a share of the amplitude of what happens, so that a small seed is followed as well as a large
 * wave. That amplitude is the most that the state has changed over its own time scale, and at most its typical size. */
#ifndef FR_TIME_ERROR_CONTROL_H
#define FR_TIME_ERROR_CONTROL_H

#include "time/stepper.h"

enum { FR_MAX_STEP_GROWTH = 2 }; /* BDF2 is zero-stable up to 1 + sqrt 2 */

/* Of a step that has been solved. All is zero where the error is not controlled. */
typedef struct {
    double next_dt, amplitude;
    bool rejects; /* the step is to be taken again, with next_dt */
    bool is_held; /* it is far too long, but time.min_dt allows none shorter */
} fr_error_estimate;

/* The next step under error control. `asked` is what time.cfl or time.dt would give. */
double fr_controlled_dt(const fr_stepper *stepper, double asked);
/* Collective. The step's answer is in the iterate. */
FR_MUST_CHECK fr_status fr_estimate_error(fr_stepper *stepper, const fr_pace *pace, double dt,
                                          fr_error_estimate *estimate, fr_error *err);
/* Enters an accepted step's in the clock. */
void fr_error_estimate_keep(fr_stepper *stepper, const fr_error_estimate *estimate);

#endif
