/* Inner products, and Anderson's choice of the next move. It runs in the back end so that an iteration needs no
 * round trip to the host. */
#ifndef FR_KERNELS_MIXING_H
#define FR_KERNELS_MIXING_H

#include "kernels/access.h"

FR_POINTWISE void fr_kernel_dots(const fr_dots_args *a, int cell, fr_lane *sum)
{
    const fr_lane once = fr_once(&a->grid, cell, fr_splat(1));
    for (int v = 0; v < a->vars; v++) {
        const fr_lane weighted = a->weight[v] * once * fr_get_float(a->vector, cell, a->vars, v);
        FR_EACH(j, FR_DOTS)
            if (j < a->count)
                sum[j] += weighted * fr_get_float(a->others.data + (size_t)j * a->others.stride, cell, a->vars, v);
    }
}

/* Minimises |f_0 - sum share[i] (f_0 - f_(i+1))|, where f_i is the correction i iterations old. Differences that the
 * newer ones nearly span are dropped. */
FR_POINTWISE void fr_mixing_shares(const fr_mixing *m, int iteration, double share[FR_MIX_DEPTH])
{
    const int newest = iteration % FR_DOTS;
    double matrix[FR_MIX_DEPTH][FR_MIX_DEPTH], length2[FR_MIX_DEPTH], inverse[FR_MIX_DEPTH];
    FR_EACH(i, FR_MIX_DEPTH) {
        const int older = (newest + FR_MIX_DEPTH - i) % FR_DOTS;
        share[i] = i < iteration ? m->gram[newest][newest] - m->gram[newest][older] : 0;
        FR_EACH(j, FR_MIX_DEPTH) {
            const int other = (newest + FR_MIX_DEPTH - j) % FR_DOTS;
            const bool known = i < iteration && j < iteration;
            matrix[i][j] = known ? share[i] - m->gram[newest][other] + m->gram[older][other] : 0;
        }
        length2[i] = matrix[i][i];
    }
    FR_EACH(i, FR_MIX_DEPTH) {
        inverse[i] = matrix[i][i] > 1e-8 * length2[i] && length2[i] > 0 ? 1 / matrix[i][i] : 0;
        FR_EACH(row, FR_MIX_DEPTH) {
            const double factor = row == i ? 0 : matrix[row][i] * inverse[i];
            FR_EACH(j, FR_MIX_DEPTH)
                matrix[row][j] -= factor * matrix[i][j];
            share[row] -= factor * share[i];
        }
    }
    FR_EACH(i, FR_MIX_DEPTH)
        share[i] *= inverse[i];
}

FR_POINTWISE void fr_kernel_mix(const fr_mix_args *a, int item)
{
    fr_mixing *m = a->mixing + item;
    const int newest = a->iteration % FR_DOTS;
    FR_EACH(j, FR_DOTS)
        m->gram[newest][j] = m->gram[j][newest] = m->dots[j];
    m->progress.size2 = m->dots[newest];
    double share[FR_MIX_DEPTH], behind = 0;
    fr_mixing_shares(m, a->iteration, share);
    /* An older iterate is the present one less the moves since, so a move counts for every iterate before it. */
    FR_EACH(back, FR_MIX_DEPTH) {
        const int i = FR_MIX_DEPTH - 1 - back;
        behind += share[i];
        m->coefficient[(newest + FR_MIX_DEPTH - i) % FR_DOTS] = share[i];
        m->coefficient[FR_DOTS + (a->iteration + back) % FR_MIX_DEPTH] = -behind;
    }
    m->coefficient[newest] = 1 - behind;
}

#endif
