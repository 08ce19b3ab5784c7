/* Where a plasma's kernels find its constants and its groups of variables. */
#ifndef FR_MODELS_PLASMA_KERNELS_GROUPS_H
#define FR_MODELS_PLASMA_KERNELS_GROUPS_H

#include "kernels/ghosts.h"
#include "kernels/reconstruct.h"
#include "models/plasma/kernels/arguments.h"
#include "models/plasma/physics/boundary.h"

static_assert((int)FR_FLUID_VARS <= (int)FR_BATCH && (int)FR_FIELD_VARS <= (int)FR_MAX_GROUP_VARS,
              "the shared kernels' arrays are too short");

FR_POINTWISE const fr_plasma *fr_plasma_of(const fr_space_args *s)
{
    return &FR_PLASMA_ARGS(s)->constants;
}

/* A species' first variable. */
FR_POINTWISE int fr_species_at(const fr_space_args *s, int k)
{
    return fr_plasma_of(s)->first[k];
}

/* -1 for the field. */
FR_POINTWISE int fr_species_of(const fr_space_args *s, int variable)
{
    return fr_plasma_of(s)->species_of[variable];
}

FR_POINTWISE fr_group fr_five_moment_group(const fr_space_args *s, int k)
{
    const fr_group group = {FR_FIVE_MOMENT, fr_species_at(s, k), FR_FLUID_VARS, k};
    return group;
}

#endif
