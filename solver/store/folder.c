#include "store/folder.h"

#include "base/text.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

static const char *const own_files[] = {"case.yaml", "history.csv", "fields.pvd", "summary.json"};

static bool holds_a_run(const char *folder)
{
    for (int i = 0; i < FR_COUNT(own_files); i++)
        if (fr_exists(fr_path_join(folder, own_files[i]).text))
            return true;
    return false;
}

static void remove_run(const char *folder)
{
    for (int i = 0; i < FR_COUNT(own_files); i++)
        unlink(fr_path_join(folder, own_files[i]).text);
    DIR *fields = opendir(fr_path_join(folder, "fields").text);
    if (!fields)
        return;
    for (const struct dirent *entry = readdir(fields); entry; entry = readdir(fields))
        if (!strncmp(entry->d_name, "step_", 5) && strstr(entry->d_name, ".vtu"))
            unlinkat(dirfd(fields), entry->d_name, 0);
    closedir(fields);
}

/* FR_ERR_INPUT means that another run has the folder. */
static fr_status claim(fr_folder *folder, bool overwrite, fr_error *err)
{
    const char *path = folder->path.text;
    FR_TRY(fr_make_folders(path, err));
    folder->lock = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder->lock < 0)
        return fr_write_failed(path, err);
    /* Some cluster file systems have no locks; that is no reason to refuse. */
    const bool busy = flock(folder->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    if (busy || (!overwrite && holds_a_run(path))) {
        fr_folder_release(folder);
        return FR_FAIL(err, FR_ERR_INPUT,
                       busy ? "another run is writing to %s; choose another --out"
                            : "%s holds another run; choose another --out, or add --overwrite",
                       path);
    }
    if (overwrite)
        remove_run(path);
    return FR_OK;
}

fr_status fr_folder_claim(fr_folder *folder, const char *path, const char *name, bool overwrite, fr_error *err)
{
    folder->lock = -1;
    if (path && (!path[0] || !fr_format(folder->path.text, sizeof folder->path.text - 256, "%s", path)))
        return FR_FAIL(err, FR_ERR_INPUT, "the output folder's name is empty or too long");
    if (path)
        return claim(folder, overwrite, err);
    for (int number = 1;; number++) {
        fr_format(folder->path.text, sizeof folder->path.text, "out/%s", name);
        if (number > 1)
            fr_append(folder->path.text, sizeof folder->path.text, "-%d", number);
        const fr_status status = claim(folder, overwrite, err);
        if (status != FR_ERR_INPUT || overwrite)
            return status;
    }
}

void fr_folder_release(fr_folder *folder)
{
    if (folder->lock >= 0)
        close(folder->lock);
    folder->lock = -1;
}
