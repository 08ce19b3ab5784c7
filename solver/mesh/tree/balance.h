/* Keeps cells that share a node, or a periodic image of one, within one level of each other.
 *
 * The inner children of a tetrahedron or a prism can touch a coarser cell at the middle of an edge alone. That point is
 * no node of the coarser cell until a cell beyond one of its faces is split too, so levels may differ by more there. */
#ifndef FR_MESH_TREE_BALANCE_H
#define FR_MESH_TREE_BALANCE_H

#include "mesh/mesh.h"
#include "mesh/tree/forest.h"

typedef struct {
    const fr_forest *forest;
    int dim;
    int node_count;
    int *start, *nodes;  /* those on each cell, each as the lowest of its images */
    uint8_t *deepest;    /* per cell: the level that it can reach, given the cells that cannot be split */
    bool *starts_family; /* per cell */
    uint8_t *at_nodes, *spread;
} fr_balance;

/* The mesh is a whole one, and that of the forest's leaves. `dim` is as in fr_tree_roots. */
FR_MUST_CHECK fr_status fr_balance_init(fr_balance *balance, const fr_mesh *mesh, const fr_forest *forest, int dim,
                                        fr_pool *pool, fr_error *err);
/* Whether the forest is balanced, as a stored one might not be. */
bool fr_balance_holds(const fr_balance *balance);
/* Gives each cell the highest of the levels of the cells that it touches. */
void fr_balance_widen(const fr_balance *balance, uint8_t *levels);
/* Turns the levels that are wanted into targets for fr_forest_change that keep the balance. It falls short of a wish
 * only where that is more than one level up, or out of reach. */
void fr_balance_settle(const fr_balance *balance, uint8_t *levels);

#endif
