/* What pipelines see of a simulation on one mesh: the rank's own cells, and then as ghosts the others' that share a
 * node with them. A channel owns all that it points ParaView at, but for the history's row, so it outlives a remesh
 * until ParaView has the next one. */
#ifndef FR_CATALYST_CHANNEL_H
#define FR_CATALYST_CHANNEL_H

#include "catalyst/adaptor.h"
#include "catalyst/wanted.h"
#include "mesh/rows.h"
#include "sim/domain.h"

#define FR_EXACT_ARRAY "exact_" /* before a field's name, it names the case's exact values for a pipeline */

typedef struct {
    long mesh_revision;
    fr_adaptor_data data; /* the caller sets `fetch` and its context */
    fr_adaptor_array fields[2 * FR_MAX_FIELDS], numbers[FR_MAX_COLUMNS + 3];
    fr_field_buffer field_buffers[FR_MAX_FIELDS];
    int derived;                       /* the fields that have buffers; exact ones follow them */
    int exact_formulas[FR_MAX_FIELDS]; /* of those */
    fr_row_exchange of_ghosts;
    double body[2][3];
    fr_mesh *mesh;
    fr_pool pool;
    fr_buffers buffers;
} fr_channel;

/* Collective. Without `on_host`, the fields stay in the back end, and there are no ghosts. Destroy *out after a failure
 * too. */
FR_MUST_CHECK fr_status fr_channel_create(fr_sim *sim, const fr_wanted_fields *wanted, bool on_host, fr_channel **out,
                                          fr_error *err);
/* Collective. Brings the fields to the present state, which must be on the channel's mesh. */
FR_MUST_CHECK fr_status fr_channel_fill(fr_channel *channel, fr_sim *sim, fr_error *err);
void fr_channel_destroy(fr_channel **channel);

#endif
