#include "comm/ranks.h"

#include "base/plugin.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void fr_ranks_launched(int *rank, int *size)
{
    static const char *const names[][2] = {{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
                                           {"PMI_RANK", "PMI_SIZE"},
                                           {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}};
    *rank = 0;
    *size = 1;
    for (int i = FR_COUNT(names) - 1; i >= 0; i--) {
        const char *own = getenv(names[i][0]);
        const char *all = getenv(names[i][1]);
        if (own && all) {
            *rank = (int)strtol(own, NULL, 10);
            *size = (int)strtol(all, NULL, 10);
        }
    }
}

fr_status fr_ranks_start(fr_ranks *ranks, const char *const *petsc_options, int count, fr_error *err)
{
    static const fr_plugin bridge = {.file = "petsc-bridge.so",
                                     .symbol = "fr_rank_ops_v1",
                                     .title = "PETSc and MPI",
                                     .packages = "the packages petsc-dev and libmetis-dev"};
    int rank = 0, launched = 1;
    *ranks = FR_ONE_RANK;
    fr_ranks_launched(&rank, &launched);
    if (launched < 2)
        return FR_OK;

    const fr_rank_ops *ops = NULL;
    FR_TRY(fr_plugin_load(&bridge, (const void **)&ops, err));
    FR_TRY(ops->start(ranks, petsc_options, count, err));
    ranks->ops = ops;
    if (ranks->size != launched)
        return FR_FAIL(err, FR_ERR_INPUT,
                       "%d processes were started, but MPI joins %d; use the mpirun of the MPI that fluxrope was built "
                       "with, or srun --mpi=pmix",
                       launched, ranks->size);
    return FR_OK;
}

void fr_ranks_broadcast(const fr_ranks *ranks, void *bytes, size_t size)
{
    const size_t longest = 1 << 30; /* MPI counts in an int */
    for (size_t done = 0; ranks->ops && done < size; done += longest)
        ranks->ops->broadcast((char *)bytes + done, size - done < longest ? size - done : longest, 0, false);
}

/* MPI promises no order of a sum, so each rank adds up all the parts itself. */
void fr_ranks_allreduce(fr_ranks *ranks, double *values, int sums, int maxima)
{
    if (!ranks->ops)
        return;

    /* Each rank sends a row: its values, then whether it is asked to abandon the step. */
    const int count = sums + maxima;
    const int row = count + 1;
    double *own = malloc((size_t)row * (size_t)(ranks->size + 1) * sizeof *own);
    if (!own) {
        ranks->give_up(ranks, &(fr_error){"out of memory"});
        return;
    }
    double *all = own + row;
    memcpy(own, values, (size_t)count * sizeof *own);
    own[count] = ranks->interrupts && ranks->interrupts(ranks->asker);
    ranks->ops->gather_all(own, (size_t)row * sizeof *own, all);

    for (int i = 0; i < count; i++) {
        values[i] = all[i];
        for (int rank = 1; rank < ranks->size; rank++)
            values[i] = i < sums ? values[i] + all[rank * row + i] : fmax(values[i], all[rank * row + i]);
    }

    ranks->interrupted = all[count] != 0;
    ranks->allreduces++;
    free(own);
}

void fr_ranks_widen(fr_ranks *ranks, double min[3], double max[3])
{
    double reach[6] = {-min[0], -min[1], -min[2], max[0], max[1], max[2]};
    fr_ranks_allreduce(ranks, reach, 0, FR_COUNT(reach));
    for (int d = 0; d < 3; d++) {
        min[d] = -reach[d];
        max[d] = reach[3 + d];
    }
}

bool fr_ranks_ask_interrupted(fr_ranks *ranks)
{
    double nothing = 0;
    fr_ranks_allreduce(ranks, &nothing, 0, 0);
    return fr_ranks_interrupted(ranks);
}

fr_status fr_ranks_agree(const fr_ranks *ranks, fr_status status, fr_error *err)
{
    if (!ranks->ops || (status != FR_OK && err->agreed))
        return status;

    /* If several ranks time out, the lowest does so first, and only it prints its error. */
    const double patience = status == FR_OK ? INFINITY : 15 + fmin(15, 2 * log2(1 + ranks->rank));
    const int first = ranks->ops->least(status == FR_OK ? ranks->size : ranks->rank, patience);
    if (first < 0)
        ranks->give_up(ranks, err);
    if (first < 0 || first == ranks->size)
        return status;

    ranks->ops->broadcast(&status, sizeof status, first, false);
    ranks->ops->broadcast(err, sizeof *err, first, false);
    err->agreed = true;
    return status;
}

void fr_ranks_prepare_alone(void)
{
    int rank = 0, ranks = 1;
    fr_ranks_launched(&rank, &ranks);
    if (ranks > 1)
        return;
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
}
