#include "store/series.h"

#include "base/text.h"

#include <dirent.h>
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

static fr_path file_path(const fr_series *series, long step)
{
    return fr_path_join(series->folder, file_name(step).text);
}

static fr_status write_index(const fr_series *series, fr_error *err)
{
    const fr_path path = fr_path_join(series->folder, "fields.pvd");
    if (!series->entries.rows) {
        unlink(path.text);
        return FR_OK;
    }

    fr_draft draft;
    FR_TRY(fr_draft_open(&draft, path.text, err));
    fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n", draft.file);
    for (size_t i = 0; i < series->entries.rows; i++)
        fprintf(draft.file, "<DataSet timestep=\"%s\" file=\"%s\"/>\n",
                fr_exact_digits(fr_table_row(&series->entries, i)[FR_SERIES_TIME]).text,
                file_name(step_at(series, i)).text);
    fputs("</Collection>\n</VTKFile>\n", draft.file);
    return fr_draft_close(&draft, FR_OK, err);
}

long fr_series_last_step(const fr_series *series)
{
    return series->entries.rows ? step_at(series, series->entries.rows - 1) : -1;
}

fr_status fr_series_add(fr_series *series, long step, const fr_vtu_desc *desc, fr_error *err)
{
    FR_TRY(fr_make_folders(fr_path_join(series->folder, "fields").text, err));
    FR_TRY(fr_vtu_write(file_path(series, step).text, desc, err));
    if (fr_series_last_step(series) != step)
        FR_TRY(fr_table_add(&series->entries, (const double[]){(double)step, desc->time}, err));
    return write_index(series, err);
}

fr_status fr_series_split(fr_series *series, long step, fr_series *aside, fr_error *err)
{
    size_t kept = 0;
    for (size_t i = 0; i < series->entries.rows; i++)
        if (step_at(series, i) <= step)
            kept++;
        else
            FR_TRY(fr_table_add(&aside->entries, fr_table_row(&series->entries, i), err));
    series->entries.rows = kept;
    return FR_OK;
}

fr_status fr_series_move_files(const fr_series *from, const fr_series *aside, fr_error *err)
{
    FR_TRY(write_index(from, err));
    if (aside->entries.rows)
        FR_TRY(fr_make_folders(fr_path_join(aside->folder, "fields").text, err));
    for (size_t i = 0; i < aside->entries.rows; i++) {
        const fr_path old = file_path(from, step_at(aside, i));
        const fr_path new = file_path(aside, step_at(aside, i));
        if (fr_exists(old.text) && rename(old.text, new.text) != 0)
            return fr_write_failed(new.text, err);
    }
    return write_index(aside, err);
}

static int by_step(const void *step, const void *entry)
{
    const double a = *(const double *)step, b = ((const double *)entry)[FR_SERIES_STEP];
    return (a > b) - (a < b);
}

fr_status fr_series_reconcile(fr_series *series, fr_error *err)
{
    fr_table *entries = &series->entries;
    const size_t entry_size = FR_SERIES_COLUMNS * sizeof(double);
    size_t kept = 0;
    for (size_t i = 0; i < entries->rows; i++)
        if (fr_exists(file_path(series, step_at(series, i)).text))
            memmove(fr_table_row(entries, kept++), fr_table_row(entries, i), entry_size);
    entries->rows = kept;
    FR_TRY(write_index(series, err));

    DIR *files = opendir(fr_path_join(series->folder, "fields").text);
    if (!files)
        return FR_OK;
    for (const struct dirent *file = readdir(files); file; file = readdir(files)) {
        if (strncmp(file->d_name, "step_", strlen("step_")) != 0)
            continue;
        char *ending = NULL;
        const double step = (double)strtol(file->d_name + strlen("step_"), &ending, 10);
        const bool is_listed = kept && bsearch(&step, entries->values, kept, entry_size, by_step);
        if (!strcmp(ending, ".vtu.part") || (!strcmp(ending, ".vtu") && !is_listed))
            unlinkat(dirfd(files), file->d_name, 0);
    }
    closedir(files);
    return FR_OK;
}
