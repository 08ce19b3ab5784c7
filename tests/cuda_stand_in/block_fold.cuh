/* The host's substitute for gpu/libraries/block_fold.cuh. */
#include "kernels/fold.h"

static void fr_block_fold(bool is_sum, double value, double *out)
{
    stand_in::fold_in_block(value, out, [is_sum](double a, double b) { return fr_fold(is_sum, a, b); });
}
