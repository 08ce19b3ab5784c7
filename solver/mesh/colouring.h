/* Colours cells so that no two of one colour share a face, unless that is a rotated periodic one. */
#ifndef FR_MESH_COLOURING_H
#define FR_MESH_COLOURING_H

#include "mesh/mesh.h"

enum { FR_MAX_COLOURS = 32 };
_Static_assert((int)FR_MAX_COLOURS > (int)FR_MAX_SIDES, "a cell may need one colour more than it has neighbours");

/* Returns the count of colours. `queue` is room for a number a cell. */
int fr_mesh_colour(const fr_mesh *mesh, uint8_t *colour_of, int *queue);

#endif
