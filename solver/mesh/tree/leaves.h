/* The mesh of a forest's leaves. Where levels meet, each fine face is an ordinary face of the coarse cell too. */
#ifndef FR_MESH_TREE_LEAVES_H
#define FR_MESH_TREE_LEAVES_H

#include "mesh/mesh.h"
#include "mesh/tree/forest.h"

typedef struct {
    const fr_mesh *root; /* a whole mesh */
    int dim;             /* a cell has 2^dim children: the mesh's dimension, or 1 for a strip of quads */
    bool is_galerkin;    /* it is measured by fr_mesh_curve */
} fr_tree_roots;

/* It refuses a forest that does not fit the roots, or in which neighbours are two levels apart. The caller owns *out,
 * which is NULL after a failure. */
FR_MUST_CHECK fr_status fr_mesh_of_leaves(const fr_tree_roots *roots, const fr_forest *forest, fr_mesh **out,
                                          fr_error *err);

#endif
