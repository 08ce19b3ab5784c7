/* Grows a forest's trees from their roots. Faces have trees too, which the cells on both sides share. */
#ifndef FR_MESH_TREE_GROWTH_H
#define FR_MESH_TREE_GROWTH_H

#include "mesh/tree/division.h"

typedef struct {
    int nodes[2][FR_MAX_FACE_NODES]; /* on the left, as in fr_face; and their images on the right, if it is periodic */
    int cell[2];                     /* the leaves on the left and the right that have it whole, or -1 */
    int root;                        /* the root mesh's face that it lies in, or -1 */
    int first_child, children;
    bool is_child;
} fr_tree_face;

typedef struct {
    int root;
    int corners[FR_MAX_CORNERS];
    int side_count, sides[FR_MAX_SHAPE_FACES]; /* 2 * a tree's face, plus 1 where the cell is on its right */
} fr_tree_cell;

typedef struct {
    const fr_mesh *root;
    const fr_forest *forest;
    bool is_strip; /* its quads are split along x alone */
    fr_node_store store;
    FR_LIST_OF(fr_tree_face) faces;
    FR_LIST_OF(fr_tree_cell) leaves;
} fr_growth;

/* Its first four members must be set, and the others zero. It refuses a forest that does not fit the root mesh. Free it
 * after a failure too. */
FR_MUST_CHECK fr_status fr_growth_complete(fr_growth *growth, fr_error *err);
void fr_growth_free(fr_growth *growth);

#define FR_MISFIT_FOREST(err) FR_FAIL(err, FR_ERR_INPUT, "the stored levels of refinement do not fit the case's mesh")

#endif
