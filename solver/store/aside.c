#include "store/aside.h"

#include "base/text.h"
#include "store/extracts.h"

#include <dirent.h>
#include <errno.h>
#include <fts.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static fr_path numbered(const char *folder, const char *shelf, int number)
{
    fr_path path;
    fr_format(path.text, sizeof path.text, "%s/%s/%d", folder, shelf, number);
    return path;
}

static fr_path draft_of(fr_path path)
{
    fr_append(path.text, sizeof path.text, ".part");
    return path;
}

fr_path fr_branch_folder(const char *folder, int branch)
{
    return numbered(folder, "branches", branch);
}

fr_status fr_aside_draft_branch(const char *folder, int branch, const fr_history *history, const fr_journal *journal,
                                fr_error *err)
{
    const fr_path draft = draft_of(fr_branch_folder(folder, branch));
    FR_TRY(fr_make_folders(draft.text, err));
    if (journal)
        FR_TRY(fr_journal_write_copy(journal, fr_path_join(draft.text, "journal.jsonl").text, err));
    return fr_history_write(history, fr_path_join(draft.text, "history.csv").text, err);
}

void fr_aside_drop_draft(const char *folder, int branch)
{
    static const char *const names[] = {"history.csv", "history.csv.part", "journal.jsonl", "journal.jsonl.part"};
    const fr_path draft = draft_of(fr_branch_folder(folder, branch));
    if (!fr_is_folder(draft.text))
        return;
    for (int i = 0; i < FR_COUNT(names); i++)
        unlink(fr_path_join(draft.text, names[i]).text);
    rmdir(draft.text);
    rmdir(fr_path_folder(draft.text).text);
}

static fr_status move_later_output(const fr_series *series, long step, const char *draft, fr_error *err)
{
    FR_TRY(fr_series_move_unlisted(series, draft, err));
    return fr_extracts_set_aside(series->folder, step, draft, err);
}

/* The folder's history gives the time of each step, and the index keeps the steps that have a file. */
static fr_status index_fields(const char *folder, fr_output_format format, fr_error *err)
{
    fr_table history;
    fr_error unreadable; /* the files are kept all the same */
    fr_status status = fr_history_read(fr_path_join(folder, "history.csv").text, &history, &unreadable);
    if (status == FR_ERR_MEMORY)
        *err = unreadable;
    else
        status = FR_OK;

    fr_series series = {.folder = folder, .format = format, .entries = {.columns = FR_SERIES_COLUMNS}};
    for (size_t step = 0; status == FR_OK && history.columns > 1 && step < history.rows; step++)
        status = fr_table_add(&series.entries, (const double[]){(double)step, fr_table_row(&history, step)[1]}, err);
    if (status == FR_OK)
        status = fr_series_write_index(&series, err);

    fr_table_free(&series.entries);
    fr_table_free(&history);
    return status;
}

static fr_status publish(fr_path final, fr_output_format format, fr_error *err)
{
    const fr_path draft = draft_of(final);
    FR_TRY(index_fields(draft.text, format, err));
    return fr_move_file(draft.text, final.text, err);
}

fr_status fr_aside_finish_branch(const fr_series *series, int branch, long step, fr_error *err)
{
    const fr_path final = fr_branch_folder(series->folder, branch);
    if (!fr_is_folder(draft_of(final).text))
        return FR_OK;
    FR_TRY(move_later_output(series, step, draft_of(final).text, err));
    return publish(final, series->format, err);
}

/* The one whose draft has been begun, or else the one after the last. */
static fr_path next_interrupted(const char *folder)
{
    int next = 0;
    DIR *entries = opendir(fr_path_join(folder, "interrupted").text);
    for (const struct dirent *entry = entries ? readdir(entries) : NULL; entry; entry = readdir(entries)) {
        char *ending = NULL;
        const long number = strtol(entry->d_name, &ending, 10);
        if (ending > entry->d_name && number >= next && number < 1000000)
            next = (int)number + (strcmp(ending, ".part") != 0);
    }
    if (entries)
        closedir(entries);
    return numbered(folder, "interrupted", next);
}

static fr_status keep_copy(const char *folder, const char *name, const char *draft, fr_error *err)
{
    const fr_path path = fr_path_join(folder, name);
    return fr_exists(path.text) ? fr_copy_file(path.text, fr_path_join(draft, name).text, err) : FR_OK;
}

/* There are such only if the checkpoint is older than the folder. The last goes first, so that a kill leaves no gap. */
static fr_status move_later_branches(const char *folder, int branch, const char *draft, fr_error *err)
{
    int end = branch;
    while (fr_is_folder(fr_branch_folder(folder, end).text))
        end++;
    for (int later = end - 1; later >= branch; later--)
        FR_TRY(fr_move_file(fr_branch_folder(folder, later).text, fr_branch_folder(draft, later).text, err));
    return FR_OK;
}

fr_status fr_aside_interrupted(const fr_series *series, int branch, long step, bool keeps_journal, fr_error *err)
{
    const char *folder = series->folder;
    const fr_path final = next_interrupted(folder), draft = draft_of(final);
    FR_TRY(move_later_output(series, step, draft.text, err));
    FR_TRY(move_later_branches(folder, branch, draft.text, err));
    if (keeps_journal)
        FR_TRY(keep_copy(folder, "journal.jsonl", draft.text, err));
    if (!fr_is_folder(draft.text))
        return FR_OK;

    FR_TRY(keep_copy(folder, "history.csv", draft.text, err));
    return publish(final, series->format, err);
}

fr_status fr_aside_journal(const char *folder, const fr_journal *journal, fr_path *kept, fr_error *err)
{
    const fr_path final = next_interrupted(folder);
    *kept = fr_path_join(final.text, "journal.jsonl");
    FR_TRY(fr_make_folders(final.text, err));

    const fr_status status = fr_journal_write_copy(journal, kept->text, err);
    if (status != FR_OK && rmdir(final.text) == 0)
        rmdir(fr_path_folder(final.text).text);
    return status;
}

/* Indexes and records, which only tell of the other files, do not count. */
static bool is_written_again(const FTSENT *file, const char *kept, const char *folder)
{
    if (file->fts_info == FTS_D || file->fts_info == FTS_DP)
        return true;
    if (file->fts_name[0] == '.' || fr_series_is_index(file->fts_name))
        return true;
    const fr_path twin = fr_path_join(folder, file->fts_path + strlen(kept));
    return file->fts_info == FTS_F && fr_file_begins_with(twin.text, file->fts_path);
}

static bool is_redundant(fr_path kept, const char *folder)
{
    /* The history is small, and shows at once a run that has not come so far, or has gone another way. */
    const fr_path history = fr_path_join(kept.text, "history.csv");
    if (fr_exists(history.text) && !fr_file_begins_with(fr_path_join(folder, "history.csv").text, history.text))
        return false;

    FTS *walk = fts_open((char *const[]){kept.text, NULL}, FTS_PHYSICAL | FTS_NOCHDIR, NULL);
    if (!walk)
        return false;
    const FTSENT *file = fts_read(walk);
    while (file && is_written_again(file, kept.text, folder))
        file = fts_read(walk);
    const bool redundant = !file && errno == 0;
    fts_close(walk);
    return redundant;
}

void fr_aside_prune(const char *folder)
{
    const fr_path shelf = fr_path_join(folder, "interrupted");
    DIR *entries = opendir(shelf.text);
    if (!entries)
        return;

    for (const struct dirent *entry = readdir(entries); entry; entry = readdir(entries)) {
        const fr_path kept = fr_path_join(shelf.text, entry->d_name);
        const bool is_numbered = !entry->d_name[strspn(entry->d_name, "0123456789")];
        if (is_numbered && is_redundant(kept, folder))
            fr_remove_scratch_folder(&kept);
    }
    closedir(entries);
    rmdir(shelf.text);
}
