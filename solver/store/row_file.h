/* Arrays in a file, each with a row for every cell of the whole mesh. Each rank moves its own slab of them or, if the
 * ranks do not share the file, the first moves all. All calls are collective. */
#ifndef FR_STORE_ROW_FILE_H
#define FR_STORE_ROW_FILE_H

#include "mesh/rows.h"
#include "store/shared_file.h"

typedef struct {
    fr_shared_file file;
    const fr_part *part;
    fr_row_exchange exchange;
} fr_row_file;

typedef struct {
    int64_t offset;
    int width;
    bool is_single; /* floats are only written */
} fr_row_array;

/* Only the first rank's path counts. Close the file after a failure too. */
FR_MUST_CHECK fr_status fr_row_file_open(fr_row_file *rows, const fr_part *part, const char *path, fr_file_use use,
                                         fr_error *err);
/* Writes the rows of the rank's own cells or reads them, as the file was opened to. */
FR_MUST_CHECK fr_status fr_row_file_move(const fr_row_file *rows, fr_row_array array, double *own, fr_error *err);
/* `status` is the rank's so far. Gives that of all. */
FR_MUST_CHECK fr_status fr_row_file_close(fr_row_file *rows, fr_status status, fr_error *err);

#endif
