/* The commands that every rank carries out on its share of a simulation. See dispatch.h. */
#ifndef FR_RUN_HANDLERS_H
#define FR_RUN_HANDLERS_H

#include "catalyst/insitu.h"
#include "run/timeline.h"

/* What a rank holds of one case. */
typedef struct {
    long number; /* the same on all ranks */
    fr_backend *backend;
    fr_insitu *insitu; /* the process's */
    fr_sim *sim;       /* NULL before `create` and after `destroy` */
    fr_timeline timeline;
} fr_share;

/* What passes between a handler and its caller on the first rank alone. On the others it is empty. */
typedef struct {
    const fr_case_desc *case_desc; /* to `create`, as is the next, which may be NULL */
    fr_loaded_case *loaded;
    fr_file_place file; /* to `save`, `load`, `deposit`, and `checksum`, which takes its offset for the size */
    fr_warner warner;   /* to `watch_start` */

    const double *values; /* from `field`, `exact` and `field_at_nodes` */
    double probed[3];
    fr_global cell;               /* from `locate` */
    double centre[3];             /* from that, and from `centre` */
    fr_mesh *mesh;                /* from `mesh`; the caller destroys it */
    struct fr_sampling *sampling; /* from `sample` */
    const fr_surface_table *walls;
    json_t *errors; /* the caller frees it */
    fr_state_hash hash;
    unsigned long checksum;
} fr_leader_data;

/* Collective. The edits have the journal's methods and params; handlers.c lists the rest. */
FR_MUST_CHECK fr_status fr_handle(fr_share *share, const char *method, json_t *params, fr_leader_data *leader,
                                  fr_error *err);

/* The params of `create` and of `start_pipelines`. */
json_t *fr_create_params(const fr_case_desc *desc);
json_t *fr_start_pipelines_params(const char *folder, bool paused);

#endif
