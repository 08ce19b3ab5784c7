/* A run's output folder, held against other runs for as long as the run lives. */
#ifndef FR_STORE_FOLDER_H
#define FR_STORE_FOLDER_H

#include "base/files.h"

typedef struct {
    fr_path path;
    int lock; /* -1 if it is not held */
} fr_folder;

/* Refuses a folder that holds a run, unless `overwrite`; then only that run's own files are removed.
 * With no path, takes the first free of out/NAME, out/NAME-2, ... */
FR_MUST_CHECK fr_status fr_folder_claim(fr_folder *folder, const char *path, const char *name, bool overwrite,
                                        fr_error *err);
void fr_folder_release(fr_folder *folder);

#endif
