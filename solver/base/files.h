/* Paths, and files that are never seen half written. */
#ifndef FR_BASE_FILES_H
#define FR_BASE_FILES_H

#include "base/error.h"

#include <stdbool.h>
#include <stdio.h>

typedef struct {
    char text[4096];
} fr_path;

/* "folder/name"; empty, so that opening it fails, if that is too long. */
fr_path fr_path_join(const char *folder, const char *name);
/* The last part of a path. */
const char *fr_path_name(const char *path);
/* Without slashes at its end. */
fr_path fr_path_trimmed(const char *path);
fr_path fr_path_folder(const char *path);
/* A file of this installation, by its path from the folder above the programs': "share/fluxrope/cases". */
fr_path fr_path_installed(const char *relative);

bool fr_is_folder(const char *path);
bool fr_exists(const char *path);
FR_MUST_CHECK fr_status fr_make_folders(const char *path, fr_error *err);
/* A new folder under TMPDIR, for its owner alone. */
FR_MUST_CHECK fr_status fr_make_scratch_folder(fr_path *folder, fr_error *err);
/* With all that is in it. */
void fr_remove_scratch_folder(const fr_path *folder);
/* Makes the folders of `to`. */
FR_MUST_CHECK fr_status fr_move_file(const char *from, const char *to, fr_error *err);
/* Whether a file has all the bytes of another at its start. */
bool fr_file_begins_with(const char *path, const char *beginning);

/* A folder that is held open. In this process, `path` leads to it however it is renamed, and never to another that
 * takes its name. */
typedef struct {
    int descriptor;
    fr_path path; /* empty unless it is open */
} fr_anchor;

FR_MUST_CHECK fr_status fr_anchor_open(fr_anchor *anchor, const char *folder, fr_error *err);
/* Does nothing to one that is zeroed or closed. */
void fr_anchor_close(fr_anchor *anchor);
/* For people and other processes: a path through an anchor gets the folder's present name. Any other stays. */
fr_path fr_path_shown(const char *path);
/* Likewise, but from the working folder if it lies in that. */
fr_path fr_path_in_message(const char *path);

/* The whole file with a zero after it, for the caller to free. Refuses one of more than `limit` bytes. */
FR_MUST_CHECK fr_status fr_read_file(const char *path, size_t limit, char **text, size_t *size, fr_error *err);

/* A file written under a temporary name, which replaces the real one only when whole. */
typedef struct {
    FILE *file;
    fr_path path, temporary;
    bool durable; /* set it for a file that must survive a power cut */
} fr_draft;

FR_MUST_CHECK fr_status fr_draft_open(fr_draft *draft, const char *path, fr_error *err);
/* `status` is how the writing went. After any failure the old file is left as it was. */
FR_MUST_CHECK fr_status fr_draft_close(fr_draft *draft, fr_status status, fr_error *err);

FR_MUST_CHECK fr_status fr_write_file(const char *path, const char *text, fr_error *err);
/* Makes the folders of `to`, which may be the same file. */
FR_MUST_CHECK fr_status fr_copy_file(const char *from, const char *to, fr_error *err);

/* A file that grows at its end. After a failed flush it is closed, and *file is NULL. */
FR_MUST_CHECK fr_status fr_log_open(FILE **file, const char *path, fr_error *err);
FR_MUST_CHECK fr_status fr_log_flush(FILE **file, const char *path, fr_error *err);
void fr_log_close(FILE **file);

/* Describes errno for a failed write. */
FR_MUST_CHECK fr_status fr_write_failed(const char *path, fr_error *err);

#endif
