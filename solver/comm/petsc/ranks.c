/* Ranks through MPI, halos through PetscSF, and partitions through METIS. MPI's own failures end the job. */
#include "comm/ranks.h"
#include "base/clock.h"
#include "base/list.h"
#include "base/pool.h"
#include "comm/petsc/gpu.h"
#include "comm/petsc/start.h"

#include <metis.h>
#include <petscdevice.h>
#include <petscsf.h>
#include <unistd.h>

struct fr_halo_graph {
    PetscSF graph;
};

static MPI_Comm aside; /* for agreeing on failures, which a rank may come to out of step */
static int own_rank, ranks_in_all;
static int *offsets; /* room for offsets_of() */
static bool takes_device_memory;

static fr_status start(fr_ranks *ranks, const char *const *options, int count, fr_error *err)
{
    FR_TRY(fr_petsc_explain(fr_petsc_start(options, count), FR_ERR_INPUT, err));
    MPI_Comm_rank(MPI_COMM_WORLD, &own_rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks_in_all);
    MPI_Comm_dup(MPI_COMM_WORLD, &aside);
    fr_petsc_place_on_host(&ranks->rank_on_host, &ranks->ranks_on_host);

    takes_device_memory = fr_petsc_sends_device_memory();
    ranks->takes_device_memory = takes_device_memory;
    ranks->rank = own_rank;
    ranks->size = ranks_in_all;
    ranks->communicator = MPI_Comm_c2f(MPI_COMM_WORLD);
    offsets = calloc((size_t)ranks_in_all + 1, sizeof *offsets);
    return offsets ? FR_OK : FR_NO_MEMORY(err);
}

static void abort_all(int status)
{
    MPI_Abort(MPI_COMM_WORLD, status);
}

static void gather_all(const void *own, size_t bytes, void *all)
{
    MPI_Allgather(own, (int)bytes, MPI_BYTE, all, (int)bytes, MPI_BYTE, MPI_COMM_WORLD);
}

/* MPI's own waits spin, which would keep every core of a paused run busy. */
static bool wait_for(MPI_Request *request, double seconds)
{
    const double spinning_seconds = 0.02;
    const double begun = fr_now();
    for (;;) {
        int done = 0;
        MPI_Test(request, &done, MPI_STATUS_IGNORE);
        if (done)
            return true;

        const double waited = fr_now() - begun;
        if (waited > seconds)
            return false;
        if (waited > spinning_seconds)
            usleep(500);
    }
}

/* NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): it does not know that a test completes a request */
static void broadcast(void *bytes, size_t size, int root, bool patient)
{
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibcast(bytes, (int)size, MPI_BYTE, root, MPI_COMM_WORLD, &request);
    if (patient)
        wait_for(&request, INFINITY);
    else
        MPI_Wait(&request, MPI_STATUS_IGNORE);
}

static int least(int value, double seconds)
{
    static int result; /* MPI keeps the address if the wait is given up */
    MPI_Request request = MPI_REQUEST_NULL;
    result = value;
    MPI_Iallreduce(MPI_IN_PLACE, &result, 1, MPI_INT, MPI_MIN, aside, &request);
    return wait_for(&request, seconds) ? result : -1;
}
/* NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker) */

static int *offsets_of(const int *counts, int *starts)
{
    for (int rank = 0; rank < ranks_in_all; rank++)
        starts[rank + 1] = starts[rank] + counts[rank];
    return starts;
}

static void gather(const double *own, double *all, const int *counts)
{
    MPI_Gatherv(own, counts[own_rank], MPI_DOUBLE, all, counts, offsets_of(counts, offsets), MPI_DOUBLE, 0,
                MPI_COMM_WORLD);
}

static void scatter(double *own, const double *all, const int *counts)
{
    MPI_Scatterv(all, counts, offsets_of(counts, offsets), MPI_DOUBLE, own, counts[own_rank], MPI_DOUBLE, 0,
                 MPI_COMM_WORLD);
}

static bool partition(int vertices, int *starts, int *neighbours, int parts, int seed, int *owner)
{
    _Static_assert(sizeof(idx_t) == sizeof(int), "METIS must be built with 32-bit indices");
    idx_t options[METIS_NOPTIONS], constraints = 1, cut = 0;
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_UFACTOR] = 2; /* thousandths of imbalance, which cost as much time */
    if (seed)
        options[METIS_OPTION_SEED] = seed;
    return METIS_PartGraphKway(&vertices, &constraints, starts, neighbours, NULL, NULL, NULL, &parts, NULL, NULL,
                               options, &cut, owner) == METIS_OK;
}

/* A leaf's root is its request's place in the owner's list, which is the order in which the owner packs. */
static PetscErrorCode build_star_forest(int count, const int *owners, const int64_t *wanted, fr_halo_graph *halo_graph,
                                        int64_t **asked, int *total)
{
    const size_t size = (size_t)ranks_in_all + 1;
    int *wants = NULL, *want_start = NULL; /* per rank: what this one asks of it */
    int *gives = NULL, *give_start = NULL; /* per rank: what it asks of this one */
    int *there = NULL;                     /* per rank: where this one's requests start in its list */
    int64_t *sorted = NULL;
    PetscSFNode *roots = NULL;
    PetscCall(PetscCalloc6(size, &wants, size, &want_start, size, &gives, size, &give_start, size, &there, count + 1,
                           &sorted));
    PetscCall(PetscMalloc1(count, &roots));

    for (int i = 0; i < count; i++)
        roots[i] = (PetscSFNode){.rank = owners[i], .index = wants[owners[i]]++};
    PetscCallMPI(MPI_Alltoall(wants, 1, MPI_INT, gives, 1, MPI_INT, MPI_COMM_WORLD));
    PetscCallMPI(MPI_Alltoall(offsets_of(gives, give_start), 1, MPI_INT, there, 1, MPI_INT, MPI_COMM_WORLD));
    offsets_of(wants, want_start);

    for (int i = 0; i < count; i++) {
        sorted[want_start[owners[i]] + roots[i].index] = wanted[i];
        roots[i].index += there[owners[i]];
    }

    *total = give_start[ranks_in_all];
    *asked = calloc((size_t)*total + 1, sizeof **asked);
    PetscCheck(*asked, PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
    PetscCallMPI(
        MPI_Alltoallv(sorted, wants, want_start, MPI_INT64_T, *asked, gives, give_start, MPI_INT64_T, MPI_COMM_WORLD));
    PetscCall(PetscFree6(wants, want_start, gives, give_start, there, sorted));

    PetscCall(PetscSFCreate(PETSC_COMM_WORLD, &halo_graph->graph));
    PetscCall(PetscSFSetGraph(halo_graph->graph, *total, count, NULL, PETSC_OWN_POINTER, roots, PETSC_OWN_POINTER));
    PetscCall(PetscSFSetFromOptions(halo_graph->graph));
    return PetscSFSetUp(halo_graph->graph);
}

static fr_status connect_halo_graph(int count, const int *owners, const int64_t *wanted, fr_halo_graph **halo_graph,
                                    int64_t **asked, int *asked_count, fr_error *err)
{
    *halo_graph = calloc(1, sizeof **halo_graph);
    if (!*halo_graph)
        return FR_NO_MEMORY(err);
    const PetscErrorCode code = build_star_forest(count, owners, wanted, *halo_graph, asked, asked_count);
    return fr_petsc_explain(code, FR_ERR_IO, err);
}

typedef struct {
    int width;
    MPI_Datatype type;
} entry_type;

/* PETSc keeps buffers for each type that it has met, so a width keeps its type. */
static MPI_Datatype entry_of(int width)
{
    static FR_LIST_OF(entry_type) made;
    for (size_t i = 0; i < made.count; i++)
        if (made.items[i].width == width)
            return made.items[i].type;

    entry_type *entry = FR_LIST_ADD(made);
    if (!entry) {
        MPI_Abort(MPI_COMM_WORLD, 1);
        return MPI_DATATYPE_NULL;
    }
    entry->width = width;
    MPI_Type_contiguous(width, MPI_DOUBLE, &entry->type);
    MPI_Type_commit(&entry->type);
    return entry->type;
}

/* PETSc can tell only once it has started its device, which a run on the CPU must not pay for. */
static PetscMemType memory_of(const double *values)
{
    return takes_device_memory && fr_gpu_holds(values) ? PETSC_MEMTYPE_CUDA : PETSC_MEMTYPE_HOST;
}

static PetscErrorCode begin_exchange(fr_halo_graph *halo_graph, int width, const double *sent, double *received)
{
    const PetscMemType from = memory_of(sent), to = memory_of(received);
    if (PetscMemTypeDevice(from) || PetscMemTypeDevice(to))
        PetscCall(PetscDeviceInitialize(PETSC_DEVICE_CUDA));
    return PetscSFBcastWithMemTypeBegin(halo_graph->graph, entry_of(width), from, sent, to, received, MPI_REPLACE);
}

static PetscErrorCode end_exchange(fr_halo_graph *halo_graph, int width, const double *sent, double *received)
{
    PetscCall(PetscSFBcastEnd(halo_graph->graph, entry_of(width), sent, received, MPI_REPLACE));
    if (PetscMemTypeHost(memory_of(sent)) && PetscMemTypeHost(memory_of(received)))
        return 0;

    /* PETSc's kernels may still be moving entries, on a stream that the back end does not know. */
    PetscDeviceContext context = NULL;
    PetscCall(PetscDeviceContextGetCurrentContext(&context));
    return PetscDeviceContextSynchronize(context);
}

static void begin(fr_halo_graph *halo_graph, int width, const double *sent, double *received)
{
    PetscCallAbort(MPI_COMM_WORLD, begin_exchange(halo_graph, width, sent, received));
}

static void end(fr_halo_graph *halo_graph, int width, const double *sent, double *received)
{
    PetscCallAbort(MPI_COMM_WORLD, end_exchange(halo_graph, width, sent, received));
}

static void disconnect(fr_halo_graph *halo_graph)
{
    if (fr_petsc_is_usable())
        (void)PetscSFDestroy(&halo_graph->graph);
    free(halo_graph);
}

extern const fr_rank_ops fr_rank_ops_v1;
const fr_rank_ops fr_rank_ops_v1 = {
    .start = start,
    .abort = abort_all,
    .gather_all = gather_all,
    .broadcast = broadcast,
    .least = least,
    .gather = gather,
    .scatter = scatter,
    .partition = partition,
    .connect = connect_halo_graph,
    .begin = begin,
    .end = end,
    .disconnect = disconnect,
};
