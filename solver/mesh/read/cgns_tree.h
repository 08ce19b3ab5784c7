/* A CGNS file as a tree of nodes, in ADF or HDF5. libcgns's layer above this one refuses files of a later version, and
 * converts some 64-bit indices wrongly. Failures go to the scanner, and later calls find nothing. */
#ifndef FR_MESH_READ_CGNS_TREE_H
#define FR_MESH_READ_CGNS_TREE_H

#include "mesh/read/raw_mesh.h"

typedef struct {
    double id;
    char name[FR_PATCH_NAME_SIZE];
    char label[FR_PATCH_NAME_SIZE]; /* its kind, such as Zone_t */
} fr_cgns_node;

typedef struct {
    fr_raw_mesh *raw;
    int file;
    fr_cgns_node root;
    fr_pool pool; /* all that the calls below return */
} fr_cgns_tree;

typedef struct {
    fr_cgns_node *items;
    int count;
} fr_cgns_nodes;

/* Returns false after a failure, and there is then nothing to close. */
bool fr_cgns_open(fr_cgns_tree *tree, fr_raw_mesh *raw, const char *path);
void fr_cgns_close(fr_cgns_tree *tree);

/* In the file's order. Here and below, a node may be NULL, and then has nothing. */
fr_cgns_nodes fr_cgns_children(fr_cgns_tree *tree, const fr_cgns_node *parent, const char *label);
/* The first one of that label, and of that name unless it is NULL; NULL if there is none. */
const fr_cgns_node *fr_cgns_child(fr_cgns_tree *tree, const fr_cgns_node *parent, const char *label, const char *name);

/* A node's data, of any width. Fewer than `least` values are a failure. They return NULL after one. */
const int64_t *fr_cgns_integers(fr_cgns_tree *tree, const fr_cgns_node *node, int64_t least, int64_t *count);
const double *fr_cgns_reals(fr_cgns_tree *tree, const fr_cgns_node *node, int64_t least);
/* Empty if there is none. */
const char *fr_cgns_text(fr_cgns_tree *tree, const fr_cgns_node *node);

#endif
