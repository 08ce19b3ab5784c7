/* checkpoint.h5: an HDF5 file, followed by a line with the CRC-32 of all its bytes. */
#ifndef FR_STORE_CHECKPOINT_H
#define FR_STORE_CHECKPOINT_H

#include "store/history.h"

#include <jansson.h>

enum { FR_CHECKPOINT_VERSION = 1 };

typedef struct {
    char *case_text; /* as the run began */
    json_t *record;  /* the clock, the live parameters and the journal */
    fr_table levels; /* conserved variables: a row for each cell of the newest level, then of each older one */
    fr_table history, series;
} fr_checkpoint;

/* The old file is replaced only by a new one that is whole and on the disk. */
FR_MUST_CHECK fr_status fr_checkpoint_write(const char *path, const fr_checkpoint *checkpoint, fr_error *err);
/* Free the checkpoint after a failure too. */
FR_MUST_CHECK fr_status fr_checkpoint_read(const char *path, fr_checkpoint *checkpoint, fr_error *err);
void fr_checkpoint_free(fr_checkpoint *checkpoint);

#endif
