/* The stress of a Newtonian fluid. */
#ifndef FR_MODELS_FLUID_VISCOUS_H
#define FR_MODELS_FLUID_VISCOUS_H

#include "physics/vector.h"

/* The viscous stress on a face. `gradient` has FR_DIM values for each component of the velocity. */
FR_POINTWISE void fr_traction(fr_lane viscosity, const fr_lane *gradient, const fr_lane n[FR_DIM], fr_lane traction[3])
{
    FR_EACH(i, 3)
        traction[i] = viscosity * fr_along(n, gradient + i * FR_DIM);
    FR_EACH(d, FR_DIM) {
        FR_EACH(i, FR_DIM)
            traction[i] += viscosity * (gradient[d * FR_DIM + i] * n[d] - 2.0 / 3 * gradient[d * FR_DIM + d] * n[i]);
    }
}

#endif
