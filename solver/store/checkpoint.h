/* checkpoint.h5: an HDF5 file, followed by a line with the CRC-32 of all its bytes. */
#ifndef FR_STORE_CHECKPOINT_H
#define FR_STORE_CHECKPOINT_H

#include "store/history.h"

#include <jansson.h>
#include <stdint.h>

/* Version 1 has three time levels. Version 2 may have more, and slopes. Version 3 may have been remeshed or adapted,
 * and its record says to what. Version 4 has a journal of version 3. A file gets the lowest version that can hold it.
 */
enum { FR_CHECKPOINT_VERSION = 4 };

typedef struct {
    char *case_text; /* as the run began */
    json_t *record;  /* the clock, the live parameters and the journal */
    fr_table history, series;
    /* The conserved variables: a row for each cell of the newest level, then of each older one. They stay in the file,
     * from `offset` on, for the ranks to write or read there. */
    size_t rows;
    int columns;
    int version;
    int64_t offset;
    const char *path;
} fr_checkpoint;

static inline fr_path fr_checkpoint_path(const char *folder)
{
    return fr_path_join(folder, "checkpoint.h5");
}

/* The work on a checkpoint that the ranks share. */
typedef struct {
    fr_status (*write_rows)(void *context, const char *path, int64_t offset, fr_error *err);
    /* As fr_shared_checksum. */
    fr_status (*checksum)(void *context, const char *path, int64_t size, unsigned long *sum, fr_error *err);
    void *context;
} fr_checkpoint_workers;

/* The old file is replaced only by a new one that is whole and on the disk. */
FR_MUST_CHECK fr_status fr_checkpoint_write(const char *path, const fr_checkpoint *checkpoint,
                                            const fr_checkpoint_workers *workers, fr_error *err);
/* The path is borrowed. With no workers, this process checks the whole file. Free the checkpoint after a failure too.
 */
FR_MUST_CHECK fr_status fr_checkpoint_read(const char *path, const fr_checkpoint_workers *workers,
                                           fr_checkpoint *checkpoint, fr_error *err);
void fr_checkpoint_free(fr_checkpoint *checkpoint);

#endif
