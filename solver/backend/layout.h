/* A mesh as the kernels see it, in a back end's memory and block size. */
#ifndef FR_BACKEND_LAYOUT_H
#define FR_BACKEND_LAYOUT_H

#include "backend/backend.h"
#include "mesh/blocks.h"

typedef struct {
    const fr_mesh *mesh; /* borrowed */
    fr_grid grid;
    fr_blocks blocks;
    int *face_place; /* per face of the mesh; -1 for one that joins a cell to itself and so carries nothing */
    int *face_at;    /* per place: 2 * face, plus 1 if it is turned so that the mesh's right cell is the left one */
    fr_pool pool;
    fr_buffers buffers;
} fr_layout;

/* `kinds` gives each patch its fr_boundary_kind. Free the layout after a failure too. */
FR_MUST_CHECK fr_status fr_layout_init(fr_layout *layout, const fr_mesh *mesh, const int *kinds, fr_backend *backend,
                                       fr_error *err);
void fr_layout_free(fr_layout *layout);

/* The place of a stencil's source: a cell or a ghost. */
int fr_layout_source(const fr_layout *layout, int source);

/* Where a value lies in an array of the given width. */
static inline size_t fr_layout_at(const fr_layout *layout, int place, int width, int row)
{
    const size_t size = (size_t)layout->blocks.size;
    return ((size_t)place / size * (size_t)width + (size_t)row) * size + (size_t)place % size;
}

/* Moves an array between the back end and the order that files use: by cell of the mesh, then by row. */
FR_MUST_CHECK fr_status fr_layout_write(const fr_layout *layout, double *to, const double *by_cell, int width,
                                        fr_error *err);
FR_MUST_CHECK fr_status fr_layout_read(const fr_layout *layout, double *by_cell, const double *from, int width,
                                       fr_error *err);

#endif
