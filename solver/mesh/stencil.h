/* Gradients that are exact for a linear field: grad P = sum over the stencil of weight (P_member - P_cell). */
#ifndef FR_MESH_STENCIL_H
#define FR_MESH_STENCIL_H

#include "mesh/mesh.h"

enum { FR_MAX_STENCIL = 512, FR_MAX_REFLECTIONS = 2 };
typedef enum { FR_LEAST_SQUARES, FR_GREEN_GAUSS } fr_gradient_kind;

typedef struct {
    int source;    /* a cell, or cell_count + face for the ghost beyond a boundary face */
    int rotations; /* as on a face */
    int reflections, mirrors[FR_MAX_REFLECTIONS]; /* for an image of a ghost: the cell's faces that it lies beyond */
    double offset[3];                             /* from the cell's centre */
    double weight[3];
} fr_stencil_member;

/* Every cell and ghost that shares a node with the cell, periodic images too, in order of direction. */
typedef struct {
    int count;
    double spacing; /* the mean distance to a member */
    fr_stencil_member members[FR_MAX_STENCIL];
} fr_stencil;

/* What touches each node. */
typedef struct {
    const fr_mesh *mesh;
    int *start, *sources; /* node i is touched by sources[start[i] .. start[i + 1]) */
    int *member_of;       /* per source: where it last was in a stencil */
    /* The caller may set these. */
    fr_gradient_kind gradient;
    bool follows_layers; /* thin cells get weights that are exact only where their layer is flat */
    /* Per patch: 0 if it is open, and otherwise its place in the order of reflections, the highest last. If it is NULL,
     * stencils get no corner images (see corners.h). */
    const int *reflects;
} fr_stencil_finder;

FR_MUST_CHECK fr_status fr_stencil_finder_init(fr_stencil_finder *finder, const fr_mesh *mesh, fr_pool *pool,
                                               fr_error *err);
FR_MUST_CHECK fr_status fr_stencil_find(const fr_stencil_finder *finder, int cell, fr_stencil *stencil, fr_error *err);
/* An upper bound on the count of members of the cell's stencil. */
int fr_stencil_bound(const fr_stencil_finder *finder, int cell);

/* Sorting by the rank of their directions gives like cells their neighbours in a like order. */
double fr_side_rank(const fr_mesh *mesh, int side);

#endif
