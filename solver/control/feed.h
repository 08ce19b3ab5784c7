/* A client's subscription to frames and events. */
#ifndef FR_CONTROL_FEED_H
#define FR_CONTROL_FEED_H

#include "run/run.h"

#define FR_DEFAULT_PATIENCE 30.0

typedef struct {
    json_t *subscription; /* the params of a `frame` command; NULL if there is none */
    json_t *last_fields;  /* of one more frame, when the run ends; NULL if none is owed */
    bool is_last;         /* that frame has been asked for */
    int max_cells;        /* as a message has it; it outlasts a subscription */
    double period, next_frame;
    long revision; /* of the last frame sent */
    size_t frame_size;
    bool frame_pending;
    bool acks, awaiting_ack; /* the client says when it is done with a frame */
    bool every_step, lagged;
    double patience; /* seconds for which it may hold the run */
    long taken;      /* the last revision that it is done with */
} fr_feed;

/* After a failure the feed is as it was. */
FR_MUST_CHECK fr_status fr_feed_subscribe(fr_feed *feed, const fr_bulletin *bulletin, json_t *params, fr_error *err);
void fr_feed_unsubscribe(fr_feed *feed);
/* Asks for a frame if one is due. Only one is ever under way, so a slow client gets fewer, and always the newest.
 * `sending` says that earlier bytes are still on their way. Returns when to call again, at the latest. */
double fr_feed_request(fr_feed *feed, long client, fr_mailbox *mailbox, bool sending, bool last_call);
/* Notes the answer to such a request, which is about to be sent. */
void fr_feed_note(fr_feed *feed, json_t *frame, size_t size);
/* When a client that wants every step will have held the run for too long. */
double fr_feed_deadline(const fr_feed *feed, fr_mailbox *mailbox);

#endif
