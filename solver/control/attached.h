/* Feeds Catalyst pipelines in this process from a run in another one. */
#ifndef FR_CONTROL_ATTACHED_H
#define FR_CONTROL_ATTACHED_H

#include "base/list.h"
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
    json_t *asked;                /* the fields, by the protocol's names */
    FR_LIST_OF(fr_packet) unread; /* notifications that came while it waited for an answer */
    json_int_t loads, mesh_revision, revision;
    fr_moment moment;   /* of the last frame that it took */
    long newest_branch; /* that the run has spoken of */
    long rewound_to;    /* the step of the last rewind, until a frame at the branch's end; otherwise -1 */
    long record_size;   /* after the last offer */
    bool paused_at_first, has_fields, ended;
    long offers;
    fr_pool pool;
} fr_attached;

/* It must stay where it is. Close it after a failure too. */
FR_MUST_CHECK fr_status fr_attached_open(fr_attached *attached, const fr_attached_desc *desc, fr_error *err);
/* Waits a moment for news, and acts on it. Sets `ended` once the run has gone. */
FR_MUST_CHECK fr_status fr_attached_poll(fr_attached *attached, fr_error *err);
/* The present name of the folder that the pipelines write in. */
fr_path fr_attached_folder(const fr_attached *attached);
void fr_attached_close(fr_attached *attached);

#endif
