/* A second way to share a mesh's cells: in rank order, each has a slab of consecutive ones. Any rank can tell whose
 * slab has a cell, and a slab's rows lie side by side in a file. Calls that can fail are collective, and are for
 * several ranks. */
#ifndef FR_MESH_SLABS_H
#define FR_MESH_SLABS_H

#include "mesh/rows.h"

typedef struct {
    fr_global first;
    int count;
} fr_slab;

fr_slab fr_part_slab(const fr_part *part);

/* The first fetches the slab's rows from the cells' owners, and the second the own cells' rows from the slabs. Free the
 * exchange after a failure too. */
FR_MUST_CHECK fr_status fr_row_exchange_init_to_slab(fr_row_exchange *exchange, const fr_part *part, fr_error *err);
FR_MUST_CHECK fr_status fr_row_exchange_init_from_slabs(fr_row_exchange *exchange, const fr_part *part, fr_error *err);

/* The ranks that own any cells of the whole mesh. It serves a single rank too. */
FR_MUST_CHECK fr_status fr_part_find_owners(const fr_part *part, const fr_global *ids, int count, int *owners,
                                            fr_error *err);

#endif
