/* Moves a fluid's state and keeps it positive. */
#ifndef FR_MODELS_FLUID_MOVE_H
#define FR_MODELS_FLUID_MOVE_H

#include "models/fluid/euler.h"

/* Gives q + move, halving the move where density or temperature would lose nine tenths. `w` has the primitive variables
 * of q. Returns 1 where the move was cut, and leaves in `move` what was added. */
FR_POINTWISE fr_lane fr_move_safely(const fr_species *species, const fr_lane q[FR_FLUID_VARS],
                                    const fr_lane w[FR_FLUID_VARS], fr_lane move[FR_FLUID_VARS],
                                    fr_lane new_q[FR_FLUID_VARS], fr_lane new_w[FR_FLUID_VARS])
{
    enum { HALVINGS = 6 };
    fr_lane cut = fr_splat(0);
    for (int tries = 0;; tries++) {
        FR_EACH(v, FR_FLUID_VARS)
            new_q[v] = q[v] + move[v];
        fr_fluid_primitive(species, new_q, new_w);
        const fr_mask good = fr_both(fr_less(0.1 * w[FR_RHO], new_w[FR_RHO]), fr_less(0.1 * w[FR_T], new_w[FR_T]));
        if (fr_all(good) || tries > HALVINGS)
            return cut;
        cut = fr_select(good, cut, fr_splat(1));
        FR_EACH(v, FR_FLUID_VARS)
            move[v] = fr_select(good, move[v], tries < HALVINGS ? 0.5 * move[v] : fr_splat(0));
    }
}

#endif
