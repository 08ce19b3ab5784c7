/* The interface to PETSc's KSP. It is a shared library that exports `fr_petsc_bridge_v1`, loaded on first use, so that
 * other runs pay for neither PETSc nor MPI. */
#ifndef FR_ALGEBRA_PETSC_BRIDGE_H
#define FR_ALGEBRA_PETSC_BRIDGE_H

#include "algebra/gmres.h"

typedef struct fr_ksp fr_ksp;

/* Block CSR, whose blocks are size x size and stored by columns. Columns from `rows` on are other ranks'. */
typedef struct {
    int rows, entries, size;
    const int *row_start, *column;
} fr_csr;

typedef struct {
    const fr_csr *pattern; /* on the host; borrowed */
    const int *numbers;    /* of its rows and columns among all ranks'; borrowed */
    bool parallel;
    bool device_data; /* the caller's data is on a GPU */
    int restart;
    fr_preconditioner preconditioner;
    const char *const *options; /* PETSc's own, which override the rest; only the first in a process count */
    int option_count;
} fr_ksp_desc;

/* Moves the right-hand side into PETSc's memory, or the solution out of it, and returns when that is done. */
typedef struct {
    void (*put)(void *context, double *to, bool on_device);
    void (*take)(void *context, const double *from, bool on_device);
    void *context;
} fr_ksp_vectors;

typedef struct {
    /* With *on_device, set_matrix takes device memory. Destroy *out after a failure too. */
    fr_status (*create)(const fr_ksp_desc *desc, fr_ksp **out, bool *on_device, fr_error *err);
    fr_status (*set_matrix)(fr_ksp *ksp, const double *values, fr_error *err);
    fr_status (*solve)(fr_ksp *ksp, const fr_ksp_vectors *vectors, fr_linear *linear, fr_error *err);
    void (*destroy)(fr_ksp *ksp);
} fr_petsc_bridge;

extern const fr_petsc_bridge fr_petsc_bridge_v1;

#endif
