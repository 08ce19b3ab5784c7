/* Groups cells into blocks that vector units work on together. No two cells of one colour share a face, and a block
 * has one colour, so the blocks of a colour can be relaxed in any order, or at once. */
#ifndef FR_MESH_BLOCKS_H
#define FR_MESH_BLOCKS_H

#include "mesh/colouring.h"
#include "mesh/part.h"

enum { FR_MAX_BLOCK = 32 };

typedef struct {
    int size, count; /* cells in a block; blocks */
    int *cell_at;    /* per slot. A colour's last block is filled up with copies of its last cell */
    int *slot_of;    /* per cell of the mesh; only the part's own have one */
    int colours, colour_start[FR_MAX_COLOURS + 1];
    int *by_colour;           /* the blocks of colour c are by_colour[colour_start[c] .. colour_start[c + 1]) */
    const uint8_t *colour_of; /* the part's */
} fr_blocks;

/* Blocks follow the part's `nearby` order. */
FR_MUST_CHECK fr_status fr_part_blocks(const fr_part *part, int size, fr_pool *pool, fr_blocks *blocks, fr_error *err);

#endif
