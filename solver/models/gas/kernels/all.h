/* A gas's builds: see kernels/build.h. */
#ifndef FR_MODELS_GAS_KERNELS_ALL_H
#define FR_MODELS_GAS_KERNELS_ALL_H

#include "kernels/mixing.h"
#include "models/gas/kernels/derive.h"
#include "models/gas/kernels/galerkin.h"
#include "models/gas/kernels/images.h"
#include "models/gas/kernels/jacobian.h"
#include "models/gas/kernels/list.h"
#include "models/gas/kernels/update.h"
#include "models/gas/kernels/walls.h"

/* They need what jacobian.h defines. */
#include "kernels/assemble.h"
#include "kernels/factors.h"

/* clang-format off */
#define FR_BUILT_FLAT_KERNELS(...) FR_FLAT_KERNELS(__VA_ARGS__) FR_STEADY_KERNELS(__VA_ARGS__)
#define FR_BUILT_SPATIAL_KERNELS(...) \
    FR_SPATIAL_KERNELS(__VA_ARGS__) FR_SLOPE_BLOCK_KERNELS(__VA_ARGS__) FR_GAS_SPATIAL_KERNELS(__VA_ARGS__)
#define FR_BUILT_SEQUELS FR_MODEL_SEQUELS
#define FR_BUILT_ROOMS(ROOM)
#define FR_REGISTER_HUNGRY "advance", "dg_cells", "fluxes", "images", "matrix_factor", "predict", "reduce_state", "slopes"
/* clang-format on */

#endif
