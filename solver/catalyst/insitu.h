/* Offers a simulation's steps to Catalyst pipelines in the solver's own processes. */
#ifndef FR_CATALYST_INSITU_H
#define FR_CATALYST_INSITU_H

#include "catalyst/channel.h"
#include "catalyst/pipelines.h"

typedef struct {
    fr_pipelines pipelines;
    long stride, pulls;
    fr_sim *sim; /* NULL until started */
    fr_channel *channel;
    char params_seen[sizeof(fr_params)]; /* their bytes, to tell quickly that none has changed */
    fr_error remark;                     /* the first warning of a rank that has nobody to tell */
} fr_insitu;

/* Neither of these two is collective. `insitu` must stay where it is. Close it after a failure too. */
FR_MUST_CHECK fr_status fr_insitu_open(fr_insitu *insitu, const fr_pipeline_options *options,
                                       const fr_pipeline_listener *listener, const fr_ranks *ranks, fr_error *err);
/* For a rank other than the first. A failure shows when it is started. */
void fr_insitu_open_quietly(fr_insitu *insitu, const fr_pipeline_options *options, const fr_ranks *ranks);

/* Collective, as are the others that follow. Hands a simulation over; `folder` takes what the pipelines write. After a
 * failure they are closed. */
FR_MUST_CHECK fr_status fr_insitu_start(fr_insitu *insitu, fr_sim *sim, const char *folder, bool paused, fr_error *err);
/* Offers the present state, on whatever mesh that is. A failure, or another rank's warning, is no reason to stop the
 * run. */
FR_MUST_CHECK fr_status fr_insitu_offer(fr_insitu *insitu, long branch, bool is_last, fr_error *err);
void fr_insitu_close(fr_insitu *insitu);

#endif
