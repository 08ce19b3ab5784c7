/* The live parameters as the properties of a ParaView proxy, which a script or a Live client may change. */
#ifndef FR_CATALYST_STEERING_H
#define FR_CATALYST_STEERING_H

#include "base/pool.h"
#include "catalyst/adaptor.h"

#include <jansson.h>

typedef struct {
    json_t *rows;                     /* the live ones of the `params` method */
    fr_steering_property *properties; /* one for each row, then `paused` */
    int count;
    fr_pool pool;
} fr_steering;

/* Free it after a failure too. */
FR_MUST_CHECK fr_status fr_steering_init(fr_steering *steering, const json_t *params, bool paused, fr_error *err);
void fr_steering_free(fr_steering *steering);
/* Writes the proxy's definition, as a ParaView plugin. A Live client needs one of its own, `for_window`. */
FR_MUST_CHECK fr_status fr_steering_write(const fr_steering *steering, const char *path, bool for_window,
                                          fr_error *err);

/* Notes what has changed in the run, from the rows of `params`. The guard passes it on to the proxy. */
void fr_steering_follow(fr_steering *steering, const json_t *params);

/* Takes over `params`, which may be NULL. */
typedef void fr_commander(void *context, const char *method, json_t *params);
/* Gives the commands for the properties that have changed since the last call. */
void fr_steering_forward(fr_steering *steering, fr_commander *command, void *context);

#endif
