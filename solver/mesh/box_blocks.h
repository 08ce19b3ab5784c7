/* Shares a box among ranks as rectangular blocks, which each rank can find, and generate, by itself. */
#ifndef FR_MESH_BOX_BLOCKS_H
#define FR_MESH_BOX_BLOCKS_H

#include "mesh/box.h"
#include "mesh/part.h"

/* Whether the box is large enough for its blocks to be of much the same size. */
bool fr_box_has_blocks(const fr_box *box, const fr_ranks *ranks);
/* The rank's own. With each `partition`, the blocks move on by one rank. */
fr_box_block fr_box_own_block(const fr_box *box, int partition, const fr_ranks *ranks);
/* Collective. From the window on that block. Free the part after a failure too. */
FR_MUST_CHECK fr_status fr_part_init_from_block(fr_part *part, const fr_box *box, int partition, const fr_mesh *window,
                                                fr_ranks *ranks, fr_error *err);

#endif
