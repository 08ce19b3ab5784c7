/* An array that a run has been given, kept in its folder in NumPy's format. It is named after its content. */
#ifndef FR_STORE_ARRAY_FILE_H
#define FR_STORE_ARRAY_FILE_H

#include "base/files.h"

#include <jansson.h>
#include <stdint.h>

enum { FR_ARRAY_OFFSET = 128 }; /* of its doubles */

/* As a journal's entry names it. */
typedef struct {
    char name[64]; /* from the run's folder */
    unsigned long checksum;
} fr_array_file;

FR_MUST_CHECK fr_status fr_array_file_write(const char *folder, const double *values, size_t rows, int components,
                                            fr_array_file *file, fr_error *err);
/* From the params of `set_field`. Refuses a name that a run would not have chosen. */
FR_MUST_CHECK fr_status fr_array_file_of(json_t *params, fr_array_file *file, fr_error *err);
/* Removes all of a folder's. */
void fr_array_files_remove(const char *folder);

#endif
