/* The viewer's picture of a run, kept up to date through the socket. It knows nothing of windows. */
#ifndef FR_VIEWER_SESSION_H
#define FR_VIEWER_SESSION_H

#include "control/client.h"

typedef struct {
    fr_client *client;
    bool gone; /* the run has ended; all that it last said is kept */
    fr_packet info, mesh, frame;
    json_t *params, *status;
    char field[64];
    long frames; /* received so far */
    fr_error notice;

    json_t *unsent; /* changes that wait for the last `set` to be answered, so that a drag does not pile them up */
    long set_request, params_request;
} fr_session;

/* `field` may be NULL. Close the session after a failure too. */
FR_MUST_CHECK fr_status fr_session_open(fr_session *session, const char *run, const char *field, fr_error *err);
void fr_session_close(fr_session *session);
/* Takes what has come, without waiting. Returns whether anything did. */
bool fr_session_update(fr_session *session);

void fr_session_command(fr_session *session, const char *method);
/* Takes over the value. */
void fr_session_set(fr_session *session, const char *name, json_t *value);
void fr_session_show(fr_session *session, const char *field);

bool fr_session_is(const fr_session *session, const char *state);
/* Rows of the registry and of the table of fields; NULL if there is none. */
json_t *fr_session_param(const fr_session *session, const char *name);
json_t *fr_session_field(const fr_session *session, const char *name);

/* Members of a JSON object: "" or 0 if absent. */
const char *fr_text_of(const json_t *object, const char *key);
double fr_number_of(const json_t *object, const char *key);

#endif
