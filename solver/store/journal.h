/* journal.jsonl: a line with the format's version, then one for each command that changed the run. */
#ifndef FR_STORE_JOURNAL_H
#define FR_STORE_JOURNAL_H

#include "base/files.h"

#include <jansson.h>

/* Version 2 has the methods `remesh` and `refine`, and version 3 has `set_field`. A file gets the lowest version that
 * can hold it. */
enum { FR_JOURNAL_VERSION = 3 };

#define FR_JOURNAL_FORMAT "fluxrope journal"

typedef struct {
    json_t *entries; /* objects with at least step, method and params */
    /* Commands of an earlier journal that are to be given again at their steps, from index `repeated` on. The file has
     * them after the entries, so that they outlast a second stop. */
    json_t *script;
    size_t repeated;
    fr_path path;
    FILE *file; /* NULL while the file lags behind; the next entry then writes it anew */
} fr_journal;

/* Takes over the entry. After a failed write it is still in memory. */
FR_MUST_CHECK fr_status fr_journal_add(fr_journal *journal, json_t *entry, fr_error *err);
/* Likewise, for the entry of the pending command, which has now been given. */
FR_MUST_CHECK fr_status fr_journal_add_repeated(fr_journal *journal, json_t *entry, fr_error *err);
/* Makes the file agree with the entries and the script. */
FR_MUST_CHECK fr_status fr_journal_write(fr_journal *journal, fr_error *err);
/* Writes them to another file. */
FR_MUST_CHECK fr_status fr_journal_write_copy(const fr_journal *journal, const char *path, fr_error *err);
void fr_journal_close(fr_journal *journal);

/* Makes a script of the commands that an earlier journal has beyond this one's. Returns false, and makes none, if that
 * journal went another way. */
bool fr_journal_follow(fr_journal *journal, const json_t *earlier);
/* The script's next command, or NULL. */
const json_t *fr_journal_pending(const fr_journal *journal);
void fr_journal_drop_script(fr_journal *journal);

/* Reads a journal's file, less a last line that was cut short. Free *entries after a failure too. */
FR_MUST_CHECK fr_status fr_journal_read(const char *path, json_t **entries, fr_error *err);

bool fr_entry_is_valid(json_t *entry);
bool fr_entry_is(const json_t *entry, const char *method);
/* A `set`, `perturb`, `set_field`, `remesh` or `refine`. */
bool fr_entry_is_edit(const json_t *entry);
/* Whether a file had it in its script. */
bool fr_entry_is_pending(const json_t *entry);
long fr_entry_step(const json_t *entry);
/* The edits that no later rewind has abandoned, in order. */
json_t *fr_journal_edits(const fr_journal *journal);
/* How many at the end of such a list are of a step. */
size_t fr_edits_at(const json_t *edits, long step);
int fr_journal_version(const fr_journal *journal);
/* Rewinds so far, which is the number of the current branch. */
int fr_journal_branch(const fr_journal *journal);

#endif
