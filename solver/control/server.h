/* Serves a run's control socket on a thread of its own. Only the socket's owner can connect. */
#ifndef FR_CONTROL_SERVER_H
#define FR_CONTROL_SERVER_H

#include "run/run.h"

typedef struct fr_server fr_server;

/* Takes the socket, so that a bad path is refused before anything is written; NULL picks one. Clients can connect from
 * now on, and are answered once the server has started. The caller owns *out, which is NULL after a failure. */
FR_MUST_CHECK fr_status fr_server_create(const char *path, fr_server **out, fr_error *err);
/* Has fr_server_start add a pipeline, as the `catalyst` method does. `installation` is that of --paraview, or NULL. */
FR_MUST_CHECK fr_status fr_server_attach(fr_server *server, const char *script, const char *installation,
                                         fr_error *err);
/* Lists the run for `fluxrope ls` and in its output folder. The run must outlive the server. */
FR_MUST_CHECK fr_status fr_server_start(fr_server *server, fr_run *run, fr_error *err);
/* On the run's thread: gives clients a moment to take their last answers and frames, then stops. */
void fr_server_destroy(fr_server **server);

const char *fr_server_path(const fr_server *server);
const char *fr_server_name(const fr_server *server);

#endif
