/* The state beyond a boundary: ghost = given + parity (inner - given), in place, with each part of a vector even (1),
 * odd (-1) or dropped (0). `given` is the inflow state, or the fields on a wall; otherwise zero. */
#ifndef FR_MODELS_PLASMA_PHYSICS_BOUNDARY_H
#define FR_MODELS_PLASMA_PHYSICS_BOUNDARY_H

#include "physics/constants.h"
#include "physics/vector.h"

/* A conductor and a mirror treat the fields oppositely. The others let no potential back in. */
FR_POINTWISE void fr_field_parity(int kind, const fr_lane n[FR_DIM], fr_lane w[FR_FIELD_VARS])
{
    const double wall = (kind == FR_WALL || kind == FR_ABSORBING) - (kind == FR_MIRROR);
    const double open = kind == FR_OUTFLOW || kind == FR_OPEN;
    fr_reflect(n, open - wall, open + wall, w + FR_B);
    fr_reflect(n, open + wall, open - wall, w + FR_E);
    w[FR_PSI] *= wall;
    w[FR_PHI] *= -wall;
}

FR_POINTWISE void fr_fluid_parity(int kind, const fr_lane n[FR_DIM], fr_lane w[FR_FLUID_VARS])
{
    const double kept = kind != FR_INFLOW;
    fr_reflect(n, kind == FR_WALL || kind == FR_MIRROR ? -1 : kept, kept, w + FR_U);
    w[FR_RHO] *= kept;
    w[FR_T] *= kept;
}

/* `count` tells the field group from a fluid. */
FR_POINTWISE void fr_parity(int kind, const fr_lane n[FR_DIM], int count, fr_lane *w)
{
    if (count == FR_FIELD_VARS)
        fr_field_parity(kind, n, w);
    else
        fr_fluid_parity(kind, n, w);
}

FR_POINTWISE void fr_ghost_state(int kind, const fr_lane n[FR_DIM], const fr_lane *given, int count, fr_lane *w)
{
    const bool applies = count == FR_FIELD_VARS || kind == FR_INFLOW; /* only diffusion feels a wall's u and T */
    FR_EACH(v, count)
        w[v] -= applies ? given[v] : fr_splat(0);
    fr_parity(kind, n, count, w);
    FR_EACH(v, count)
        w[v] += applies ? given[v] : fr_splat(0);
}

#endif
