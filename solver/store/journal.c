#include "store/journal.h"

#include "base/encoding.h"
#include "base/memory.h"
#include "base/pool.h"

#include <stdlib.h>
#include <string.h>

static void print_entry(FILE *file, const json_t *entry)
{
    json_dumpf(entry, file, 0);
    fputc('\n', file);
}

int fr_journal_version(const fr_journal *journal)
{
    for (size_t i = 0; i < json_array_size(journal->entries); i++)
        if (fr_entry_is(json_array_get(journal->entries, i), "remesh"))
            return 2;
    return 1;
}

fr_status fr_journal_write(fr_journal *journal, fr_error *err)
{
    fr_log_close(&journal->file);
    fr_draft draft;
    FR_TRY(fr_draft_open(&draft, journal->path.text, err));
    fprintf(draft.file, "{\"format\": \"fluxrope journal\", \"version\": %d}\n", fr_journal_version(journal));
    for (size_t i = 0; i < json_array_size(journal->entries); i++)
        print_entry(draft.file, json_array_get(journal->entries, i));
    FR_TRY(fr_draft_close(&draft, FR_OK, err));
    return fr_log_open(&journal->file, journal->path.text, err);
}

fr_status fr_journal_add(fr_journal *journal, json_t *entry, fr_error *err)
{
    const bool raises_version = fr_entry_is(entry, "remesh") && fr_journal_version(journal) == 1;
    if (json_array_append_new(journal->entries, entry))
        return FR_NO_MEMORY(err);
    if (!journal->file || raises_version)
        return fr_journal_write(journal, err);
    print_entry(journal->file, entry);
    return fr_log_flush(&journal->file, journal->path.text, err);
}

void fr_journal_close(fr_journal *journal)
{
    fr_log_close(&journal->file);
    json_decref(journal->entries);
    journal->entries = NULL;
}

bool fr_entry_is(const json_t *entry, const char *method)
{
    const char *own = json_string_value(json_object_get(entry, "method"));
    return own && !strcmp(own, method);
}

long fr_entry_step(const json_t *entry)
{
    return (long)json_integer_value(json_object_get(entry, "step"));
}

static bool is_edit(const json_t *entry)
{
    return fr_entry_is(entry, "set") || fr_entry_is(entry, "perturb") || fr_entry_is(entry, "remesh");
}

bool fr_entry_is_valid(json_t *entry)
{
    json_int_t step = 0;
    return !json_unpack(entry, "{sI s{}}", "step", &step, "params") && step >= 0 &&
           (is_edit(entry) || fr_entry_is(entry, "rewind") || fr_entry_is(entry, "stop"));
}

static fr_status parse_lines(const char *path, char *text, json_t *entries, fr_error *err)
{
    bool has_header = false;
    for (int number = 1; text; number++) {
        const char *line = strsep(&text, "\n");
        if (!line[strspn(line, " \t\r")])
            continue;

        json_error_t problem;
        json_t *entry = json_loads(line, JSON_REJECT_DUPLICATES, &problem);
        if (!entry && !text && has_header)
            break; /* the last line was cut short, as by a crash */
        if (!entry)
            return FR_FAIL(err, FR_ERR_INPUT, "%s:%d: not valid JSON: %s", path, number, problem.text);
        if (has_header)
            json_array_append(entries, entry);

        const json_int_t version = json_integer_value(json_object_get(entry, "version"));
        const bool valid = fr_entry_is_valid(entry);
        json_decref(entry);
        if (!has_header && (version < 1 || version > FR_JOURNAL_VERSION))
            return FR_FAIL(err, FR_ERR_INPUT,
                           "%s:%d: this is not a journal of version 1 to %d; is it from a later fluxrope?", path,
                           number, FR_JOURNAL_VERSION);
        if (has_header && !valid)
            return FR_FAIL(err, FR_ERR_INPUT,
                           "%s:%d: an entry needs a step, params, and a method of set, perturb, remesh, rewind or stop",
                           path, number);
        has_header = true;
    }
    return has_header ? FR_OK : FR_FAIL(err, FR_ERR_INPUT, "%s is empty", path);
}

fr_status fr_journal_read(const char *path, json_t **entries, fr_error *err)
{
    char *text = NULL;
    size_t size = 0;
    *entries = json_array();
    FR_TRY(fr_read_text(path, (size_t)(fr_memory_available() / 64), &text, &size, err)); /* parsed, it is far larger */
    const fr_status status = parse_lines(path, text, *entries, err);
    free(text);
    return status;
}

json_t *fr_journal_edits(const fr_journal *journal)
{
    json_t *edits = json_array();
    json_t *entry = NULL;
    size_t index = 0;
    json_array_foreach(journal->entries, index, entry) {
        if (is_edit(entry))
            json_array_append(edits, entry);
        if (!fr_entry_is(entry, "rewind"))
            continue;

        const long back_to = fr_entry_step(json_object_get(entry, "params"));
        size_t count = json_array_size(edits);
        while (count && fr_entry_step(json_array_get(edits, count - 1)) >= back_to) {
            count--;
            json_array_remove(edits, count);
        }
    }
    return edits;
}

int fr_journal_branch(const fr_journal *journal)
{
    int rewinds = 0;
    for (size_t i = 0; i < json_array_size(journal->entries); i++)
        rewinds += fr_entry_is(json_array_get(journal->entries, i), "rewind");
    return rewinds;
}
