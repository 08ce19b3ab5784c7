/* Feeds Catalyst pipelines in this process from a run in another one. */
#ifndef FR_CONTROL_ATTACHED_H
#define FR_CONTROL_ATTACHED_H

#include "catalyst/insitu.h"
#include "control/client.h"

typedef struct {
    fr_client *client; /* borrowed */
    fr_pipeline_options options;
    const char *folder; /* for what the pipelines write; NULL for the run's catalyst/ */
    bool every_step;
    double timeout, rate;
    bool ticks; /* offers the last state again while nothing new comes, as Live needs */
    void (*warn)(void *listener, const char *text);
    void *listener;
} fr_attached_desc;

typedef struct {
    fr_attached_desc desc;
    fr_pipelines pipelines;
    fr_adaptor_data data;
    fr_adaptor_array fields[2 * FR_MAX_FIELDS], numbers[FR_MAX_COLUMNS + 3];
    fr_packet mesh;
    json_t *asked; /* the fields, by the protocol's names */
    json_int_t loads, mesh_revision, revision, step;
    double time;
    bool paused_at_first, has_fields, ended;
    long offers;
    fr_path folder;
    fr_pool pool;
} fr_attached;

/* It must stay where it is. Close it after a failure too. */
FR_MUST_CHECK fr_status fr_attached_open(fr_attached *attached, const fr_attached_desc *desc, fr_error *err);
/* Waits a moment for news, and acts on it. Sets `ended` once the run has gone. */
FR_MUST_CHECK fr_status fr_attached_poll(fr_attached *attached, fr_error *err);
void fr_attached_close(fr_attached *attached);

#endif
