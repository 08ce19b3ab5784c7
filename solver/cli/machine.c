#include "cli/machine.h"

#include "backend/cpu.h"
#include "backend/cuda.h"
#include "run/crew.h"
#include "run/insitu.h"

#include <stdlib.h>
#include <unistd.h>

static void give_up(const fr_ranks *ranks, const fr_error *err)
{
    fprintf(stderr, "fluxrope: on rank %d: %s\n", ranks->rank, err->message);
    ranks->ops->abort(1);
}

static int default_threads(const fr_machine *machine, const fr_ranks *ranks)
{
    const int allowed = fr_cpu_default_threads(), share = (int)sysconf(_SC_NPROCESSORS_ONLN) / ranks->ranks_on_host;
    const int threads = ranks->ops && share < allowed && !getenv("OMP_NUM_THREADS") ? share : allowed;
    /* A thread that shares its core with the viewer would hold up all the others. */
    return threads > 1 ? threads - machine->spare_core : 1;
}

static fr_status open_backend(fr_machine *machine, const fr_ranks *ranks, fr_backend **backend, fr_error *err)
{
    if (machine->backend != FR_BACKEND_CPU) {
        const fr_status status = fr_cuda_backend_on(ranks->rank_on_host, backend, err);
        if (status == FR_OK || machine->backend == FR_BACKEND_CUDA)
            return status;
        machine->no_gpu = *err;
    }
    const int threads = machine->threads ? (int)machine->threads : default_threads(machine, ranks);
    return fr_cpu_backend(getenv("FLUXROPE_SIMD"), threads, backend, err);
}

fr_status fr_machine_open(fr_machine *machine, fr_run_desc *run, fr_error *err)
{
    const fr_case_desc *desc = &run->episode.case_desc;
    fr_ranks ranks;
    FR_TRY(fr_ranks_start(&ranks, desc->petsc_options, desc->petsc_option_count, err));
    ranks.give_up = give_up;
    FR_TRY(fr_ranks_agree(&ranks, open_backend(machine, &ranks, &run->backend, err), err));
    run->backend->ranks = ranks;
    return FR_OK;
}

fr_status fr_machine_serve(fr_run_desc *run, fr_error *err)
{
    fr_insitu *insitu = calloc(1, sizeof *insitu);
    if (!insitu)
        return FR_NO_MEMORY(err);
    fr_insitu_stand_by(insitu, &run->pipelines, &run->backend->ranks);
    fr_crew_serve(run->backend);
    free(insitu);
    return FR_OK;
}

void fr_machine_close(fr_run_desc *run)
{
    if (run->backend)
        fr_crew_dismiss(&run->backend->ranks);
    fr_backend_destroy(&run->backend);
}
