#include "control/feed.h"

#include "base/clock.h"
#include "base/text.h"

#include <math.h>
#include <string.h>

static fr_status check_field(const fr_bulletin *bulletin, const char *name, fr_error *err)
{
    const json_t *known = json_object_get(bulletin->about, "fields");
    fr_nearest nearest = {.wanted = name ? name : ""};
    for (size_t i = 0; i < json_array_size(known); i++) {
        const char *candidate = json_string_value(json_object_get(json_array_get(known, i), "name"));
        const size_t prefix = strlen(FR_EXACT_PREFIX);
        const bool exact =
            json_object_get(json_array_get(known, i), "exact") && !strncmp(nearest.wanted, FR_EXACT_PREFIX, prefix);
        if (!strcmp(candidate, exact ? nearest.wanted + prefix : nearest.wanted))
            return FR_OK;
        fr_nearest_offer(&nearest, candidate);
    }
    if (nearest.alike == 1)
        return FR_OK;

    const json_t *of_walls = json_object_get(bulletin->about, "wall_fields");
    for (size_t i = 0; i < json_array_size(of_walls); i++) {
        if (!strcmp(json_string_value(json_array_get(of_walls, i)), nearest.wanted))
            return FR_OK;
        fr_nearest_offer(&nearest, json_string_value(json_array_get(of_walls, i)));
    }
    return FR_FAIL(err, FR_ERR_INPUT, "unknown field '%s'; the nearest is '%s'", nearest.wanted, nearest.best);
}

static bool is_list_of_fields(const json_t *fields)
{
    return (!fields || json_is_array(fields)) && json_array_size(fields) <= FR_MAX_FIELDS;
}

void fr_feed_unsubscribe(fr_feed *feed)
{
    json_decref(feed->last_fields);
    json_decref(feed->subscription);
    *feed =
        (fr_feed){.frame_pending = feed->frame_pending, .frame_size = feed->frame_size, .max_cells = feed->max_cells};
}

fr_status fr_feed_subscribe(fr_feed *feed, const fr_bulletin *bulletin, json_t *params, fr_error *err)
{
    json_t *fields = json_object_get(params, "fields");
    json_t *last_fields = json_object_get(params, "last_fields");
    const char *dtype = "float64";
    double rate = 30, patience = FR_DEFAULT_PATIENCE;
    int every_step = 0, acks = 0;
    const bool parses = !params || !json_unpack(params, "{s?F s?s s?b s?b s?F}", "rate", &rate, "dtype", &dtype,
                                                "every_step", &every_step, "ack", &acks, "timeout", &patience);
    const bool good_numbers = rate > 0 && patience > 0 && patience <= 86400;
    const bool good_dtype = !strcmp(dtype, "float32") || !strcmp(dtype, "float64");
    const bool good_fields = is_list_of_fields(fields) && is_list_of_fields(last_fields);
    if (!parses || !good_numbers || !good_dtype || !good_fields)
        return FR_FAIL(err, FR_ERR_INPUT,
                       "subscribe takes lists of fields and last_fields, a positive rate in frames a second, a dtype "
                       "of float32 or "
                       "float64, every_step and ack (true or false), and a timeout of up to 86400 seconds");

    for (size_t i = 0; i < json_array_size(fields); i++)
        FR_TRY(check_field(bulletin, json_string_value(json_array_get(fields, i)), err));
    for (size_t i = 0; i < json_array_size(last_fields); i++)
        FR_TRY(check_field(bulletin, json_string_value(json_array_get(last_fields, i)), err));

    fr_feed_unsubscribe(feed);
    *feed = (fr_feed){.subscription = json_pack("{so ss sb}", "fields", fields ? json_incref(fields) : json_array(),
                                                "dtype", dtype, "ack", acks),
                      .last_fields = json_incref(last_fields),
                      .period = 1 / rate,
                      .next_frame = fr_now(),
                      .max_cells = feed->max_cells,
                      .revision = -1,
                      .frame_size = feed->frame_size,
                      .frame_pending = feed->frame_pending,
                      .acks = acks,
                      .every_step = every_step,
                      .patience = patience,
                      .taken = -1};
    return FR_OK;
}

double fr_feed_request(fr_feed *feed, long client, fr_mailbox *mailbox, bool sending, bool last_call)
{
    const json_t *fields = json_object_get(feed->subscription, "fields");
    const bool wants_frames =
        fields && (json_array_size(fields) || feed->acks || feed->every_step || feed->last_fields);
    if (!wants_frames || feed->frame_pending)
        return INFINITY;

    const bool busy = sending || feed->awaiting_ack;
    if (!busy)
        feed->taken = feed->revision;
    const double now = fr_now();
    const bool early = !feed->every_step && now < feed->next_frame;
    if (!last_call && (busy || early))
        return early ? feed->next_frame : INFINITY;

    mailbox->ring_on_bulletin = true;
    if (last_call && feed->last_fields) {
        json_object_set_new(feed->subscription, "fields", feed->last_fields);
        feed->last_fields = NULL;
        feed->is_last = true;
    } else if (fr_mailbox_revision(mailbox) == feed->revision) {
        return INFINITY;
    }

    fr_message *command = fr_message_create(client, "frame", json_deep_copy(feed->subscription));
    if (command) {
        command->subscribed = true;
        command->max_cells = feed->max_cells;
        feed->frame_pending = true;
    }
    feed->next_frame = feed->every_step ? now : fmax(feed->next_frame + feed->period, now);
    fr_mailbox_submit(mailbox, command);
    return INFINITY;
}

void fr_feed_note(fr_feed *feed, json_t *frame, size_t size)
{
    feed->revision = (long)json_integer_value(json_object_get(frame, "revision"));
    feed->frame_size = size;
    feed->awaiting_ack = feed->acks;
    if (feed->is_last)
        json_object_set_new(frame, "last", json_true());
    if (feed->lagged)
        json_object_set_new(frame, "lagged", json_true());
}

double fr_feed_deadline(const fr_feed *feed, fr_mailbox *mailbox)
{
    const double since = mailbox->held_since;
    const bool holds_run = feed->every_step && since > 0 && feed->taken < fr_mailbox_revision(mailbox);
    return holds_run ? since + feed->patience : INFINITY;
}
