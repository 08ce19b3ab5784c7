/* Keeps the halo cells, which are other ranks' or rotated ones, up to date. They are packed and unpacked in the back
 * end. A GPU's go straight to an MPI that takes device memory, and otherwise through pinned memory of the host. */
#ifndef FR_LAYOUT_HALO_H
#define FR_LAYOUT_HALO_H

#include "backend/backend.h"
#include "mesh/part.h"

/* A stencil's source, as seen after some rotations. */
typedef struct {
    int source, rotations;
    int corner; /* where subcells are exchanged */
} fr_halo_cell;

typedef struct {
    fr_backend *backend;
    bool needed; /* by any rank */
    int count, sent;
    fr_halo_cell *sources;     /* on the host: what is sent, with no rotations */
    fr_halo_graph *halo_graph; /* NULL on one rank, which sends to itself */
    fr_halo_args args;         /* its array has the defaults */
    double *in_backend[2];     /* the outgoing values and the incoming ones */
    double *for_mpi[2];        /* the same two, or their copies in pinned memory */
} fr_halo;

/* Collective. The caller then uploads args.array.sent_from, and sets args.array.first. Free it after a failure too. */
FR_MUST_CHECK fr_status fr_halo_init(fr_halo *halo, const fr_part *part, const fr_halo_cell *halo_cells, int count,
                                     fr_pool *pool, fr_buffers *buffers, fr_error *err);
void fr_halo_free(fr_halo *halo);

/* An array in the layout's blocks. Bit v of `vectors` marks the first of three rows that a rotation turns. */
fr_halo_array fr_halo_of(const fr_halo *halo, double *values, int width, unsigned long long vectors);
/* Collective. Work that needs no halo cells may be launched between the two. */
void fr_halo_begin(const fr_halo *halo, const fr_halo_array *array);
void fr_halo_end(const fr_halo *halo, const fr_halo_array *array);
void fr_halo_update(const fr_halo *halo, fr_halo_array array);

#endif
