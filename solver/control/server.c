#include "control/server.h"

#include "base/clock.h"
#include "base/process.h"
#include "base/text.h"
#include "control/address.h"
#include "control/connection.h"

#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { MAX_CONNECTIONS = 128 };
static const double farewell_seconds = 1;

struct fr_server {
    fr_run *run; /* NULL until the thread runs */
    fr_mailbox *mailbox;
    int listener;
    char name[64];
    fr_path path;                          /* of the socket */
    fr_path listed;                        /* a link to it, in the folder of runs */
    fr_anchor first_folder, loaded_folder; /* each has a link too */
    pthread_t thread;
    atomic_bool stopping, stopped;
    fr_connection connections[MAX_CONNECTIONS];
    int connection_count;
    long last_number;
    fr_pipeline_procs procs;
};

static fr_connection new_connection(fr_server *server, int socket)
{
    server->last_number++;
    return (fr_connection){
        .wire.socket = socket, .number = server->last_number, .mailbox = server->mailbox, .procs = &server->procs};
}

static bool add_connection(fr_server *server, const fr_connection *connection)
{
    if (server->connection_count == MAX_CONNECTIONS)
        return false;
    server->connections[server->connection_count++] = *connection;
    server->mailbox->clients = server->connection_count;
    return true;
}

/* A pipeline that wants every step holds the run from now on, so that it misses none while it starts. */
static bool adopt_proc(void *context, int socket, const fr_pipeline_proc *proc)
{
    fr_server *server = context;
    fr_connection connection = new_connection(server, socket);
    connection.feed = (fr_feed){.every_step = proc->every_step, .patience = proc->timeout, .taken = -1};
    if (proc->every_step)
        server->mailbox->taken = -1;
    return add_connection(server, &connection);
}

static void accept_connection(fr_server *server)
{
    fr_connection connection = new_connection(server, accept4(server->listener, NULL, NULL, SOCK_CLOEXEC));
    if (connection.wire.socket < 0)
        return;

    struct ucred who;
    socklen_t size = sizeof who;
    const bool is_owner =
        getsockopt(connection.wire.socket, SOL_SOCKET, SO_PEERCRED, &who, &size) == 0 && who.uid == geteuid();

    if (is_owner && add_connection(server, &connection))
        return;
    fr_connection_refuse(&connection, NULL, FR_RPC_RUN_ERROR,
                         is_owner ? "too many clients; close some" : "this run is not yours");
    fr_wire_flush(&connection.wire);
    fr_connection_close(&connection);
}

/* Empty if the path is no link. */
static fr_path target_of(const char *link)
{
    fr_path target = {""};
    if (readlink(link, target.text, sizeof target.text - 1) < 0)
        target.text[0] = 0;
    return target;
}

/* A failure is no error: some file systems have no links, and the socket is still reached by its path. */
static bool link_to_socket(const fr_server *server, const char *link)
{
    if (target_of(link).text[0])
        unlink(link);
    return symlink(server->path.text, link) == 0;
}

static void enter_folder(const fr_server *server, fr_anchor *anchor, const char *folder)
{
    fr_error unreachable;
    if (fr_anchor_open(anchor, folder, &unreachable) != FR_OK)
        return;
    fr_folder_mark(anchor->descriptor);
    link_to_socket(server, fr_path_join(anchor->path.text, FR_SOCKET_LINK).text);
}

/* By now, another run may have taken the folder and put its own link there. */
static void leave_folder(const fr_server *server, fr_anchor *anchor)
{
    const fr_path link = fr_path_join(anchor->path.text, FR_SOCKET_LINK);
    if (anchor->path.text[0] && !strcmp(target_of(link.text).text, server->path.text))
        unlink(link.text);
    fr_anchor_close(anchor);
}

/* A case that is loaded later has a folder of its own. The first keeps its link, since users know the run by it. */
static void follow_folder(fr_server *server, const json_t *event)
{
    if (!json_object_get(event, "out"))
        return;
    fr_bulletin bulletin;
    fr_mailbox_read(server->mailbox, &bulletin);
    fr_bulletin_release(&bulletin);
    leave_folder(server, &server->loaded_folder);
    enter_folder(server, &server->loaded_folder, bulletin.folder);
}

static void deliver(fr_server *server)
{
    fr_message *next = fr_mailbox_take_answers(server->mailbox);
    while (next) {
        fr_message *message = next;
        next = message->next;
        if (message->client == FR_EVERYBODY)
            follow_folder(server, message->params);
        for (fr_connection *connection = server->connections;
             connection < server->connections + server->connection_count; connection++)
            if (message->client == FR_EVERYBODY)
                fr_connection_notify(connection, message);
            else if (message->client == connection->number)
                fr_connection_answer(connection, message);
        fr_message_destroy(&message);
    }
}

static bool is_owed_something(const fr_connection *connection)
{
    const bool holds_run = connection->feed.every_step && connection->feed.awaiting_ack && !connection->wire.ended;
    return connection->pending || connection->feed.frame_pending || fr_bytes_size(&connection->wire.out) ||
           fr_connection_has_request(connection) || holds_run;
}

/* Tells the run how far the clients that want every step have come. Returns the longest that one may hold it. */
static double release_run(fr_server *server)
{
    long taken = LONG_MAX;
    double patience = 0;
    for (const fr_connection *connection = server->connections;
         connection < server->connections + server->connection_count; connection++) {
        const fr_feed *feed = &connection->feed;
        if (feed->every_step && feed->taken < taken)
            taken = feed->taken;
        if (feed->every_step || feed->last_fields)
            patience = fmax(patience, feed->patience);
    }
    if (atomic_exchange(&server->mailbox->taken, taken) < taken)
        fr_queue_ring(&server->mailbox->commands);
    return patience;
}

/* Moves each conversation on, drops those that are over, and returns when to come back at the latest. */
static double tend_connections(fr_server *server, bool last_call)
{
    double until = fr_pipeline_procs_tend(&server->procs, server->mailbox);
    for (int i = server->connection_count - 1; i >= 0; i--) {
        fr_connection *connection = &server->connections[i];
        do {
            fr_connection_serve(connection);
            fr_wire_flush(&connection->wire);
        } while (fr_connection_may_ask(connection) && fr_connection_has_request(connection));

        if (!connection->wire.broken && (!connection->wire.ended || is_owed_something(connection))) {
            until = fmin(until, fr_connection_feed(connection, last_call));
            continue;
        }

        fr_connection_close(connection);
        *connection = server->connections[--server->connection_count];
        server->mailbox->clients = server->connection_count;
        fr_queue_ring(&server->mailbox->commands); /* a failed run waits only while it has clients */
    }
    return until;
}

static void wait_for_traffic(fr_server *server, double until, bool accepting)
{
    struct pollfd watch[MAX_CONNECTIONS + 2];
    const int count = server->connection_count;
    assert(count <= MAX_CONNECTIONS);
    for (int i = 0; i < count; i++) {
        const fr_connection *connection = &server->connections[i];
        const int reading = fr_connection_may_ask(connection) && !connection->wire.ended ? POLLIN : 0;
        const int writing = fr_bytes_size(&connection->wire.out) ? POLLOUT : 0;
        watch[i] = (struct pollfd){.fd = connection->wire.socket, .events = (short)(reading | writing)};
    }
    watch[count] = (struct pollfd){.fd = server->mailbox->answers.bell, .events = POLLIN};
    watch[count + 1] = (struct pollfd){.fd = accepting ? server->listener : -1, .events = POLLIN};

    poll(watch, (nfds_t)count + 2, fr_milliseconds_until(until));
    for (int i = 0; i < count; i++)
        if (watch[i].revents & POLLIN)
            fr_wire_fill(&server->connections[i].wire, 1 << 16);
        else if (watch[i].revents & (POLLHUP | POLLERR))
            server->connections[i].wire.broken = true;
    if (watch[count + 1].revents)
        accept_connection(server);
}

static void *serve(void *context)
{
    fr_server *server = context;
    double deadline = INFINITY;
    while (fr_now() < deadline) {
        deliver(server);
        const bool stopping = server->stopping;
        if (stopping && isinf(deadline)) {
            deadline = fr_now() + fmax(farewell_seconds, release_run(server));
            deliver(server);
        }

        const double until = tend_connections(server, stopping);
        release_run(server);

        bool owing = false;
        for (int i = 0; i < server->connection_count; i++)
            owing |= is_owed_something(&server->connections[i]);
        if (stopping && !owing)
            break;
        wait_for_traffic(server, fmin(until, deadline), !stopping);
    }

    server->stopped = true;
    fr_queue_ring(&server->mailbox->commands);
    return NULL;
}

static fr_status take_socket(fr_server *server, const char *path, fr_error *err)
{
    fr_path runs;
    FR_TRY(fr_runs_folder(&runs, err));
    if (path)
        fr_format(server->path.text, sizeof server->path.text, "%s", path);
    else
        fr_format(server->path.text, sizeof server->path.text, "%s/%d.socket", runs.text, (int)getpid());

    server->listener = fr_socket_listen(server->path.text);
    if (server->listener < 0)
        return FR_FAIL(err, path ? FR_ERR_INPUT : FR_ERR_IO, "cannot listen at %s: %s; choose another --socket",
                       server->path.text, errno == EADDRINUSE ? "a run or a file is there already" : strerror(errno));

    fr_path absolute;
    if (realpath(server->path.text, absolute.text))
        server->path = absolute;
    server->listed = runs;
    return FR_OK;
}

fr_status fr_server_create(const char *path, fr_server **out, fr_error *err)
{
    *out = calloc(1, sizeof **out);
    if (!*out)
        return FR_NO_MEMORY(err);
    const fr_status status = take_socket(*out, path, err);
    if (status != FR_OK) {
        free(*out);
        *out = NULL;
    }
    return status;
}

fr_status fr_server_attach(fr_server *server, const char *script, const char *installation, fr_error *err)
{
    server->procs.installation = installation;
    return fr_pipeline_procs_order(&server->procs, script, err);
}

fr_status fr_server_start(fr_server *server, fr_run *run, fr_error *err)
{
    server->mailbox = fr_run_mailbox(run);
    server->procs.installation = fr_run_description(run)->pipelines.installation;
    server->procs.adopt = adopt_proc;
    server->procs.context = server;
    FR_TRY(fr_pipeline_procs_start_ordered(&server->procs, err));

    fr_bulletin bulletin;
    fr_mailbox_read(server->mailbox, &bulletin);
    fr_format(server->name, sizeof server->name, "%.32s-%d", json_string_value(json_object_get(bulletin.about, "case")),
              (int)getpid());
    fr_bulletin_release(&bulletin);
    for (char *c = server->name; *c; c++)
        if (!isalnum((unsigned char)*c) && (*c != '-' || c == server->name))
            *c = '_';

    const int cause = pthread_create(&server->thread, NULL, serve, server);
    if (cause)
        return fr_thread_failed(cause, err);
    server->run = run;

    fr_append(server->listed.text, sizeof server->listed.text, "/%s.sock", server->name);
    link_to_socket(server, server->listed.text);
    enter_folder(server, &server->first_folder, fr_run_folder(run));
    return FR_OK;
}

void fr_server_destroy(fr_server **server)
{
    fr_server *s = *server;
    if (!s)
        return;
    unlink(s->path.text);
    if (s->run) {
        unlink(s->listed.text);
        leave_folder(s, &s->first_folder);
        s->stopping = true;
        fr_queue_ring(&s->mailbox->answers);
        fr_run_serve(s->run);
        while (!s->stopped) {
            fr_mailbox_wait(s->mailbox, fr_now() + farewell_seconds);
            fr_run_serve(s->run);
        }
        pthread_join(s->thread, NULL);
        leave_folder(s, &s->loaded_folder);
    }

    for (int i = 0; i < s->connection_count; i++)
        fr_connection_close(&s->connections[i]);
    close(s->listener);
    fr_pipeline_procs_finish(&s->procs);
    free(s);
    *server = NULL;
}

const char *fr_server_path(const fr_server *server)
{
    return server->path.text;
}

const char *fr_server_name(const fr_server *server)
{
    return server->name;
}
