/* Shared by the two halves of the PETSc bridge. */
#ifndef FR_COMM_PETSC_START_H
#define FR_COMM_PETSC_START_H

#include "base/error.h"

#include <petscsys.h>
#include <stdbool.h>

_Static_assert(_Generic((PetscScalar)0, double : 1, default : 0),
               "PETSc must be configured with --with-scalar-type=real --with-precision=double");

/* Only the first call's options count. PETSc is ended when the process exits. */
PetscErrorCode fr_petsc_start(const char *const *options, int count);
bool fr_petsc_is_usable(void);
/* Whether PETSc, once started, has a GPU and hands its memory straight to MPI. */
bool fr_petsc_sends_device_memory(void);
/* Collective. This process's place among those on its machine. */
void fr_petsc_place_on_host(int *rank, int *size);
/* Turns PETSc's code into a status, with its first complaint as the message. */
FR_MUST_CHECK fr_status fr_petsc_explain(PetscErrorCode code, fr_status status, fr_error *err);

#endif
