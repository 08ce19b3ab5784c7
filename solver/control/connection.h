/* The server's side of the protocol with one client. */
#ifndef FR_CONTROL_CONNECTION_H
#define FR_CONTROL_CONNECTION_H

#include "control/codes.h"
#include "control/feed.h"
#include "control/pipeline_procs.h"
#include "control/wire.h"
#include "run/run.h"

typedef struct {
    fr_wire wire;
    long number;
    int pending;          /* commands in the mailbox */
    double edits_paid_by; /* the moment by which its edits so far are within the allowed rate */
    bool compresses;
    bool skipping;      /* the rest of a line that is too long */
    json_t *unfinished; /* a request whose bytes are still coming, or NULL */
    size_t discarding;  /* bytes still to come of one that was refused */
    fr_feed feed;
    fr_mailbox *mailbox;
    fr_pipeline_procs *procs;
} fr_connection;

/* Every method; NULL after the last. */
const fr_method_info *fr_protocol_method(int index);

/* A client that does not read, or has many commands waiting, is not read from. */
bool fr_connection_may_ask(const fr_connection *connection);
/* Whether a whole one has come, and is not yet taken. */
bool fr_connection_has_request(const fr_connection *connection);
/* Takes the requests that have come. Read-only ones are answered at once, from the bulletin; the rest are queued. */
void fr_connection_serve(fr_connection *connection);
void fr_connection_answer(fr_connection *connection, const fr_message *answer);
void fr_connection_notify(fr_connection *connection, const fr_message *event);
void fr_connection_refuse(fr_connection *connection, json_t *id, fr_rpc_code code, const char *text);
/* Asks for a frame if one is due, and lets go of a run that it has held for too long. Returns when to call again. */
double fr_connection_feed(fr_connection *connection, bool last_call);
void fr_connection_close(fr_connection *connection);

#endif
