/* Where a run computes: its ranks, and each one's back end. */
#ifndef FR_CLI_MACHINE_H
#define FR_CLI_MACHINE_H

#include "run/run.h"

#define FR_BACKEND_CHOICES "auto|cpu|cuda"
typedef enum { FR_BACKEND_AUTO, FR_BACKEND_CPU, FR_BACKEND_CUDA } fr_backend_choice;

typedef struct {
    fr_backend_choice backend;
    long threads; /* 0 for the default */
    bool spare_core;
    fr_error no_gpu;       /* why `auto` took the CPU */
    fr_loaded_case loaded; /* for `auto` to count its cells; the run takes it over */
} fr_machine;

/* Starts MPI under a launcher, and sets run->backend. */
FR_MUST_CHECK fr_status fr_machine_open(fr_machine *machine, fr_run_desc *run, fr_error *err);
/* All that a rank other than the first does, until that one closes the machine. */
FR_MUST_CHECK fr_status fr_machine_serve(fr_run_desc *run, fr_error *err);
void fr_machine_close(fr_machine *machine, fr_run_desc *run);

#endif
