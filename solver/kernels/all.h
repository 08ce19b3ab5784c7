/* The bodies of FR_KERNELS, for a back end to compile. */
#ifndef FR_KERNELS_ALL_H
#define FR_KERNELS_ALL_H

#include "kernels/collide.h"
#include "kernels/derive.h"
#include "kernels/fold.h"
#include "kernels/halo.h"
#include "kernels/jacobian.h"
#include "kernels/krylov.h"
#include "kernels/matrix.h"
#include "kernels/mixing.h"
#include "kernels/ohm.h"
#include "kernels/potential.h"
#include "kernels/relax.h"
#include "kernels/residual.h"
#include "kernels/timing.h"

#endif
