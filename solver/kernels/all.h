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
#include "kernels/gas/derive.h"
#include "kernels/gas/galerkin.h"
#include "kernels/gas/images.h"
#include "kernels/gas/jacobian.h"
#include "kernels/gas/update.h"
#include "kernels/gas/walls.h"
#else
#include "kernels/halo.h"
#include "kernels/plasma/collide.h"
#include "kernels/plasma/derive.h"
#include "kernels/plasma/galerkin.h"
#include "kernels/plasma/jacobian.h"
#include "kernels/plasma/ledger.h"
#include "kernels/plasma/ohm.h"
#include "kernels/plasma/plan.h"
#include "kernels/plasma/potential.h"
#include "kernels/plasma/sponge.h"
#include "kernels/plasma/stiffness.h"
#include "kernels/reorder.h"
#include "kernels/roofline.h"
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
