/* Reads back the cells' values in a field file of ours. */
#ifndef FR_STORE_FIELD_FILE_H
#define FR_STORE_FIELD_FILE_H

#include "base/files.h"

#include <stdint.h>

typedef struct {
    fr_path path;
    int cells; /* 0 unless it is open */

    char *text; /* of a VTU file */
    size_t size;
    const char *cell_data; /* where that section starts */
    bool is_compressed;

    int64_t hdf; /* the handle of an HDF file, if it is positive */
} fr_field_file;

/* Close it after a failure too. */
FR_MUST_CHECK fr_status fr_field_file_open(fr_field_file *file, const char *path, fr_error *err);
void fr_field_file_close(fr_field_file *file);

bool fr_field_file_has(const fr_field_file *file, const char *name);
/* The caller frees *values, which has so many components for each cell. */
FR_MUST_CHECK fr_status fr_field_file_read(const fr_field_file *file, const char *name, int components, double **values,
                                           fr_error *err);

#endif
