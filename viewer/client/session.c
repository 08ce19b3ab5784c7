#include "client/session.h"

#include "base/clock.h"
#include "control/remote.h"

#include <assert.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { FRAMES_PER_SECOND = 30, NOTICE_SECONDS = 8 };
static const double long_wait = 0.7, poll_period = 0.25; /* in seconds */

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
    return find_row(json_object_get(session->info, "fields"), name);
}

bool fr_session_find_scalar(const fr_session *session, const char *name, fr_nearest *nearest)
{
    const json_t *fields = json_object_get(session->info, "fields"), *exact = fr_session_field(session, name);
    *nearest = (fr_nearest){.wanted = name};
    for (size_t i = 0; i < json_array_size(fields); i++) {
        const json_t *field = json_array_get(fields, i);
        if (fr_field_is_scalar(field) && (field == exact || !fr_field_is_scalar(exact)))
            fr_nearest_offer(nearest, fr_text_of(field, "name"));
    }
    return nearest->alike == 1;
}

bool fr_session_is(const fr_session *session, const char *state)
{
    return session->client && !strcmp(fr_text_of(session->status, "state"), state);
}

bool fr_session_has_present_mesh(const fr_session *session)
{
    return fr_mesh_revision_of(session->status) == fr_mesh_revision_of(session->mesh.content);
}

const json_t *fr_session_hard_step(const fr_session *session)
{
    const json_t *attempt = json_object_get(session->status, "attempt");
    return fr_session_is(session, "running") && fr_number_of(attempt, "seconds") > 2 * long_wait ? attempt : NULL;
}

bool fr_session_has_histories(const fr_session *session)
{
    return session->history.rows && !fr_session_awaits(session, FR_ASK_BRANCHES) &&
           !fr_session_awaits(session, FR_ASK_OLD_HISTORY);
}

const char *fr_branch_label(const fr_session *session, int branch)
{
    return fr_text_of(json_array_get(session->branches, (size_t)branch), "label");
}

void fr_session_notify(fr_session *session, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vsnprintf(session->notice.message, sizeof session->notice.message, format, values);
    va_end(values);
    session->notice_until = fr_now() + NOTICE_SECONDS;
}

static void replace(json_t **kept, json_t *value)
{
    json_incref(value);
    json_decref(*kept);
    *kept = value;
}

static void move_packet(fr_packet *to, fr_packet *from)
{
    fr_packet_free(to);
    *to = *from;
    *from = (fr_packet){0};
}

static void send_next(fr_session *session, fr_request_kind kind)
{
    static const char *const methods[FR_REQUEST_KINDS] = {
        [FR_ASK_INFO] = "info",       [FR_ASK_MESH] = "mesh",           [FR_ASK_NEXT_MESH] = "mesh",
        [FR_ASK_FRAME] = "frame",     [FR_ASK_PARAMS] = "params",       [FR_ASK_CASES] = "cases",
        [FR_ASK_HISTORY] = "history", [FR_ASK_OLD_HISTORY] = "history", [FR_ASK_SET] = "set",
        [FR_ASK_REWIND] = "rewind",   [FR_ASK_PERTURB] = "perturb",     [FR_ASK_PROBE] = "probe",
        [FR_ASK_STEP] = "step",       [FR_ASK_LOAD] = "load",           [FR_ASK_REFINE] = "refine",
        [FR_ASK_STATUS] = "status",   [FR_ASK_BRANCHES] = "branches",   [FR_ASK_REDUCE] = "reduce",
    };
    if (session->requests[kind] || !session->unsent[kind])
        return;
    session->requests[kind] = fr_client_send(session->client, methods[kind], session->unsent[kind]);
    session->unsent[kind] = NULL;
}

void fr_session_ask(fr_session *session, fr_request_kind kind, json_t *params)
{
    assert(kind < FR_REQUEST_KINDS);
    if (!params)
        params = json_object();

    if (kind == FR_ASK_SET && session->unsent[kind])
        json_object_update(session->unsent[kind], params);
    else if (session->client)
        replace(&session->unsent[kind], params);
    json_decref(params);
    send_next(session, kind);

    /* The run then sends the poked state before it starts its next step, which may be long. */
    if (kind == FR_ASK_PERTURB && json_array_size(session->subscribed) && fr_session_is(session, "running"))
        fr_session_ask(session, FR_ASK_FRAME, json_pack("{sO ss}", "fields", session->subscribed, "dtype", "float32"));
}

bool fr_session_awaits(const fr_session *session, fr_request_kind kind)
{
    return session->requests[kind];
}

void fr_session_command(fr_session *session, const char *method)
{
    if (session->client)
        fr_client_send(session->client, method, NULL);
}

void fr_session_set(fr_session *session, const char *name, json_t *value)
{
    json_object_set(fr_session_param(session, name), "value", value);
    if (!strcmp(name, "time.cfl")) /* as the run will, before its answer comes */
        json_object_set_new(fr_session_param(session, "time.tolerance"), "value", json_real(0));
    fr_session_ask(session, FR_ASK_SET, json_pack("{so}", name, value));
}

void fr_session_watch(fr_session *session, json_t *fields)
{
    /* Between a load and its mesh, the names are still those of the old case. */
    const bool between_cases = fr_session_awaits(session, FR_ASK_MESH) && json_array_size(fields);
    if (session->client && !between_cases && !json_equal(fields, session->subscribed)) {
        replace(&session->subscribed, fields);
        fr_client_send(session->client, "subscribe",
                       json_pack("{sO si ss}", "fields", fields, "rate", FRAMES_PER_SECOND, "dtype", "float32"));
    }
    json_decref(fields);
}

static void learn_case(fr_session *session)
{
    fr_packet_free(&session->next_mesh);
    session->refused_revision = -1;

    fr_session_watch(session, json_array());
    fr_session_ask(session, FR_ASK_INFO, NULL);
    fr_session_ask(session, FR_ASK_PARAMS, NULL);
    fr_session_ask(session, FR_ASK_MESH, NULL);
}

static void detach(fr_session *session)
{
    fr_client_close(&session->client);
    replace(&session->subscribed, NULL);
    for (int kind = 0; kind < FR_REQUEST_KINDS; kind++) {
        session->requests[kind] = 0;
        replace(&session->unsent[kind], NULL);
    }
}

/* A run that has ended under the viewer's eyes is waited for, since another may start in its folder. */
static fr_status connect_to_run(fr_session *session)
{
    const char *run = session->run;
    if (session->reads_files)
        return fr_client_open_stored(run, &session->client, &session->absence);

    const fr_status status = fr_client_open(run, &session->client, &session->absence);
    if (status != FR_ERR_INPUT || !run || session->cases_seen || session->waits_for_run)
        return status;
    if (fr_exists(fr_path_join(run, "history.csv").text) || fr_is_folder(fr_path_join(run, "fields").text)) {
        session->next_try = fr_now() + 2;
        return fr_client_open_stored(run, &session->client, &session->absence);
    }

    fr_error no_folder;
    return fr_is_remote(run) ? fr_client_open_stored(run, &session->client, &no_folder) : status;
}

static bool attach(fr_session *session)
{
    if (fr_now() < session->next_try)
        return false;

    const fr_error before = session->absence;
    const fr_status status = connect_to_run(session);
    session->next_try = fmax(session->next_try, fr_now() + (fr_is_remote(session->run) ? 10 : 0.25));
    if (status != FR_OK)
        return strcmp(before.message, session->absence.message) != 0;

    session->has_exited = false;
    fr_session_ask(session, FR_ASK_REDUCE, json_pack("{si}", "max_cells", session->max_cells));
    learn_case(session);
    fr_session_ask(session, FR_ASK_CASES, NULL);
    return true;
}

static void forget_old_histories(fr_session *session)
{
    for (int i = 0; i < FR_MOST_OLD_BRANCHES; i++)
        fr_columns_free(&session->old_histories[i]);
    session->old_count = 0;
}

void fr_session_close(fr_session *session)
{
    detach(session);
    fr_packet_free(&session->mesh);
    fr_packet_free(&session->next_mesh);
    fr_packet_free(&session->frame);

    json_t *const kept[] = {session->info,   session->next_info, session->params, session->cases,
                            session->status, session->changes,   session->probe,  session->branches};
    for (int i = 0; i < FR_COUNT(kept); i++)
        json_decref(kept[i]);
    fr_columns_free(&session->history);
    forget_old_histories(session);
}

/* From the last row that is known, since a change may have been made there. */
static void follow_history(fr_session *session)
{
    const bool same_branch = session->history_branch == (int)fr_number_of(session->status, "branch");
    const size_t from = same_branch && session->history.rows ? session->history.rows - 1 : 0;
    fr_session_ask(session, FR_ASK_HISTORY, json_pack("{sI}", "from", (json_int_t)from));
}

static void take_history(fr_session *session, const fr_packet *answer)
{
    const int branch = (int)fr_number_of(answer->content, "branch");
    const double from = fr_number_of(answer->content, "from");
    if (branch != session->history_branch && from > 0) {
        fr_session_ask(session, FR_ASK_HISTORY, NULL);
        return;
    }

    if (branch != session->history_branch) {
        forget_old_histories(session);
        fr_session_ask(session, FR_ASK_BRANCHES, NULL);
    }
    session->history_branch = branch;
    fr_columns_take(&session->history, answer);

    for (size_t count = json_array_size(session->changes); count > 0; count--) {
        if (fr_number_of(json_array_get(session->changes, count - 1), "step") < from)
            break;
        json_array_remove(session->changes, count - 1);
    }
    json_array_extend(session->changes, json_object_get(answer->content, "changes"));
}

/* The newest branch whose history is wanted, or -1. */
static int next_old_branch(const fr_session *session)
{
    const int known = (int)json_array_size(session->branches);
    const int branches = known > session->history_branch ? known : session->history_branch + 1;
    int branch = (session->old_count ? session->old_branches[session->old_count - 1] : branches) - 1;
    branch -= branch == session->history_branch;
    return session->old_count < FR_MOST_OLD_BRANCHES ? branch : -1;
}

static void follow_old_histories(fr_session *session)
{
    if (session->history_branch >= 0 && next_old_branch(session) >= 0 && !session->reads_files)
        fr_session_ask(session, FR_ASK_OLD_HISTORY, json_pack("{si}", "branch", next_old_branch(session)));
}

static void take_old_history(fr_session *session, const fr_packet *answer)
{
    const int branch = (int)fr_number_of(answer->content, "branch");
    if (branch == next_old_branch(session)) {
        fr_columns_take(&session->old_histories[session->old_count], answer);
        session->old_branches[session->old_count++] = branch;
    }
    follow_old_histories(session);
}

static void add_magnitudes(json_t *fields)
{
    for (size_t i = 0; i < json_array_size(fields); i++) {
        const json_t *vector = json_array_get(fields, i);
        if (fr_number_of(vector, "components") != 3)
            continue;
        json_t *row = json_pack("{so so si sO*}", "name", json_sprintf("|%s|", fr_text_of(vector, "name")), "label",
                                json_sprintf("%s, magnitude", fr_text_of(vector, "label")), "components", 1, "unit",
                                json_object_get(vector, "unit"));
        json_array_insert_new(fields, i + 1, row);
    }
}

static void take_mesh(fr_session *session, fr_packet *mesh)
{
    const double cells = fr_number_of(mesh->content, "reduced_from");
    if (cells > 0 && !json_object_get(session->mesh.content, "reduced_from"))
        fr_session_notify(session, "The picture has %.0f samples of the run's %.0f cells; --max-cells 0 shows all.",
                          fr_number_of(mesh->content, "cells"), cells);
    move_packet(&session->mesh, mesh);
    session->meshes_seen++;
}

static void take_case(fr_session *session, fr_packet *mesh)
{
    take_mesh(session, mesh);
    fr_packet_free(&session->frame);
    replace(&session->info, session->next_info);
    session->cases_seen++;

    replace(&session->probe, NULL);
    replace(&session->branches, NULL);
    json_decref(session->changes);
    session->changes = json_array();
    fr_columns_free(&session->history);
    forget_old_histories(session);
    session->history_branch = -1;
}

static bool fits(const fr_packet *frame, const fr_packet *mesh)
{
    return mesh->message && fr_mesh_revision_of(frame->content) == fr_mesh_revision_of(mesh->content);
}

/* A frame whose mesh has not come is dropped, so the old mesh stays on show with its last frame. */
static void take_frame(fr_session *session, fr_packet *frame)
{
    if (fr_session_awaits(session, FR_ASK_MESH))
        return;
    if (fr_number_of(frame->content, "loads") != fr_number_of(session->mesh.content, "loads")) {
        learn_case(session); /* a client that is far behind loses events, even that of a load */
        return;
    }
    replace(&session->status, frame->content);
    follow_history(session);

    if (!fits(frame, &session->mesh)) {
        if (!fits(frame, &session->next_mesh))
            return;
        take_mesh(session, &session->next_mesh);
    }
    move_packet(&session->frame, frame);
    session->frames++;
    session->frame_came = fr_now();
}

/* It asks for the mesh and a frame together. A frame from the subscription comes later, by when a run that remeshes
 * often has moved on again. */
static void follow_mesh(fr_session *session)
{
    const bool has_asked = fr_session_awaits(session, FR_ASK_MESH) || fr_session_awaits(session, FR_ASK_NEXT_MESH) ||
                           fr_session_awaits(session, FR_ASK_FRAME);
    if (has_asked || !json_array_size(session->subscribed) || fr_session_has_present_mesh(session) ||
        fr_mesh_revision_of(session->status) == session->refused_revision)
        return;

    fr_session_ask(session, FR_ASK_NEXT_MESH, NULL);
    fr_session_ask(session, FR_ASK_FRAME, json_pack("{sO ss}", "fields", session->subscribed, "dtype", "float32"));
}

/* No frame comes while a step takes long, but the status tells how it goes. */
static void follow_attempt(fr_session *session)
{
    const double now = fr_now();
    if (!fr_session_is(session, "running") || now < session->frame_came + long_wait ||
        now < session->polled_at + poll_period)
        return;
    session->polled_at = now;
    fr_session_ask(session, FR_ASK_STATUS, NULL);
}

static void take_event(fr_session *session, json_t *event)
{
    const char *type = fr_text_of(event, "type");
    if (!strcmp(type, "state"))
        replace(&session->status, event);
    else if (!strcmp(type, "exit"))
        session->has_exited = true;
    else if (!strcmp(type, "load"))
        learn_case(session);
    else if (fr_text_of(event, "message")[0])
        fr_session_notify(session, "%s", fr_text_of(event, "message"));
    else if (!strcmp(type, "checkpoint"))
        fr_session_notify(session, "A checkpoint was saved at t = %.4g.", fr_number_of(event, "time"));
    else if (!strcmp(type, "branch"))
        fr_session_notify(
            session, "A new branch starts at t = %.4g; the old one is plotted in grey, and the tab 'branches' has it.",
            fr_number_of(event, "time"));

    const bool is_poke = !strcmp(type, "perturb") || !strcmp(type, "refine");
    session->edits += is_poke || !strcmp(type, "rewind");
    if (is_poke || !strcmp(type, "set"))
        fr_session_ask(session, FR_ASK_BRANCHES, NULL);
    if (!strcmp(type, "set") || !strcmp(type, "rewind")) {
        fr_session_ask(session, FR_ASK_PARAMS, NULL);
        follow_history(session);
    }
}

static void take_result(fr_session *session, fr_request_kind kind, fr_packet *answer)
{
    switch (kind) {
    case FR_ASK_INFO:
        replace(&session->next_info, answer->content);
        add_magnitudes(json_object_get(answer->content, "fields"));
        break;
    case FR_ASK_MESH:
        if (!session->unsent[kind]) /* or yet another case has been loaded */
            take_case(session, answer);
        break;
    case FR_ASK_NEXT_MESH:
        if (fr_mesh_revision_of(answer->content) != fr_mesh_revision_of(session->mesh.content))
            move_packet(&session->next_mesh, answer);
        break;
    case FR_ASK_FRAME:
        take_frame(session, answer);
        break;
    case FR_ASK_PARAMS:
        if (!fr_session_awaits(session, FR_ASK_SET)) /* or it would undo what the user sees */
            replace(&session->params, json_object_get(answer->content, "params"));
        if (fr_number_of(fr_session_param(session, "time.tolerance"), "value") > 0)
            session->last_tolerance = fr_number_of(fr_session_param(session, "time.tolerance"), "value");
        break;
    case FR_ASK_CASES:
        replace(&session->cases, json_object_get(answer->content, "cases"));
        break;
    case FR_ASK_HISTORY:
        if (!fr_session_awaits(session, FR_ASK_MESH))
            take_history(session, answer);
        break;
    case FR_ASK_OLD_HISTORY:
        take_old_history(session, answer);
        break;
    case FR_ASK_BRANCHES:
        replace(&session->branches, json_object_get(answer->content, "branches"));
        follow_old_histories(session);
        break;
    case FR_ASK_STATUS: /* it may have overtaken a frame or an event, which must not then seem to go back */
        if (json_object_get(answer->content, "attempt") && fr_session_is(session, "running"))
            json_object_set(session->status, "attempt", json_object_get(answer->content, "attempt"));
        else
            json_object_del(session->status, "attempt");
        break;
    case FR_ASK_PROBE:
        replace(&session->probe, answer->content);
        break;
    case FR_ASK_SET: /* events tell what came of these */
    case FR_ASK_REWIND:
    case FR_ASK_PERTURB:
    case FR_ASK_REFINE:
    case FR_ASK_STEP:
    case FR_ASK_LOAD:
    case FR_ASK_REDUCE:
        break;
    case FR_REQUEST_KINDS: /* a command or a subscription */
        if (!session->status && json_object_get(answer->content, "state"))
            replace(&session->status, answer->content);
        break;
    }
}

static void take_refusal(fr_session *session, fr_request_kind kind, const fr_error *refusal)
{
    if (kind == FR_ASK_BRANCHES) /* an earlier release has no such method */
        follow_old_histories(session);
    if (kind == FR_ASK_BRANCHES || kind == FR_ASK_CASES || kind == FR_ASK_REDUCE) /* nor has a stored run these */
        return;
    if (kind == FR_ASK_NEXT_MESH || kind == FR_ASK_FRAME) {
        if (fr_session_awaits(session, FR_ASK_MESH)) /* it named fields of a case that has gone since */
            return;
        session->refused_revision = fr_mesh_revision_of(session->status);
    }
    if (kind == FR_ASK_STEP || (kind == FR_ASK_REWIND && session->reads_files))
        session->fault = *refusal;
    fr_session_notify(session, "Refused: %s.", refusal->message);
}

/* FR_REQUEST_KINDS if it answers none that is awaited. */
static fr_request_kind kind_of(const fr_session *session, const fr_packet *answer)
{
    const long id = (long)fr_number_of(answer->message, "id");
    for (fr_request_kind kind = 0; id && kind < FR_REQUEST_KINDS; kind++)
        if (session->requests[kind] == id)
            return kind;
    return FR_REQUEST_KINDS;
}

static void take_answer(fr_session *session, fr_packet *answer)
{
    const fr_request_kind kind = kind_of(session, answer);
    fr_error refusal;
    if (fr_packet_check(answer, &refusal) == FR_OK)
        take_result(session, kind, answer);
    else
        take_refusal(session, kind, &refusal);
    if (kind == FR_REQUEST_KINDS)
        return;

    session->requests[kind] = 0;
    send_next(session, kind);
    if (kind == FR_ASK_SET)
        fr_session_ask(session, FR_ASK_PARAMS, NULL);
}

bool fr_session_update(fr_session *session)
{
    bool changed = !session->client && attach(session);
    if (session->notice.message[0] && fr_now() > session->notice_until) {
        session->notice.message[0] = 0;
        changed = true;
    }

    while (session->client) {
        fr_packet packet;
        if (fr_client_receive(session->client, 0, &packet, &session->absence) != FR_OK) {
            detach(session);
            return true;
        }
        if (!packet.message)
            break;

        changed = true;
        const char *method = fr_text_of(packet.message, "method");
        if (!strcmp(method, "frame"))
            take_frame(session, &packet);
        else if (!strcmp(method, "event"))
            take_event(session, packet.content);
        else
            take_answer(session, &packet);
        fr_packet_free(&packet);
    }

    follow_mesh(session);
    follow_attempt(session);
    return changed;
}
