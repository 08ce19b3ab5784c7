/* The client library of the control protocol. Use a client from one thread at a time. */
#ifndef FR_CONTROL_CLIENT_H
#define FR_CONTROL_CLIENT_H

#include "base/error.h"

#include <jansson.h>
#include <stdbool.h>

typedef struct fr_client fr_client;

/* An answer or a notification. The caller owns it. */
typedef struct {
    json_t *message; /* NULL if none came */
    json_t *content; /* its result or its params, borrowed from the message */
    char *bytes;
    size_t size;
} fr_packet;

/* `run` is a socket, an output folder, a name, or HOST:RUN; NULL for the only run that is up. */
FR_MUST_CHECK fr_status fr_client_open(const char *run, fr_client **out, fr_error *err);
/* Connects to a reader of the run's output folder, and never steers the run itself. `run` may be a folder of `branches`
 * too. */
FR_MUST_CHECK fr_status fr_client_open_stored(const char *run, fr_client **out, fr_error *err);
/* Takes over a socket that is connected to a run. */
FR_MUST_CHECK fr_status fr_client_adopt(int socket, fr_client **out, fr_error *err);
void fr_client_close(fr_client **client);
/* To wait on beside other things, once fr_client_receive has given nothing. */
int fr_client_descriptor(const fr_client *client);

/* Takes over `params`, which may be NULL. Returns the request's id; a failure shows at the next receive. */
long fr_client_send(fr_client *client, const char *method, json_t *params);
/* Waits for the next message until a moment of fr_now(). Fails once the run has gone. */
FR_MUST_CHECK fr_status fr_client_receive(fr_client *client, double until, fr_packet *packet, fr_error *err);
/* Sends and waits for the answer, dropping other messages. An answer that is an error is a failure. */
FR_MUST_CHECK fr_status fr_client_call(fr_client *client, const char *method, json_t *params, double until,
                                       fr_packet *answer, fr_error *err);

void fr_packet_free(fr_packet *packet);
/* FR_OK unless the packet is an answer that is an error. */
FR_MUST_CHECK fr_status fr_packet_check(const fr_packet *packet, fr_error *err);

typedef struct {
    const char *name, *dtype;
    size_t rows, columns;
    const void *data;
} fr_array;
/* False if the packet has no such array, or if it would lie outside the bytes. */
bool fr_packet_array_at(const fr_packet *packet, size_t index, fr_array *array);
bool fr_packet_array(const fr_packet *packet, const char *name, const char *dtype, fr_array *array);
double fr_array_value(const fr_array *array, size_t index);

#endif
