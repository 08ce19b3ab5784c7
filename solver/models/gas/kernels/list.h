/* A gas's own kernels: see kernels/list.h. */
#ifndef FR_MODELS_GAS_KERNELS_LIST_H
#define FR_MODELS_GAS_KERNELS_LIST_H

#include "kernels/list.h"
#include "models/gas/kernels/arguments.h"

#define FR_GAS_SPATIAL_KERNELS(LANES, ITEMS, REDUCTION)                                                                \
    REDUCTION(loads, fr_loads_args, FR_LOADS, 0)                                                                       \
    LANES(walls, fr_wall_args)                                                                                         \
    LANES(derive, fr_gas_derive_args)
FR_NUMBER_KERNELS(FR_GAS_SPATIAL_KERNELS, gas, true);
FR_STARTS_WITH_GRID(fr_loads_args, space.grid);
FR_STARTS_WITH_GRID(fr_wall_args, space.grid);
FR_STARTS_WITH_GRID(fr_gas_derive_args, space.grid);

#endif
