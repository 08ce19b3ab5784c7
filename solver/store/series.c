#include "store/series.h"

#include "base/text.h"

#include <assert.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static long step_at(const fr_series *series, size_t entry)
{
    return (long)fr_table_row(&series->entries, entry)[FR_SERIES_STEP];
}

static fr_path file_path(const fr_series *series, long step)
{
    return fr_field_file_path(series->folder, series->format, step);
}

typedef struct {
    const char *name, *header, *footer;
} index_form;

static const index_form forms[FR_FORMATS] = {
    [FR_FORMAT_VTU] = {.name = "fields.pvd",
                       .header =
                           "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n",
                       .footer = "</Collection>\n</VTKFile>\n"},
    [FR_FORMAT_HDF] = {
        .name = "fields.hdf.series", .header = "{\"file-series-version\": \"1.0\", \"files\": [", .footer = "\n]}\n"}};

bool fr_series_is_index(const char *file_name)
{
    return !strcmp(file_name, forms[FR_FORMAT_VTU].name) || !strcmp(file_name, forms[FR_FORMAT_HDF].name);
}

static fr_path index_path(const fr_series *series)
{
    return fr_path_join(series->folder, forms[series->format].name);
}

typedef struct {
    char text[128];
} index_line;

static index_line line_of(const fr_series *series, size_t entry)
{
    index_line line;
    const fr_digits time = fr_exact_digits(fr_table_row(&series->entries, entry)[FR_SERIES_TIME]);
    const fr_path file = fr_field_file_name(series->format, step_at(series, entry));
    if (series->format == FR_FORMAT_VTU)
        fr_format(line.text, sizeof line.text, "<DataSet timestep=\"%s\" file=\"%s\"/>\n", time.text, file.text);
    else
        fr_format(line.text, sizeof line.text, "%s\n{\"name\": \"%s\", \"time\": %s}", entry ? "," : "", file.text,
                  time.text);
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
    const fr_path path = index_path(series);
    drop_missing(series);
    series->index_size = 0;
    if (!series->entries.rows) {
        unlink(path.text);
        return FR_OK;
    }

    fr_draft draft;
    FR_TRY(fr_draft_open(&draft, path.text, err));
    fputs(forms[series->format].header, draft.file);
    for (size_t i = 0; i < series->entries.rows; i++)
        fputs(line_of(series, i).text, draft.file);
    fputs(forms[series->format].footer, draft.file);

    const long size = ftell(draft.file);
    FR_TRY(fr_draft_close(&draft, FR_OK, err));
    series->index_size = size;
    return FR_OK;
}

/* Puts the last entry and the footer in the old footer's place. That is one write, so a kill leaves a whole index. */
static bool extend_index(fr_series *series, int file)
{
    if (lseek(file, 0, SEEK_END) != series->index_size)
        return false;

    const char *footer = forms[series->format].footer;
    const long footer_size = (long)strlen(footer);
    index_line line = line_of(series, series->entries.rows - 1);
    fr_append(line.text, sizeof line.text, "%s", footer);
    const long start = series->index_size - footer_size, size = (long)strlen(line.text);
    if (pwrite(file, line.text, (size_t)size, start) == size) {
        series->index_size = start + size;
        return true;
    }

    /* A full disk may have taken a part of it. */
    if (ftruncate(file, series->index_size) != 0 || pwrite(file, footer, (size_t)footer_size, start) != footer_size)
        series->index_size = 0;
    return false;
}

static fr_status index_last_entry(fr_series *series, fr_error *err)
{
    const fr_path path = index_path(series);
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

static fr_path frames_folder(const fr_series *series)
{
    return fr_path_join(series->folder, "fields");
}

bool fr_series_needs_mesh(const fr_series *series, fr_frame_place place, const fr_frame *frame)
{
    if (series->format == FR_FORMAT_VTU || frame->fetch_at_nodes || place.mesh_revision != series->mesh_revision)
        return true;
    return !fr_exists(fr_path_join(frames_folder(series).text, series->mesh_file.name).text);
}

static fr_status write_hdf(fr_series *series, fr_frame_place place, const fr_frame *frame, fr_error *err)
{
    if (frame->mesh) {
        series->mesh_revision = 0;
        FR_TRY(fr_vtkhdf_write_mesh(frames_folder(series).text, frame, &series->mesh_file, err));
        series->mesh_revision = frame->fetch_at_nodes ? 0 : place.mesh_revision;
    }
    return fr_vtkhdf_write(file_path(series, place.step).text, frame, &series->mesh_file, err);
}

fr_status fr_series_add(fr_series *series, fr_frame_place place, const fr_frame *frame, fr_error *err)
{
    assert(!series->job);
    FR_TRY(fr_make_folders(frames_folder(series).text, err));
    FR_TRY(series->format == FR_FORMAT_HDF ? write_hdf(series, place, frame, err)
                                           : fr_vtu_write(file_path(series, place.step).text, frame, err));
    return enter_file(series, place.step, frame->time, err);
}

/* HDF5 may be used from one thread only. */
fr_status fr_series_begin(fr_series *series, fr_frame_place place, const fr_frame *frame, fr_error *err)
{
    assert(!series->job);
    if (series->format == FR_FORMAT_HDF || !fr_vtu_job_suits(frame))
        return fr_series_add(series, place, frame, err);

    FR_TRY(fr_make_folders(frames_folder(series).text, err));
    series->job_step = place.step;
    series->job_time = frame->time;
    return fr_vtu_job_start(file_path(series, place.step).text, frame, &series->job, err);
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

static int by_step(const void *step, const void *entry)
{
    const double a = *(const double *)step, b = ((const double *)entry)[FR_SERIES_STEP];
    return (a > b) - (a < b);
}

static bool is_listed(const void *table, long step)
{
    const fr_table *entries = table;
    const double wanted = (double)step;
    return entries->rows &&
           bsearch(&wanted, entries->values, entries->rows, FR_SERIES_COLUMNS * sizeof(double), by_step);
}

fr_status fr_series_move_unlisted(const fr_series *series, const char *aside, fr_error *err)
{
    return fr_field_files_move(series->folder, is_listed, &series->entries, aside, err);
}
