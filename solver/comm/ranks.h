/* The processes of one run. With a single one there is no MPI, and every call here does nothing. All calls are
 * collective, and made from one thread. */
#ifndef FR_COMM_RANKS_H
#define FR_COMM_RANKS_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct fr_ranks fr_ranks;
typedef struct fr_halo_graph fr_halo_graph; /* who sends which entries to whom */

/* What the PETSc bridge exports as `fr_rank_ops_v1`. */
typedef struct {
    fr_status (*start)(fr_ranks *ranks, const char *const *petsc_options, int count, fr_error *err);
    void (*abort)(int status);
    void (*gather_all)(const void *own, size_t bytes, void *all);
    /* With `patient`, a rank sleeps while it waits instead of spinning. */
    void (*broadcast)(void *bytes, size_t size, int root, bool patient);
    /* The least of all ranks' values, on a communicator of its own; -1 if some rank has not come within `seconds`. */
    int (*least)(int value, double seconds);
    /* To and from rank 0, whose `all` holds each rank's values in turn. */
    void (*gather)(const double *own, double *all, const int *counts);
    void (*scatter)(double *own, const double *all, const int *counts);
    /* On this rank alone. Returns false if it fails. A seed of 0 is the partitioner's own. */
    bool (*partition)(int vertices, int *start, int *neighbours, int parts, int seed, int *owner);
    /* Each of `count` entries is `wanted` from an owner. *asked, for the caller to free, lists what others want. */
    fr_status (*connect)(int count, const int *owners, const int64_t *wanted, fr_halo_graph **halo_graph,
                         int64_t **asked, int *asked_count, fr_error *err);
    /* With takes_device_memory the arrays may be on the GPU. No work there may touch them from begin() until end(),
     * which returns once `received` is filled. */
    void (*begin)(fr_halo_graph *halo_graph, int width, const double *sent, double *received);
    void (*end)(fr_halo_graph *halo_graph, int width, const double *sent, double *received);
    void (*disconnect)(fr_halo_graph *halo_graph);
} fr_rank_ops;

struct fr_ranks {
    const fr_rank_ops *ops; /* NULL on a single rank */
    int rank, size, rank_on_host, ranks_on_host;
    long communicator; /* as Fortran has it */
    /* Reports a failure that the other ranks are not there to hear, and ends them all. */
    void (*give_up)(const fr_ranks *ranks, const fr_error *err);
    /* Whether to abandon a step. It may be NULL. The first rank's answer goes out with each all-reduce. */
    bool (*interrupts)(void *asker);
    void *asker;
    bool interrupted; /* that answer, as of the last all-reduce */
    long allreduces, exchanges;
    double halo_bytes;        /* sent by this rank */
    bool takes_device_memory; /* for halos: PETSc has CUDA, and MPI is GPU-aware */
};

#define FR_ONE_RANK ((fr_ranks){.size = 1, .ranks_on_host = 1})

/* What mpirun or srun says of this process, before MPI has started. Without them it is rank 0 of 1. */
void fr_ranks_launched(int *rank, int *size);
/* Tells Open MPI, which ParaView and PETSc start even for one process, to start no daemon and probe no network.
 * Call it before any thread exists. */
void fr_ranks_prepare_alone(void);
/* Starts MPI if there are several. */
FR_MUST_CHECK fr_status fr_ranks_start(fr_ranks *ranks, const char *const *petsc_options, int count, fr_error *err);

/* Whether to abandon the step, as of the last all-reduce: all ranks get the same answer without communicating. */
static inline bool fr_ranks_interrupted(const fr_ranks *ranks)
{
    return ranks->ops ? ranks->interrupted : ranks->interrupts && ranks->interrupts(ranks->asker);
}

/* The same, but as of now, which costs an all-reduce. */
bool fr_ranks_ask_interrupted(fr_ranks *ranks);

/* From the first rank. */
void fr_ranks_broadcast(const fr_ranks *ranks, void *bytes, size_t size);
/* Replaces the first `sums` values by their sums over the ranks, and the next `maxima` by their maxima. All ranks get
 * the same bits. */
void fr_ranks_allreduce(fr_ranks *ranks, double *values, int sums, int maxima);
/* Makes a box the one round all ranks' boxes. */
void fr_ranks_widen(fr_ranks *ranks, double min[3], double max[3]);
/* Gives every rank the lowest rank's failure, if any has one. A rank that fails may skip to any later call of this:
 * once a failure is agreed, it is returned without communicating. Call it between work that can fail on one rank and
 * any other collective call. */
FR_MUST_CHECK fr_status fr_ranks_agree(const fr_ranks *ranks, fr_status status, fr_error *err);

#ifdef __cplusplus
}
#endif
#endif
