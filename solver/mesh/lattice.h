/* A rectangular grid over a mesh, with far fewer cells, whose centres sample it. */
#ifndef FR_MESH_LATTICE_H
#define FR_MESH_LATTICE_H

#include "base/list.h"
#include "mesh/part.h"

typedef struct {
    double min[3], max[3]; /* they are equal along an axis that has no cells */
    double weights[3];     /* the counts of cells are in this ratio */
    int most_cells;
    bool is_graded; /* the cells crowd where the mesh's do; otherwise they are all alike */
} fr_lattice_desc;

typedef struct {
    int counts[3];
    double *edges[3];
} fr_lattice;

static inline int fr_lattice_size(const fr_lattice *lattice)
{
    return lattice->counts[0] * lattice->counts[1] * lattice->counts[2];
}

/* Collective. All ranks get the same, whatever their count. */
FR_MUST_CHECK fr_status fr_lattice_init(fr_lattice *lattice, const fr_lattice_desc *desc, const fr_part *part,
                                        fr_pool *pool, fr_error *err);

typedef struct {
    int place, cell; /* in the lattice, where x runs fastest; in the rank's local order */
} fr_lattice_hit;
typedef FR_LIST_OF(fr_lattice_hit) fr_lattice_hits;

/* Adds the centres that lie in the rank's own cells. */
FR_MUST_CHECK fr_status fr_lattice_find_hits(const fr_lattice *lattice, const fr_part *part, fr_lattice_hits *hits,
                                             fr_error *err);
/* The mesh of those of its cells that are kept, in their order. The caller owns *out, after a failure too. */
FR_MUST_CHECK fr_status fr_lattice_mesh(const fr_lattice *lattice, int dim, const bool *is_kept, fr_mesh **out,
                                        fr_error *err);

#endif
