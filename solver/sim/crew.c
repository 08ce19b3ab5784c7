#include "sim/crew.h"

#include <stdlib.h>

enum { MAX_SIMS = 4 }; /* a run has two while it loads a case */
typedef enum { DO_TASK, FORGET_SIM, GO_HOME } order_kind;

/* All ranks run one program, so a task is known by its distance from a fixed function, wherever that is loaded. */
typedef struct {
    int64_t kind, sim, task, size;
} heading;

static void send(fr_ranks *ranks, heading head, const void *order)
{
    ranks->ops->broadcast(&head, sizeof head, 0, true);
    if (head.size)
        ranks->ops->broadcast((void *)order, (size_t)head.size, 0, false);
}

static fr_status perform(fr_sim *sim, fr_task *task, const void *order, void *own, fr_error *err)
{
    fr_ranks *ranks = &sim->backend->ranks;
    ranks->together = true;
    const fr_status status = task(sim, order, own, err);
    ranks->together = false;
    return fr_ranks_agree(ranks, status, err);
}

fr_status fr_crew_do(fr_sim *sim, fr_task *task, const void *order, size_t size, void *own, fr_error *err)
{
    fr_ranks *ranks = &sim->backend->ranks;
    if (!ranks->ops || ranks->together)
        return task(sim, order, own, err);
    send(ranks, (heading){DO_TASK, sim->number, (intptr_t)task - (intptr_t)fr_crew_serve, (int64_t)size}, order);
    const fr_status status = perform(sim, task, order, own, err);
    if (status != FR_OK)
        err->agreed = false; /* it is the first rank's own from here on */
    return status;
}

void fr_crew_forget(fr_sim *sim)
{
    fr_ranks *ranks = &sim->backend->ranks;
    if (ranks->ops && !ranks->together && ranks->rank == 0)
        send(ranks, (heading){FORGET_SIM, sim->number}, NULL);
}

void fr_crew_dismiss(fr_ranks *ranks)
{
    if (ranks->ops && ranks->rank == 0)
        send(ranks, (heading){GO_HOME}, NULL);
}

static fr_sim **find(fr_sim **sims, int64_t number, fr_backend *backend)
{
    fr_sim **vacant = sims;
    for (fr_sim **sim = sims; sim < sims + MAX_SIMS; sim++) {
        if (*sim && (*sim)->number == number)
            return sim;
        vacant = *sim ? vacant : sim;
    }
    *vacant = fr_sim_allocate(backend, (int)number);
    return vacant;
}

void fr_crew_serve(fr_backend *backend)
{
    fr_ranks *ranks = &backend->ranks;
    fr_sim *sims[MAX_SIMS] = {NULL};
    for (heading head; ranks->ops->broadcast(&head, sizeof head, 0, true), head.kind != GO_HOME;) {
        fr_sim **sim = find(sims, head.sim, backend);
        void *order = malloc((size_t)head.size + 1);
        fr_error err = {"out of memory"};
        if (!*sim || !order)
            ranks->give_up(ranks, &err);
        if (head.size)
            ranks->ops->broadcast(order, (size_t)head.size, 0, false);
        if (head.kind == FORGET_SIM)
            fr_sim_destroy(sim);
        else if (*sim) /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
            perform(*sim, (fr_task *)((intptr_t)fr_crew_serve + head.task), order, NULL, &err);
        free(order);
    }
}
