/* Reaches a run on another machine through the user's own ssh, which starts `fluxrope relay` there. A stored run is
 * read by that command on this machine too. */
#ifndef FR_CONTROL_REMOTE_H
#define FR_CONTROL_REMOTE_H

#include "base/error.h"
#include "control/wire.h"

#include <sys/types.h>

typedef struct {
    pid_t process;  /* 0 if there is none */
    char host[256]; /* empty for this machine */
} fr_remote;

/* Whether a run is given as HOST:RUN. A file or folder of that name comes first. */
bool fr_is_remote(const char *run);
FR_MUST_CHECK fr_status fr_remote_open(fr_remote *remote, const char *run, bool as_stored, fr_wire *wire,
                                       fr_error *err);
void fr_remote_close(fr_remote *remote);

#endif
