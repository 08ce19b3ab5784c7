#include "run/dispatch.h"

#include <assert.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_SHARES = 2 }; /* a run has two while it loads a case */

fr_share fr_share_new(fr_backend *backend, fr_insitu *insitu)
{
    static atomic_long made;
    return (fr_share){.number = ++made, .backend = backend, .insitu = insitu};
}

/* The size comes first, and the other ranks sleep while they wait for it. A size of 0 dismisses them. */
static void send_text(const fr_ranks *ranks, char *text, uint64_t size)
{
    ranks->ops->broadcast(&size, sizeof size, 0, true);
    fr_ranks_broadcast(ranks, text, size);
}

static void give_up_for_memory(const fr_ranks *ranks)
{
    ranks->give_up(ranks, &(fr_error){.message = "out of memory"});
}

static void send_command(const fr_share *share, const char *method, json_t *params)
{
    const fr_ranks *ranks = &share->backend->ranks;
    json_t *command = json_pack("{sI ss sO*}", "share", (json_int_t)share->number, "method", method, "params", params);
    char *text = json_dumps(command, JSON_COMPACT);
    json_decref(command);
    if (text)
        send_text(ranks, text, strlen(text));
    else
        give_up_for_memory(ranks);
    free(text);
}

/* NULL once the ranks are dismissed. */
static json_t *receive_command(const fr_ranks *ranks)
{
    uint64_t size = 0;
    ranks->ops->broadcast(&size, sizeof size, 0, true);
    if (!size)
        return NULL;

    json_t *command = NULL;
    char *text = malloc(size);
    if (text) {
        fr_ranks_broadcast(ranks, text, size);
        command = json_loadb(text, size, JSON_ALLOW_NUL, NULL);
    }
    free(text);
    if (!command)
        give_up_for_memory(ranks);
    return command;
}

fr_status fr_dispatch(fr_share *share, const char *method, json_t *params, fr_leader_data *leader, fr_error *err)
{
    assert(share->backend->ranks.rank == 0);
    if (share->backend->ranks.ops)
        send_command(share, method, params);

    fr_leader_data unused = {0};
    const fr_status status = fr_handle(share, method, params, leader ? leader : &unused, err);
    json_decref(params);
    if (status != FR_OK)
        err->agreed = false; /* it is the first rank's own from here on */
    return status;
}

void fr_dispatch_plain(fr_share *share, const char *method)
{
    fr_error never;
    const fr_status status = fr_dispatch(share, method, NULL, NULL, &never);
    assert(status == FR_OK);
    (void)status;
}

fr_status fr_dispatch_locate(fr_share *share, const double at[3], fr_leader_data *found, fr_error *err)
{
    return fr_dispatch(share, "locate", json_pack("{s[fff]}", "at", at[0], at[1], at[2]), found, err);
}

void fr_dispatch_centre(fr_share *share, fr_global cell, double centre[3])
{
    fr_leader_data leader = {0};
    fr_error never;
    const fr_status status = fr_dispatch(share, "centre", json_pack("{sI}", "cell", (json_int_t)cell), &leader, &never);
    assert(status == FR_OK);
    (void)status;
    memcpy(centre, leader.centre, sizeof leader.centre);
}

fr_status fr_dispatch_mesh(fr_share *share, fr_mesh_detail detail, fr_mesh **mesh, fr_error *err)
{
    fr_leader_data leader = {0};
    json_t *params = json_pack("{sb}", "faces", detail == FR_WITH_FACES);
    const fr_status status = params ? fr_dispatch(share, "mesh", params, &leader, err) : FR_NO_MEMORY(err);
    *mesh = leader.mesh;
    return status;
}

/* A share with no simulation is vacant. */
static fr_share *find_share(fr_share shares[MAX_SHARES], long number)
{
    fr_share *vacant = NULL;
    for (fr_share *share = shares; share < shares + MAX_SHARES; share++) {
        if (share->number == number)
            return share;
        if (!share->sim)
            vacant = share;
    }
    assert(vacant);
    vacant->number = number;
    return vacant;
}

void fr_dispatch_serve(fr_backend *backend, fr_insitu *insitu)
{
    fr_share shares[MAX_SHARES];
    for (int i = 0; i < MAX_SHARES; i++)
        shares[i] = (fr_share){.backend = backend, .insitu = insitu};

    for (;;) {
        json_t *command = receive_command(&backend->ranks);
        if (!command)
            return;
        fr_share *share = find_share(shares, (long)json_integer_value(json_object_get(command, "share")));
        const char *method = json_string_value(json_object_get(command, "method"));

        fr_leader_data nothing = {0};
        fr_error err; /* the first rank has it too, and reports it */
        const fr_status status = fr_handle(share, method, json_object_get(command, "params"), &nothing, &err);
        (void)status;
        json_decref(nothing.errors);
        json_decref(command);
    }
}

void fr_dispatch_dismiss(fr_ranks *ranks)
{
    if (ranks->ops && ranks->rank == 0)
        send_text(ranks, NULL, 0);
}
