#include "store/series.h"

#include "base/text.h"

#include <assert.h>
#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static long step_at(const fr_series *series, size_t entry)
{
    return (long)fr_table_row(&series->entries, entry)[FR_SERIES_STEP];
}

static fr_path file_name(long step)
{
    fr_path name;
    fr_format(name.text, sizeof name.text, "fields/step_%07ld.vtu", step);
    return name;
}

fr_path fr_series_file(const char *folder, long step)
{
    return fr_path_join(folder, file_name(step).text);
}

static fr_path file_path(const fr_series *series, long step)
{
    return fr_series_file(series->folder, step);
}

static const char footer[] = "</Collection>\n</VTKFile>\n";
enum { FOOTER_SIZE = sizeof footer - 1 };

typedef struct {
    char text[128];
} index_line;

static index_line line_of(const fr_series *series, size_t entry)
{
    index_line line;
    const double time = fr_table_row(&series->entries, entry)[FR_SERIES_TIME];
    fr_format(line.text, sizeof line.text, "<DataSet timestep=\"%s\" file=\"%s\"/>\n", fr_exact_digits(time).text,
              file_name(step_at(series, entry)).text);
    return line;
}

static void drop_missing(fr_series *series)
{
    fr_table *entries = &series->entries;
    size_t kept = 0;
    for (size_t i = 0; i < entries->rows; i++)
        if (fr_exists(file_path(series, step_at(series, i)).text))
            memmove(fr_table_row(entries, kept++), fr_table_row(entries, i), FR_SERIES_COLUMNS * sizeof(double));
    entries->rows = kept;
}

fr_status fr_series_write_index(fr_series *series, fr_error *err)
{
    const fr_path path = fr_path_join(series->folder, "fields.pvd");
    drop_missing(series);
    series->index_size = 0;
    if (!series->entries.rows) {
        unlink(path.text);
        return FR_OK;
    }

    fr_draft draft;
    FR_TRY(fr_draft_open(&draft, path.text, err));
    fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n", draft.file);
    for (size_t i = 0; i < series->entries.rows; i++)
        fputs(line_of(series, i).text, draft.file);
    fputs(footer, draft.file);

    const long size = ftell(draft.file);
    FR_TRY(fr_draft_close(&draft, FR_OK, err));
    series->index_size = size;
    return FR_OK;
}

/* Puts the last entry and the footer in the old footer's place. That is one write, so a kill leaves whole XML. */
static bool extend_index(fr_series *series, int file)
{
    if (lseek(file, 0, SEEK_END) != series->index_size)
        return false;

    index_line line = line_of(series, series->entries.rows - 1);
    fr_append(line.text, sizeof line.text, "%s", footer);
    const long start = series->index_size - FOOTER_SIZE, size = (long)strlen(line.text);
    if (pwrite(file, line.text, (size_t)size, start) == size) {
        series->index_size = start + size;
        return true;
    }

    /* A full disk may have taken a part of it. */
    if (ftruncate(file, series->index_size) != 0 || pwrite(file, footer, FOOTER_SIZE, start) != FOOTER_SIZE)
        series->index_size = 0;
    return false;
}

static fr_status index_last_entry(fr_series *series, fr_error *err)
{
    const fr_path path = fr_path_join(series->folder, "fields.pvd");
    const int file = series->index_size ? open(path.text, O_WRONLY | O_NOFOLLOW | O_CLOEXEC) : -1;
    const bool is_extended = file >= 0 && extend_index(series, file);
    if (file >= 0)
        close(file);
    return is_extended ? FR_OK : fr_series_write_index(series, err);
}

long fr_series_last_step(const fr_series *series)
{
    return series->entries.rows ? step_at(series, series->entries.rows - 1) : -1;
}

static fr_status enter_file(fr_series *series, long step, double time, fr_error *err)
{
    if (fr_series_last_step(series) == step)
        return series->index_size ? FR_OK : fr_series_write_index(series, err);

    FR_TRY(fr_table_add(&series->entries, (const double[]){(double)step, time}, err));
    return index_last_entry(series, err);
}

fr_status fr_series_add(fr_series *series, long step, const fr_vtu_desc *desc, fr_error *err)
{
    assert(!series->job);
    FR_TRY(fr_make_folders(fr_path_join(series->folder, "fields").text, err));
    FR_TRY(fr_vtu_write(file_path(series, step).text, desc, err));
    return enter_file(series, step, desc->time, err);
}

fr_status fr_series_begin(fr_series *series, long step, const fr_vtu_desc *desc, fr_error *err)
{
    assert(!series->job);
    if (!fr_vtu_job_suits(desc))
        return fr_series_add(series, step, desc, err);

    FR_TRY(fr_make_folders(fr_path_join(series->folder, "fields").text, err));
    series->job_step = step;
    series->job_time = desc->time;
    return fr_vtu_job_start(file_path(series, step).text, desc, &series->job, err);
}

fr_status fr_series_finish(fr_series *series, fr_error *err)
{
    if (!series->job)
        return FR_OK;
    FR_TRY(fr_vtu_job_finish(&series->job, err));
    return enter_file(series, series->job_step, series->job_time, err);
}

void fr_series_cut(fr_series *series, long step)
{
    assert(!series->job);
    while (fr_series_last_step(series) > step)
        series->entries.rows--;
    series->index_size = 0;
}

/* The step of a field file, or of its draft if `ending` is ".part"; -1 for any other name. */
static long step_named(const char *name, const char *ending)
{
    if (strncmp(name, "step_", strlen("step_")) != 0)
        return -1;
    const long step = strtol(name + strlen("step_"), NULL, 10);
    fr_path own = file_name(step);
    fr_append(own.text, sizeof own.text, "%s", ending);
    return step >= 0 && !strcmp(fr_path_name(own.text), name) ? step : -1;
}

fr_status fr_series_find_files(const char *folder, fr_table *steps, fr_error *err)
{
    assert(steps->columns == 1);
    DIR *files = opendir(fr_path_join(folder, "fields").text);
    if (!files)
        return FR_OK;

    fr_status status = FR_OK;
    for (const struct dirent *file = readdir(files); file && status == FR_OK; file = readdir(files)) {
        const double step = (double)step_named(file->d_name, "");
        if (step >= 0)
            status = fr_table_add(steps, &step, err);
    }
    closedir(files);
    return status;
}

static int by_step(const void *step, const void *entry)
{
    const double a = *(const double *)step, b = ((const double *)entry)[FR_SERIES_STEP];
    return (a > b) - (a < b);
}

static bool is_listed(const fr_series *series, long step)
{
    const fr_table *entries = &series->entries;
    const double wanted = (double)step;
    return entries->rows &&
           bsearch(&wanted, entries->values, entries->rows, FR_SERIES_COLUMNS * sizeof(double), by_step);
}

fr_status fr_series_move_unlisted(const fr_series *series, const char *aside, fr_error *err)
{
    const fr_path folder = fr_path_join(series->folder, "fields");
    DIR *files = opendir(folder.text);
    if (!files)
        return fr_is_folder(folder.text) ? fr_write_failed(folder.text, err) : FR_OK;

    fr_status status = FR_OK;
    for (const struct dirent *file = readdir(files); file && status == FR_OK; file = readdir(files)) {
        const long step = step_named(file->d_name, "");
        if (step >= 0 && !is_listed(series, step))
            status = fr_move_file(file_path(series, step).text, fr_path_join(aside, file_name(step).text).text, err);
        else if (step_named(file->d_name, ".part") >= 0)
            unlinkat(dirfd(files), file->d_name, 0);
    }
    closedir(files);
    return status;
}

bool fr_series_has_files(const char *folder)
{
    DIR *files = opendir(fr_path_join(folder, "fields").text);
    if (!files)
        return false;
    const struct dirent *file = readdir(files);
    while (file && step_named(file->d_name, "") < 0)
        file = readdir(files);
    const bool found = file != NULL;
    closedir(files);
    return found;
}

void fr_series_remove_files(const char *folder)
{
    const fr_path path = fr_path_join(folder, "fields");
    DIR *files = opendir(path.text);
    if (!files)
        return;
    for (const struct dirent *file = readdir(files); file; file = readdir(files))
        if (step_named(file->d_name, "") >= 0 || step_named(file->d_name, ".part") >= 0)
            unlinkat(dirfd(files), file->d_name, 0);
    closedir(files);
    rmdir(path.text);
}
