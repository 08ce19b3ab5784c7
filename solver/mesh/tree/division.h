/* How a cell or a face is split into children of its own shape, and the nodes that this adds. */
#ifndef FR_MESH_TREE_DIVISION_H
#define FR_MESH_TREE_DIVISION_H

#include "base/list.h"
#include "mesh/mesh.h"
#include "mesh/tree/forest.h"

typedef struct {
    double at[3];
    int twin, rotations; /* as in fr_mesh */
    int first_span;      /* of those whose lowest node it is, plus 1; 0 for none */
} fr_tree_node;

/* An edge, or a square. It is known by its lowest nodes. */
typedef struct {
    int second, third; /* the third is -1 for an edge */
    int next;          /* like fr_tree_node.first_span */
    int middle;        /* the node there, or -1 */
    bool is_bent;
    double bend[3]; /* an edge's middle less that of its chord */
} fr_span;

/* The root mesh's nodes, and then the new ones. */
typedef struct {
    FR_LIST_OF(fr_tree_node) nodes;
    FR_LIST_OF(fr_span) spans;
    bool follows_curves;
} fr_node_store;

/* Free the store after a failure too. */
FR_MUST_CHECK fr_status fr_node_store_init(fr_node_store *store, const fr_mesh *root, bool follows_curves,
                                           fr_error *err);
void fr_node_store_free(fr_node_store *store);
/* Gives the mesh its curved edges. */
FR_MUST_CHECK fr_status fr_node_store_give_edges(const fr_node_store *store, fr_mesh *mesh, fr_error *err);

typedef struct {
    int count, nodes[FR_MAX_CHILDREN][FR_MAX_CORNERS]; /* they turn as the parent does */
} fr_children;

/* Pyramids, cells with a collapsed edge, and quads that are not convex have no such children. */
bool fr_cell_can_split(const fr_mesh *mesh, int cell);
/* Any other cell, or a face. */
FR_MUST_CHECK fr_status fr_split_evenly(fr_node_store *store, fr_shape shape, const int *corners, fr_children *children,
                                        fr_error *err);
/* A quad of a strip, whose first edge runs along it, into two. */
FR_MUST_CHECK fr_status fr_split_along(fr_node_store *store, const int corners[4], fr_children *children,
                                       fr_error *err);

#endif
