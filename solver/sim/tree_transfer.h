/* Carries the time levels between the meshes of two forests that are one change apart. */
#ifndef FR_SIM_TREE_TRANSFER_H
#define FR_SIM_TREE_TRANSFER_H

#include "sim/domain.h"

typedef struct {
    const fr_forest *old, *fresh;
    const fr_mesh *whole; /* the new mesh, which every rank must have */
    int dim;              /* as in fr_tree_roots */
} fr_tree_change;

/* Collective. It leaves the old domain as it is. Only the first FR_TIME_LEVELS are carried. */
FR_MUST_CHECK fr_status fr_transfer_over_trees(const fr_domain *from, fr_domain *to, const fr_tree_change *change,
                                               fr_error *err);

#endif
