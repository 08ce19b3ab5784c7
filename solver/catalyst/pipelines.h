/* Catalyst pipelines in this process, whoever feeds them: a simulation here, or one behind a socket. */
#ifndef FR_CATALYST_PIPELINES_H
#define FR_CATALYST_PIPELINES_H

#include "base/files.h"
#include "catalyst/destination.h"
#include "catalyst/steering.h"
#include "catalyst/wanted.h"
#include "comm/ranks.h"

#include <signal.h>

enum { FR_MAX_SCRIPTS = 32, FR_REMEMBERED_WARNINGS = 64, FR_GUARDED_SIGNALS = 8 };

typedef struct {
    const char *scripts[FR_MAX_SCRIPTS]; /* files, or the names of shipped pipelines */
    int script_count;
    const char *installation; /* the folder of a ParaView with Catalyst 2, or NULL */
    bool device_pointers;
    long stride; /* steps between offers; 0 stands for 1 */
} fr_pipeline_options;

typedef struct {
    void (*warn)(void *context, const char *text);
    fr_commander *command;
    void *context;
} fr_pipeline_listener;

typedef struct {
    long branch, step;
    double time;
    bool is_last; /* the run stops here */
} fr_moment;

/* The guard reads and writes this in place, as `Offer` in pipelines/support/fluxrope_offer.py. */
typedef struct {
    fr_moment moment;
    long loads;           /* cases before this one */
    long record_size;     /* of a shared folder, in bytes: a cut that the record has beyond it came after the moment */
    bool is_repeat;       /* the moment was offered before it was known to be the last */
    bool was_declined;    /* from the guard: some script would take it if it were the last */
    void (*settle)(void); /* from the guard */
    fr_steering_property *properties;
    int property_count;
} fr_offer;

typedef struct {
    const fr_adaptor *adaptor; /* NULL if there are no pipelines */
    fr_pipeline_listener listener;
    fr_adaptor_setup setup;
    const char *scripts[FR_MAX_SCRIPTS + 1];
    bool failed[FR_MAX_SCRIPTS + 1];
    int alive; /* scripts that have not failed */
    fr_wanted_fields wanted;
    fr_adaptor_data data;  /* as the adaptor has it */
    int *mirrored_corners; /* of that, if its prisms are turned for a newer VTK */
    fr_offer offer;
    fr_destination destination;
    bool started, executed;
    fr_steering steering;
    fr_path steering_file, window_file; /* the steering proxy, for this process and for a Live client */
    FILE *faults;
    uint64_t said[FR_REMEMBERED_WARNINGS];
    int said_count;
    struct sigaction handlers[FR_GUARDED_SIGNALS];
    fr_pool pool;
} fr_pipelines;

bool fr_paraview_is_built(void);
/* Built in, or named by the environment. */
bool fr_paraview_is_at_hand(void);
/* The file that a path or a shipped pipeline's name stands for. */
FR_MUST_CHECK fr_status fr_pipeline_find(const char *script, fr_path *path, fr_error *err);
/* The folder of the ParaView that the user has named, by option or in the environment; or NULL. */
const char *fr_paraview_installation(const fr_pipeline_options *options);

/* Loads the adaptor, if any script is there; one that is not is a warning. The pipelines must stay where they are.
 * Close them after a failure too. */
FR_MUST_CHECK fr_status fr_pipelines_open(fr_pipelines *pipelines, const fr_pipeline_options *options,
                                          const fr_pipeline_listener *listener, const fr_ranks *ranks, fr_error *err);
/* Starts ParaView the first time. `params` are the rows of the `params` method; `folder` takes what pipelines write. */
FR_MUST_CHECK fr_status fr_pipelines_begin_case(fr_pipelines *pipelines, const fr_adaptor_data *data,
                                                const char *folder, const json_t *params, bool paused, fr_error *err);
/* Moves them to another mesh of the same case. */
FR_MUST_CHECK fr_status fr_pipelines_describe(fr_pipelines *pipelines, const fr_adaptor_data *data, fr_error *err);
/* A pipeline that fails is reported once and dropped. What the others have steered is passed on. */
void fr_pipelines_execute(fr_pipelines *pipelines, const fr_moment *moment);
/* After that, once all ranks have done it: puts the step's files in their places. */
void fr_pipelines_settle(fr_pipelines *pipelines);
/* Whether there is reason to offer a step at which the run stops: it has not been, or a script has passed it over. */
bool fr_pipelines_await_last(const fr_pipelines *pipelines, long branch, long step);
void fr_pipelines_close(fr_pipelines *pipelines);

#endif
