#include "session.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

enum { FRAMES_PER_SECOND = 30 };

const char *fr_text_of(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

double fr_number_of(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

static json_t *find_row(const json_t *rows, const char *name)
{
    for (size_t i = 0; i < json_array_size(rows); i++)
        if (!strcmp(fr_text_of(json_array_get(rows, i), "name"), name))
            return json_array_get(rows, i);
    return NULL;
}

json_t *fr_session_param(const fr_session *session, const char *name)
{
    return find_row(session->params, name);
}

json_t *fr_session_field(const fr_session *session, const char *name)
{
    return find_row(json_object_get(session->info.content, "fields"), name);
}

bool fr_session_is(const fr_session *session, const char *state)
{
    return !strcmp(fr_text_of(session->status, "state"), state);
}

static void replace(json_t **kept, json_t *value)
{
    json_decref(*kept);
    *kept = json_incref(value);
}

static json_t *subscription(const char *field)
{
    return json_pack("{s[s] si ss}", "fields", field, "rate", FRAMES_PER_SECOND, "dtype", "float32");
}

/* The current shows a plasma's structure best; any other model gets its first scalar. */
static const char *default_field(const fr_session *session)
{
    const json_t *fields = json_object_get(session->info.content, "fields");
    size_t first = 0;
    while (fr_number_of(json_array_get(fields, first), "components") > 1)
        first++;
    return fr_session_field(session, "Jz") ? "Jz" : fr_text_of(json_array_get(fields, first), "name");
}

fr_status fr_session_open(fr_session *session, const char *run, const char *field, fr_error *err)
{
    *session = (fr_session){.unsent = json_object()};
    FR_TRY(fr_client_open(run, &session->client, err));
    FR_TRY(fr_client_call(session->client, "info", NULL, INFINITY, &session->info, err));
    FR_TRY(fr_client_call(session->client, "mesh", NULL, INFINITY, &session->mesh, err));
    fr_format(session->field, sizeof session->field, "%s", field ? field : default_field(session));
    if (fr_number_of(fr_session_field(session, session->field), "components") > 1)
        return FR_FAIL(err, FR_ERR_INPUT, "%s is a vector; name one of its components", session->field);
    fr_packet answer = {0};
    FR_TRY(fr_client_call(session->client, "subscribe", subscription(session->field), INFINITY, &answer, err));
    replace(&session->status, answer.content);
    fr_packet_free(&answer);
    session->params_request = fr_client_send(session->client, "params", NULL);
    return FR_OK;
}

void fr_session_close(fr_session *session)
{
    fr_client_close(&session->client);
    fr_packet_free(&session->info);
    fr_packet_free(&session->mesh);
    fr_packet_free(&session->frame);
    json_decref(session->params);
    json_decref(session->status);
    json_decref(session->unsent);
}

static void send_changes(fr_session *session)
{
    if (session->set_request || !json_object_size(session->unsent))
        return;
    session->set_request = fr_client_send(session->client, "set", session->unsent);
    session->unsent = json_object();
    session->params_request = 0; /* its answer would undo what the user sees */
}

static void refresh_params(fr_session *session)
{
    if (!session->set_request)
        session->params_request = fr_client_send(session->client, "params", NULL);
}

static void take_event(fr_session *session, json_t *event)
{
    const char *type = fr_text_of(event, "type");
    if (!strcmp(type, "state")) {
        replace(&session->status, event);
        fr_error_set(&session->notice, "%s", fr_text_of(event, "error"));
    } else if (!strcmp(type, "set")) {
        refresh_params(session);
    } else {
        fr_error_set(&session->notice, "%s", fr_text_of(event, "message"));
    }
}

static void take_answer(fr_session *session, const fr_packet *packet)
{
    const long id = (long)fr_number_of(packet->message, "id");
    if (fr_packet_check(packet, &session->notice) == FR_OK && id == session->params_request)
        replace(&session->params, json_object_get(packet->content, "params"));
    if (id == session->set_request) {
        session->set_request = 0;
        send_changes(session);
        refresh_params(session);
    }
}

bool fr_session_update(fr_session *session)
{
    bool changed = false;
    while (!session->gone) {
        fr_packet packet;
        fr_error ended;
        session->gone = fr_client_receive(session->client, 0, &packet, &ended) != FR_OK;
        changed |= session->gone || packet.message;
        if (!packet.message)
            break;
        const char *method = fr_text_of(packet.message, "method");
        if (!strcmp(method, "frame")) {
            replace(&session->status, packet.content);
            fr_packet_free(&session->frame);
            session->frame = packet;
            session->frames++;
            continue;
        }
        if (!strcmp(method, "event"))
            take_event(session, packet.content);
        else
            take_answer(session, &packet);
        fr_packet_free(&packet);
    }
    return changed;
}

void fr_session_command(fr_session *session, const char *method)
{
    fr_client_send(session->client, method, NULL);
}

void fr_session_set(fr_session *session, const char *name, json_t *value)
{
    json_object_set(fr_session_param(session, name), "value", value);
    json_object_set_new(session->unsent, name, value);
    send_changes(session);
}

void fr_session_show(fr_session *session, const char *field)
{
    fr_format(session->field, sizeof session->field, "%s", field);
    fr_client_send(session->client, "subscribe", subscription(field));
}
