#include "control/server.h"

#include "base/clock.h"
#include "base/text.h"
#include "control/address.h"
#include "control/peer.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { MAX_PEERS = 128 };
static const double farewell_seconds = 1;

struct fr_server {
    fr_run *run; /* NULL until the thread runs */
    fr_mailbox *mailbox;
    int listener;
    char name[64];
    fr_path path, listed, in_folder, in_loaded_folder;
    pthread_t thread;
    atomic_bool stopping, stopped;
    fr_peer peers[MAX_PEERS];
    int peer_count;
    long last_number;
    fr_pipeline_procs procs;
};

static fr_peer new_peer(fr_server *server, int socket)
{
    return (fr_peer){
        .wire.socket = socket, .number = ++server->last_number, .mailbox = server->mailbox, .procs = &server->procs};
}

static bool add_peer(fr_server *server, const fr_peer *peer)
{
    if (server->peer_count == MAX_PEERS)
        return false;
    server->peers[server->peer_count++] = *peer;
    server->mailbox->clients = server->peer_count;
    return true;
}

/* One that wants every step holds the run from now on, so that it misses none while it starts. */
static bool adopt_proc(void *context, int socket, const fr_pipeline_proc *proc)
{
    fr_server *server = context;
    fr_peer peer = new_peer(server, socket);
    peer.feed = (fr_feed){.every_step = proc->every_step, .patience = proc->timeout, .taken = -1};
    if (proc->every_step)
        server->mailbox->taken = -1;
    return add_peer(server, &peer);
}

static void accept_peer(fr_server *server)
{
    fr_peer peer = new_peer(server, accept4(server->listener, NULL, NULL, SOCK_CLOEXEC));
    if (peer.wire.socket < 0)
        return;
    struct ucred who;
    socklen_t size = sizeof who;
    const bool is_owner =
        getsockopt(peer.wire.socket, SOL_SOCKET, SO_PEERCRED, &who, &size) == 0 && who.uid == geteuid();
    if (is_owner && add_peer(server, &peer))
        return;
    fr_peer_refuse(&peer, NULL, FR_RPC_RUN_ERROR, is_owner ? "too many clients; close some" : "this run is not yours");
    fr_wire_flush(&peer.wire);
    fr_peer_close(&peer);
}

/* Failing to is no error: some file systems have no links, and the socket is still reached by its path. */
static void link_to_socket(const fr_server *server, fr_path *link)
{
    fr_path target;
    if (realpath(link->text, target.text) && !strcmp(target.text, server->path.text))
        return;
    if (readlink(link->text, target.text, sizeof target.text) >= 0)
        unlink(link->text);
    if (symlink(server->path.text, link->text) != 0)
        link->text[0] = 0;
}

/* A case that is loaded later has a folder of its own. The first folder keeps its link, since users know the run by it.
 */
static void follow_folder(fr_server *server, const json_t *event)
{
    const char *folder = json_string_value(json_object_get(event, "out"));
    if (!folder)
        return;
    unlink(server->in_loaded_folder.text);
    server->in_loaded_folder = fr_path_join(folder, FR_SOCKET_LINK);
    link_to_socket(server, &server->in_loaded_folder);
}

static void deliver(fr_server *server)
{
    for (fr_message *message = fr_mailbox_take_answers(server->mailbox), *next = NULL; message; message = next) {
        next = message->next;
        if (message->client == FR_EVERYBODY)
            follow_folder(server, message->params);
        for (fr_peer *peer = server->peers; peer < server->peers + server->peer_count; peer++)
            if (message->client == FR_EVERYBODY)
                fr_peer_notify(peer, message);
            else if (message->client == peer->number)
                fr_peer_answer(peer, message);
        fr_message_destroy(&message);
    }
}

static bool is_owed_something(const fr_peer *peer)
{
    return peer->pending || peer->feed.frame_pending || fr_bytes_size(&peer->wire.out) || fr_wire_line(&peer->wire) ||
           (peer->feed.every_step && peer->feed.awaiting_ack && !peer->wire.ended);
}

/* Tells the run how far the clients that want every step have come. Returns the longest that one may hold it. */
static double release_run(fr_server *server)
{
    long taken = LONG_MAX;
    double patience = 0;
    for (const fr_peer *peer = server->peers; peer < server->peers + server->peer_count; peer++)
        if (peer->feed.every_step) {
            taken = peer->feed.taken < taken ? peer->feed.taken : taken;
            patience = fmax(patience, peer->feed.patience);
        }
    if (atomic_exchange(&server->mailbox->taken, taken) < taken)
        fr_queue_ring(&server->mailbox->commands);
    return patience;
}

/* Moves each conversation on, drops those that are over, and returns when to come back at the latest. */
static double tend_peers(fr_server *server, bool last_call)
{
    double until = fr_pipeline_procs_tend(&server->procs, server->mailbox);
    for (int i = server->peer_count - 1; i >= 0; i--) {
        fr_peer *peer = &server->peers[i];
        do {
            fr_peer_serve(peer);
            fr_wire_flush(&peer->wire);
        } while (fr_peer_may_ask(peer) && fr_wire_line(&peer->wire));
        if (!peer->wire.broken && (!peer->wire.ended || is_owed_something(peer))) {
            until = fmin(until, fr_peer_feed(peer, last_call));
            continue;
        }
        fr_peer_close(peer);
        *peer = server->peers[--server->peer_count];
        server->mailbox->clients = server->peer_count;
        fr_queue_ring(&server->mailbox->commands); /* a failed run waits only while it has clients */
    }
    return until;
}

static void wait_for_traffic(fr_server *server, double until, bool accepting)
{
    struct pollfd watch[MAX_PEERS + 2];
    const int count = server->peer_count;
    for (int i = 0; i < count; i++) {
        const fr_peer *peer = &server->peers[i];
        const int reading = fr_peer_may_ask(peer) && !peer->wire.ended ? POLLIN : 0;
        watch[i] =
            (struct pollfd){peer->wire.socket, (short)(reading | (fr_bytes_size(&peer->wire.out) ? POLLOUT : 0)), 0};
    }
    watch[count] = (struct pollfd){server->mailbox->answers.bell, POLLIN, 0};
    watch[count + 1] = (struct pollfd){accepting ? server->listener : -1, POLLIN, 0};
    poll(watch, (nfds_t)count + 2, fr_milliseconds_until(until));
    for (int i = 0; i < count; i++)
        if (watch[i].revents & POLLIN)
            fr_wire_fill(&server->peers[i].wire, 1 << 16);
        else if (watch[i].revents & (POLLHUP | POLLERR))
            server->peers[i].wire.broken = true;
    if (watch[count + 1].revents)
        accept_peer(server);
}

static void *serve(void *context)
{
    fr_server *server = context;
    for (double deadline = INFINITY; fr_now() < deadline;) {
        deliver(server);
        const bool stopping = server->stopping;
        if (stopping && isinf(deadline)) {
            deadline = fr_now() + fmax(farewell_seconds, release_run(server));
            deliver(server);
        }
        const double until = tend_peers(server, stopping);
        release_run(server);
        bool owing = false;
        for (int i = 0; i < server->peer_count; i++)
            owing |= is_owed_something(&server->peers[i]);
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

fr_status fr_server_start(fr_server *server, fr_run *run, fr_error *err)
{
    server->mailbox = fr_run_mailbox(run);
    server->procs.installation = fr_run_description(run)->pipelines.installation;
    server->procs.adopt = adopt_proc;
    server->procs.context = server;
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
        return FR_FAIL(err, FR_ERR_IO, "cannot start the server's thread: %s", strerror(cause));
    server->run = run;
    fr_append(server->listed.text, sizeof server->listed.text, "/%s.sock", server->name);
    server->in_folder = fr_path_join(fr_run_folder(run), FR_SOCKET_LINK);
    link_to_socket(server, &server->listed);
    link_to_socket(server, &server->in_folder);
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
        unlink(s->in_folder.text);
        s->stopping = true;
        fr_queue_ring(&s->mailbox->answers);
        for (fr_run_serve(s->run); !s->stopped; fr_run_serve(s->run))
            fr_mailbox_wait(s->mailbox, fr_now() + farewell_seconds);
        pthread_join(s->thread, NULL);
        unlink(s->in_loaded_folder.text);
    }
    for (int i = 0; i < s->peer_count; i++)
        fr_peer_close(&s->peers[i]);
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
