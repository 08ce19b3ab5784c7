/* journal.jsonl: a line with the format's version, then one for each command that changed the run. */
#ifndef FR_STORE_JOURNAL_H
#define FR_STORE_JOURNAL_H

#include "base/files.h"

#include <jansson.h>

/* Version 2 has the method `remesh`. A file gets the lowest version that can hold it. */
enum { FR_JOURNAL_VERSION = 2 };

typedef struct {
    json_t *entries; /* objects with at least step, method and params */
    fr_path path;
    FILE *file; /* NULL while the file lags behind; the next entry then writes it anew */
} fr_journal;

/* Takes over the entry. After a failed write it is still in memory. */
FR_MUST_CHECK fr_status fr_journal_add(fr_journal *journal, json_t *entry, fr_error *err);
/* Makes the file agree with the entries. */
FR_MUST_CHECK fr_status fr_journal_write(fr_journal *journal, fr_error *err);
void fr_journal_close(fr_journal *journal);

/* Reads a journal's file, less a last line that was cut short. Free *entries after a failure too. */
FR_MUST_CHECK fr_status fr_journal_read(const char *path, json_t **entries, fr_error *err);

bool fr_entry_is_valid(json_t *entry);
bool fr_entry_is(const json_t *entry, const char *method);
long fr_entry_step(const json_t *entry);
/* The edits (`set`, `perturb` and `remesh`) that no later rewind has abandoned, in order. */
json_t *fr_journal_edits(const fr_journal *journal);
int fr_journal_version(const fr_journal *journal);
/* Rewinds so far, which is the number of the current branch. */
int fr_journal_branch(const fr_journal *journal);

#endif
