/* The one mesh type: cells and the faces between them. Points and vectors have three components in any dimension. */
#ifndef FR_MESH_MESH_H
#define FR_MESH_MESH_H

#include "base/error.h"
#include "base/formula.h"
#include "base/pool.h"

#include <stdbool.h>
#include <stdint.h>

typedef enum { FR_TRIANGLE = 5, FR_QUAD = 9 } fr_shape; /* VTK's numbers */
enum { FR_MAX_FACE_NODES = 2, FR_MAX_SIDES = 6, FR_MAX_PATCHES = 64 };

typedef struct {
    int left, right;              /* cells; right is -1 on the boundary */
    int patch;                    /* -1 inside and on periodic faces */
    int nodes[FR_MAX_FACE_NODES]; /* as the left cell has them */
    double area, normal[3];       /* the unit normal leaves the left cell */
    double centre[3];             /* on the left cell's side */
    double shift[3];              /* brings the right cell beside the left one across a periodic boundary */
} fr_face;

typedef struct {
    char name[FR_NAME_SIZE];
    int faces; /* 0 once it is joined to a periodic partner */
} fr_patch;

typedef struct {
    int dim, node_count, cell_count, face_count, patch_count;
    double (*nodes)[3];
    int *node_twin;               /* the next periodic image of a node, in a ring; itself if it has none */
    uint8_t *shapes;              /* fr_shape */
    int *cell_start, *cell_nodes; /* cell i has cell_nodes[cell_start[i] .. cell_start[i + 1]), anticlockwise */
    int *side_start, *sides;      /* likewise its faces: 2 * face, plus 1 where the cell is the right one */
    double (*centres)[3], *volumes;
    fr_face *faces;
    fr_patch patches[FR_MAX_PATCHES];
    double min[3], max[3], volume;
    double period[3]; /* along each axis; 0 where the mesh does not repeat along it */
    fr_pool pool;
} fr_mesh;

typedef struct {
    int patch;
    int nodes[FR_MAX_FACE_NODES];
} fr_marked_face;

typedef struct {
    int from, to; /* patches */
    double shift[3];
} fr_periodic_pair;

typedef struct {
    const fr_marked_face *marked;
    int marked_count;
    const fr_periodic_pair *pairs;
    int pair_count;
} fr_mesh_boundary;

/* Building a mesh: allocate, fill in nodes, shapes, cell_start, cell_nodes and the patches' names, then connect. */
FR_MUST_CHECK fr_status fr_mesh_allocate(int dim, int nodes, int cells, int corners, fr_mesh **out, fr_error *err);
FR_MUST_CHECK fr_status fr_mesh_connect(fr_mesh *mesh, const fr_mesh_boundary *boundary, fr_error *err);
void fr_mesh_destroy(fr_mesh **mesh);

/* Checks the invariants: positive volumes, closed cells, and sides that agree with faces. */
bool fr_mesh_is_valid(const fr_mesh *mesh);

/* The cell across one of a cell's sides, or -1. */
static inline int fr_mesh_neighbour(const fr_mesh *mesh, int side)
{
    const fr_face *face = &mesh->faces[side / 2];
    return side % 2 ? face->left : face->right;
}

/* From the centre of a side's own cell to the centre of its face. */
void fr_mesh_side_offset(const fr_mesh *mesh, int side, double offset[3]);
/* The centre of a boundary face's cell, reflected in the face. */
void fr_mesh_ghost_centre(const fr_mesh *mesh, const fr_face *face, double centre[3]);

static inline double fr_dot3(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

#endif
