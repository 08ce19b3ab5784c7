/* The kernels of one build, for a back end to compile: FR_BUILT_KERNELS lists them. FR_DIM and FR_FOR_GAS choose it. */
#ifndef FR_KERNELS_ALL_H
#define FR_KERNELS_ALL_H

#include "kernels/list.h"
#include "kernels/reduce.h"

/* They have the sequels, which any build may need. */
#include "kernels/krylov.h"
#include "kernels/mixing.h"
#include "kernels/sample.h"

#ifdef FR_FOR_GAS
#include "models/gas/kernels/derive.h"
#include "models/gas/kernels/galerkin.h"
#include "models/gas/kernels/images.h"
#include "models/gas/kernels/jacobian.h"
#include "models/gas/kernels/update.h"
#include "models/gas/kernels/walls.h"
#else
#include "kernels/halo.h"
#include "kernels/reorder.h"
#include "kernels/roofline.h"
#include "models/plasma/kernels/collide.h"
#include "models/plasma/kernels/derive.h"
#include "models/plasma/kernels/galerkin.h"
#include "models/plasma/kernels/jacobian.h"
#include "models/plasma/kernels/ledger.h"
#include "models/plasma/kernels/ohm.h"
#include "models/plasma/kernels/plan.h"
#include "models/plasma/kernels/potential.h"
#include "models/plasma/kernels/sponge.h"
#include "models/plasma/kernels/stiffness.h"
#endif

/* They need what the model's files define. */
#include "kernels/assemble.h"
#include "kernels/factors.h"
#include "kernels/images.h"

/* clang-format off */
#if defined(FR_FOR_GAS) && FR_DIM == 3
#define FR_BUILT_KERNELS(...) FR_SPATIAL_KERNELS(__VA_ARGS__) FR_GAS_SPATIAL_KERNELS(__VA_ARGS__)
#elif defined(FR_FOR_GAS)
#define FR_BUILT_KERNELS(...) \
    FR_SPATIAL_KERNELS(__VA_ARGS__) FR_GAS_SPATIAL_KERNELS(__VA_ARGS__) \
    FR_MODEL_KERNELS(__VA_ARGS__) FR_GAS_KERNELS(__VA_ARGS__)
#elif FR_DIM == 3
#define FR_BUILT_KERNELS(...) FR_SPATIAL_KERNELS(__VA_ARGS__) FR_PLASMA_SPATIAL_KERNELS(__VA_ARGS__)
#else
#define FR_BUILT_KERNELS(...) \
    FR_SPATIAL_KERNELS(__VA_ARGS__) FR_PLASMA_SPATIAL_KERNELS(__VA_ARGS__) \
    FR_MODEL_KERNELS(__VA_ARGS__) FR_PLASMA_KERNELS(__VA_ARGS__) FR_COMMON_KERNELS(__VA_ARGS__)
#endif
/* clang-format on */

#endif
