#include "store/folder.h"

#include "base/text.h"
#include "store/series.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

/* The checkpoint goes first, so that a half-cleared folder is never resumed. */
static const char *const own_files[] = {"checkpoint.h5", "journal.jsonl", "case.yaml", "history.csv",
                                        "fields.pvd",    "summary.json",  "walls.csv", "walls.vtu"};

static bool holds_a_run(const char *folder)
{
    for (int i = 0; i < FR_COUNT(own_files); i++)
        if (fr_exists(fr_path_join(folder, own_files[i]).text))
            return true;
    return false;
}

static void remove_files(const char *folder)
{
    for (int i = 0; i < FR_COUNT(own_files); i++)
        unlink(fr_path_join(folder, own_files[i]).text);
    fr_error unused;
    if (fr_series_reconcile(&(fr_series){.folder = folder}, &unused) == FR_OK)
        rmdir(fr_path_join(folder, "fields").text);
}

fr_path fr_branch_folder(const char *folder, int branch)
{
    fr_path path;
    fr_format(path.text, sizeof path.text, "%s/branches/%d", folder, branch);
    return path;
}

void fr_folder_clear(const fr_folder *folder)
{
    remove_files(folder->path.text);
    for (int branch = 0; fr_is_folder(fr_branch_folder(folder->path.text, branch).text); branch++) {
        remove_files(fr_branch_folder(folder->path.text, branch).text);
        rmdir(fr_branch_folder(folder->path.text, branch).text);
    }
    rmdir(fr_path_join(folder->path.text, "branches").text);
}

/* FR_ERR_INPUT means that another run has the folder. */
static fr_status claim(fr_folder *folder, fr_old_run old, fr_error *err)
{
    const char *path = folder->path.text;
    FR_TRY(fr_make_folders(path, err));

    folder->lock = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder->lock < 0)
        return fr_write_failed(path, err);
    /* Some cluster file systems have no locks; that is no reason to refuse. */
    const bool busy = flock(folder->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    if (!busy && (old != FR_REFUSE_OLD || !holds_a_run(path)))
        return FR_OK;

    fr_folder_release(folder);
    if (busy)
        return FR_FAIL(err, FR_ERR_INPUT, "another run is writing to %s; choose another --out", path);
    return FR_FAIL(err, FR_ERR_INPUT, "%s holds another run; choose another --out, or add --resume or --overwrite",
                   path);
}

static fr_path numbered(const char *stem, int number)
{
    fr_path path;
    fr_format(path.text, sizeof path.text, "%s", stem);
    if (number > 1)
        fr_append(path.text, sizeof path.text, "-%d", number);
    return path;
}

fr_path fr_folder_to_resume(const char *stem)
{
    int number = 1;
    while (holds_a_run(numbered(stem, number + 1).text))
        number++;
    return numbered(stem, number);
}

fr_status fr_folder_claim(fr_folder *folder, const char *path, const char *stem, fr_old_run old, fr_error *err)
{
    folder->lock = -1;
    if (path && (!path[0] || !fr_format(folder->path.text, sizeof folder->path.text - 256, "%s", path)))
        return FR_FAIL(err, FR_ERR_INPUT, "the output folder's name is empty or too long");
    if (path)
        return claim(folder, old, err);

    if (old == FR_RESUME_OLD) {
        folder->path = fr_folder_to_resume(stem);
        return claim(folder, old, err);
    }
    for (int number = 1;; number++) {
        folder->path = numbered(stem, number);
        const fr_status status = claim(folder, old, err);
        if (status != FR_ERR_INPUT || old != FR_REFUSE_OLD)
            return status;
    }
}

void fr_folder_release(fr_folder *folder)
{
    if (folder->lock >= 0)
        close(folder->lock);
    folder->lock = -1;
}
