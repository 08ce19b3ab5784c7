/* Inner products, and Anderson's choice of the next move. It runs in the back end so that an iteration needs no
 * round trip to the host. */
#ifndef FR_KERNELS_MIXING_H
#define FR_KERNELS_MIXING_H

#include "kernels/access.h"
#include "kernels/verdict.h"

FR_POINTWISE void fr_add_dots(const fr_dots_args *a, int cell, int count, fr_lane *sum)
{
    const fr_lane of_cell = fr_norm_weight(&a->grid, cell);
    for (int v = 0; v < a->vars; v++) {
        const fr_lane weighted = a->weight[v] * of_cell * fr_get_float(a->vector, cell, a->vars, v);
        FR_EACH(j, FR_DOTS)
            if (j < count)
                sum[j] += weighted * fr_get_float(a->others.data + (size_t)j * a->others.stride, cell, a->vars, v);
    }
}

FR_POINTWISE void fr_kernel_dots(const fr_dots_args *a, int cell, fr_lane *sum)
{
    fr_add_dots(a, cell, a->count, sum);
}

/* With the slots of the ring that are filled. */
FR_POINTWISE void fr_kernel_mix_dots(const fr_mix_dots_args *a, int cell, fr_lane *sum)
{
    fr_add_dots(&a->dots, cell, 1 + a->mixing->state.mixed, sum);
}

/* Minimises |f_0 - sum share[i] (f_0 - f_(i+1))|, where f_i is the correction i iterations old. Differences that the
 * newer ones nearly span are dropped. */
FR_POINTWISE void fr_mixing_shares(double gram[FR_DOTS][FR_DOTS], int mixed, double share[FR_MIX_DEPTH])
{
    double matrix[FR_MIX_DEPTH][FR_MIX_DEPTH], length2[FR_MIX_DEPTH], inverse[FR_MIX_DEPTH];
    FR_EACH(i, FR_MIX_DEPTH) {
        share[i] = i < mixed ? gram[0][0] - gram[0][i + 1] : 0;
        FR_EACH(j, FR_MIX_DEPTH)
            matrix[i][j] = i < mixed && j < mixed ? share[i] - gram[0][j + 1] + gram[i + 1][j + 1] : 0;
        length2[i] = matrix[i][i];
    }

    /* Gauss-Jordan elimination of the normal equations. */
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

/* The slot of the rings that was filled so many iterations ago. */
FR_POINTWISE int fr_slot_of_age(int mixed, int age)
{
    return (mixed + FR_MIX_DEPTH - age) % FR_MIX_DEPTH;
}

FR_POINTWISE void fr_kernel_mix(const fr_mix_args *a, int item)
{
    fr_mixing *m = a->mixing + item;
    const int mixed = m->state.mixed;
    double gram[FR_DOTS][FR_DOTS];
    gram[0][0] = m->dots[0];
    FR_EACH(i, FR_MIX_DEPTH) {
        gram[0][i + 1] = gram[i + 1][0] = m->dots[1 + fr_slot_of_age(mixed, i + 1)];
        FR_EACH(j, FR_MIX_DEPTH)
            gram[i + 1][j + 1] = m->gram[i][j];
    }
    FR_EACH(i, FR_MIX_DEPTH)
        FR_EACH(j, FR_MIX_DEPTH)
            m->gram[i][j] = gram[i][j];
    m->progress.size2 = gram[0][0];
    m->ring_index = fr_slot_of_age(mixed, 0);

    /* An older iterate is the present one less the moves since, so a move counts for every iterate before it. */
    double share[FR_MIX_DEPTH], behind = 0;
    fr_mixing_shares(gram, mixed, share);
    FR_EACH(back, FR_MIX_DEPTH) {
        const int age = FR_MIX_DEPTH - back, ring_index = fr_slot_of_age(mixed, age);
        behind += share[age - 1];
        m->coefficient[1 + ring_index] = share[age - 1];
        m->coefficient[1 + FR_MIX_DEPTH + ring_index] = -behind;
    }
    m->coefficient[0] = 1 - behind;
}

/* Ends an iteration. The host is needed for a verdict, for a change of the limiter, and now and then for a pause. */
FR_POINTWISE void fr_kernel_judge(const fr_mix_args *a, int item)
{
    enum { ITERATIONS_UNATTENDED = 32 };
    fr_mixing *m = a->mixing + item;
    fr_course course = m->state.course;
    const int limiter_mode = course.limiter_mode;
    fr_judge(&course, &m->progress);

    const bool begins_to_freeze = course.limiter_mode == FR_LIMITER_RECORD; /* which changes the equations */
    m->state.mixed = begins_to_freeze ? 0 : m->state.mixed + 1;
    m->state.goes_on = course.verdict == FR_GO_ON && course.limiter_mode == limiter_mode &&
                       course.iterations % ITERATIONS_UNATTENDED != 0;
    m->state.course = course;
}

#endif
