/* The arrays of an answer. Its result lists them under "arrays", and their raw bytes follow it. */
#ifndef FR_RUN_ARRAYS_H
#define FR_RUN_ARRAYS_H

#include "run/mailbox.h"
#include "store/history.h"

/* Makes room for an array at the end of the answer's bytes. NULL if there is no memory. */
void *fr_add_array(fr_message *message, const char *name, const char *dtype, size_t item_size, int rows, int columns);
/* In the type that the params ask for. */
FR_MUST_CHECK fr_status fr_add_values(fr_message *message, const char *name, int rows, int columns,
                                      const double *values);
/* An array for each of the first `count` columns, from a row on. */
FR_MUST_CHECK fr_status fr_add_columns(fr_message *message, const fr_table *table, const char *const *names, int count,
                                       size_t from);
/* Makes the result of `mesh`, for a whole mesh of a case. The caller adds `loads` and `mesh_revision`. */
FR_MUST_CHECK fr_status fr_add_mesh(fr_message *message, const fr_case *c, const fr_mesh *mesh);

json_t *fr_triple(const double values[3]);

#endif
