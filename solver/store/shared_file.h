/* A file of the first rank's, which every rank opens where the file system lets it. They then read or write stretches
 * that do not overlap. Calls that take the ranks are collective, and only the first one's path counts. */
#ifndef FR_STORE_SHARED_FILE_H
#define FR_STORE_SHARED_FILE_H

#include "base/files.h"
#include "comm/ranks.h"

typedef enum { FR_TO_READ, FR_TO_WRITE, FR_TO_WRITE_DURABLY } fr_file_use;

typedef struct {
    fr_path path;
    fr_file_use use;
    int descriptor;
    bool is_shared; /* there are several ranks, and all have it open; otherwise only the first may use it */
} fr_shared_file;

/* Close it after a failure too. */
FR_MUST_CHECK fr_status fr_shared_file_open(fr_shared_file *file, fr_ranks *ranks, const char *path, fr_file_use use,
                                            fr_error *err);
/* `status` is the rank's so far. Gives that of all. */
FR_MUST_CHECK fr_status fr_shared_file_close(fr_shared_file *file, const fr_ranks *ranks, fr_status status,
                                             fr_error *err);

FR_MUST_CHECK fr_status fr_shared_file_write(const fr_shared_file *file, int64_t offset, const void *bytes, size_t size,
                                             fr_error *err);
FR_MUST_CHECK fr_status fr_shared_file_read(const fr_shared_file *file, int64_t offset, void *bytes, size_t size,
                                            fr_error *err);

/* Gives the first rank the CRC-32 of a file's first bytes. */
FR_MUST_CHECK fr_status fr_shared_checksum(fr_ranks *ranks, const char *path, int64_t size, unsigned long *sum,
                                           fr_error *err);

#endif
