/* The build of the kernels that know no model: see build.h. */
#ifndef FR_KERNELS_COMMON_H
#define FR_KERNELS_COMMON_H

#include "kernels/halo.h"
#include "kernels/krylov.h"
#include "kernels/laplace.h"
#include "kernels/mixing.h"
#include "kernels/move.h"
#include "kernels/reorder.h"
#include "kernels/roofline.h"
#include "kernels/sample.h"
#include "kernels/stage.h"
#include "kernels/weigh.h"

#define FR_BUILT_FLAT_KERNELS FR_COMMON_KERNELS
#define FR_BUILT_SPATIAL_KERNELS(...)
#define FR_BUILT_SEQUELS FR_COMMON_SEQUELS
#define FR_BUILT_ROOMS(ROOM)
#define FR_REGISTER_HUNGRY "advance", "predict"

#endif
