/* What a gas adds to its boundaries and to its space. */
#ifndef FR_MODELS_GAS_SPACE_H
#define FR_MODELS_GAS_SPACE_H

#include "models/gas/gas.h"
#include "models/gas/kernels/list.h"
#include "space/space.h"

FR_GAS_SPATIAL_KERNELS(FR_LAUNCHER, FR_LAUNCHER, FR_REDUCER)

/* What lies in fr_boundaries.own. */
typedef struct {
    bool loaded[FR_MAX_PATCHES]; /* its force counts in the coefficients */
} fr_gas_boundaries;
FR_FITS(fr_gas_boundaries, fr_boundaries, own);

/* What fr_space.own points to. */
typedef struct {
    const double *nearness; /* see fr_gas_args */
    const double *counted;  /* see fr_loads_args */
} fr_gas_space;

static inline fr_gas_space *fr_gas_space_of(const fr_space *space)
{
    return space->own;
}

static inline const fr_gas_boundaries *fr_gas_boundaries_of(const fr_boundaries *boundaries)
{
    return (const void *)&boundaries->own;
}

#endif
