/* The matrix of a stage, I + t dR/dU. Faces and cells have stored their own derivatives, and each row gathers what
 * belongs to it, so no two threads write one value. A model's jacobian.h comes first, and defines:
 *
 *   FR_LARGEST_BLOCK, the most unknowns of a cell;
 *   FR_WITH_SIZE, which calls a body with the block's size, as a constant for the sizes that matter;
 *   FR_UNKNOWNS, a loop over so many unknowns;
 *   fr_add_flux_column and fr_take_source_column, which fetch the derivatives that it has stored. */
#ifndef FR_KERNELS_ASSEMBLE_H
#define FR_KERNELS_ASSEMBLE_H

#include "kernels/rows.h"

FR_POINTWISE void fr_assemble_row(const fr_jacobian_args *a, int item, int size)
{
    const fr_matrix *m = &a->matrix;
    const fr_row_share own = fr_share_of(item, size);
    const int span = FR_SPAN(size);
    const int diagonal = fr_slot(m, own.row, FR_DIAGONAL), end = fr_slot(m, own.row, FR_ROW_SECTIONS);

    fr_lane t = fr_splat(1);
    if (a->stage.local)
        fr_gather(a->stage.space.unit_step, a->cell_of_row + own.row, 1, 0, 1, &t);
    t *= a->t;

    for (int entry = fr_slot(m, own.row, FR_LOWER); entry < end; entry += FR_LANES) {
        fr_narrow *block = fr_block_at(m->values, entry, size);
        FR_IN_TURN(column, size) {
            fr_lane sum[FR_SPAN(FR_LARGEST_BLOCK)];
            FR_UNKNOWNS(v, span)
                sum[v] = fr_splat(0);
            FR_LISTED(term, a->term_start, entry) {
                const fr_lane gain = *(const fr_lane *)(a->term_gain + term);
                fr_add_flux_column(a, a->cell_of_row + own.row, a->term_slot + term, gain, column, own.first, size,
                                   sum);
            }
            if (entry == diagonal)
                fr_take_source_column(a, a->cell_of_row + own.row, column, own.first, size, sum);
            FR_UNKNOWNS(v, span) {
                const int unknown = own.first + v;
                const double identity = entry == diagonal && unknown == column;
                block[column * size + unknown] =
                    fr_to_narrow(identity + a->scale[column] * a->per_scale[unknown] * t * sum[v]);
            }
        }
    }
}

FR_POINTWISE void fr_kernel_matrix_assemble(const fr_jacobian_args *a, int item)
{
    FR_WITH_SIZE(fr_assemble_row, a, item);
}

#endif
