/* Offers each step of a simulation to Catalyst pipelines in the solver's own processes. Each rank offers its own cells
 * and no halo cells. */
#ifndef FR_CATALYST_INSITU_H
#define FR_CATALYST_INSITU_H

#include "catalyst/pipelines.h"
#include "sim/sim.h"

#define FR_EXACT_ARRAY "exact_" /* before a field's name, it names the case's exact values for a pipeline */

typedef struct {
    fr_pipelines pipelines;
    long stride, pulls;
    fr_sim *sim; /* NULL until started */
    fr_adaptor_data data;
    fr_adaptor_array fields[2 * FR_MAX_FIELDS], numbers[FR_MAX_COLUMNS + 3];
    double body[2][3];
    fr_field_buffer buffers[FR_MAX_FIELDS];
    int derived;     /* the fields that have buffers; exact ones follow them */
    fr_error remark; /* the first warning of a rank that has nobody to tell */
    fr_status opened;
} fr_insitu;

/* It must stay where it is. Close it after a failure too. */
FR_MUST_CHECK fr_status fr_insitu_open(fr_insitu *insitu, const fr_pipeline_options *options,
                                       const fr_pipeline_listener *listener, const fr_ranks *ranks, fr_error *err);
/* Opens that of another rank, which then follows the first one's. */
void fr_insitu_stand_by(fr_insitu *insitu, const fr_pipeline_options *options, const fr_ranks *ranks);
/* Hands a simulation's mesh over, and offers its present state. After a failure the pipelines are closed. */
FR_MUST_CHECK fr_status fr_insitu_start(fr_insitu *insitu, fr_sim *sim, const char *output_folder, bool paused,
                                        fr_error *err);
void fr_insitu_offer(fr_insitu *insitu);
void fr_insitu_close(fr_insitu *insitu);

#endif
