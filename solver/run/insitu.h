/* Offers each step of a simulation to Catalyst pipelines in this process. */
#ifndef FR_RUN_INSITU_H
#define FR_RUN_INSITU_H

#include "run/adaptor.h"
#include "run/sim.h"

typedef struct {
    const fr_adaptor *adaptor; /* NULL if there are no pipelines */
    fr_sim *sim;               /* NULL until started */
    fr_adaptor_desc desc;
    fr_adaptor_field fields[FR_MAX_FIELDS];
    fr_field_buffer buffers[FR_MAX_FIELDS];
    fr_path folder;
    void (*warn)(void *listener, const char *text);
    void *listener;
} fr_insitu;

bool fr_insitu_is_built(void);
/* Checks the scripts, which are borrowed, and loads ParaView if there are any. */
FR_MUST_CHECK fr_status fr_insitu_load(fr_insitu *insitu, const char *const *scripts, int count, fr_error *err);
FR_MUST_CHECK fr_status fr_insitu_start(fr_insitu *insitu, fr_sim *sim, const char *output_folder, fr_error *err);
/* A pipeline that fails is reported through `warn` and dropped; the run goes on. */
void fr_insitu_offer(fr_insitu *insitu);
void fr_insitu_stop(fr_insitu *insitu);

#endif
