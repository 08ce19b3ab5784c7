/* ParaView's implementation of Catalyst 2, which says nothing of itself through that interface. Its libraries do. */
#ifndef FR_INSITU_IMPLEMENTATION_H
#define FR_INSITU_IMPLEMENTATION_H

#include "base/error.h"

typedef struct {
    bool is_found;
    int vtk_release; /* 903 for 9.3; 0 if it is not known */
    bool has_mpi;
} fr_implementation;

/* Loads it before Catalyst does, if it is where Catalyst would look, and refuses one that cannot share this process.
 * `installation` may be NULL. */
FR_MUST_CHECK fr_status fr_implementation_load(const char *installation, const char *catalyst_file,
                                               fr_implementation *implementation, fr_error *err);
/* For one that only Catalyst has found. */
fr_implementation fr_implementation_in_process(void);
/* Explains the loader's complaint about a library of ParaView's. */
FR_MUST_CHECK fr_status fr_explain_loading(const char *complaint, const char *installation, const char *remedy,
                                           fr_error *err);

#endif
