/* The checksum covers HDF5's own structures too, so the library never sees a damaged file. */
#include "store/checkpoint.h"

#include "base/pool.h"
#include "base/text.h"
#include "store/hdf.h"
#include "store/shared_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    char text[sizeof "\ncrc32 01234567\n"];
} seal;
enum { SEAL_SIZE = sizeof(seal) - 1 };

static fr_status compute_seal(const char *path, int64_t size, const fr_checkpoint_workers *workers, seal *computed,
                              fr_error *err)
{
    unsigned long sum = 0;
    FR_TRY(workers ? workers->checksum(workers->context, path, size, &sum, err)
                   : fr_shared_checksum(&FR_ONE_RANK, path, size, &sum, err));
    fr_format(computed->text, sizeof computed->text, "\ncrc32 %08lx\n", sum);
    return FR_OK;
}

static fr_hdf_array table_of(size_t rows, int columns)
{
    return (fr_hdf_array){.type = H5T_NATIVE_DOUBLE, .rank = 2, .shape = {rows, (hsize_t)columns}};
}

static bool put_table(hid_t file, const char *name, const fr_table *table)
{
    const fr_hdf_array array = table_of(table->rows, table->columns);
    return fr_hdf_put(file, name, &array, table->values);
}

static bool put_text(hid_t file, const char *name, const char *text)
{
    const hid_t type = fr_hdf_text_type(strlen(text) + 1);
    const bool good = fr_hdf_put(file, name, &(fr_hdf_array){.type = type}, text);
    H5Tclose(type);
    return good;
}

/* All but the time levels, for which it makes room. Returns their offset, or -1. */
static int64_t write_outline(const fr_draft *draft, const fr_checkpoint *c, const char *record)
{
    enum { STRUCTURES = 1 << 14 };
    const size_t values =
        c->rows * c->columns + c->history.rows * c->history.columns + c->series.rows * c->series.columns;
    const hid_t file =
        fr_hdf_create(draft, values * sizeof(double) + strlen(record) + strlen(c->case_text) + STRUCTURES);
    if (file < 0)
        return -1;

    bool good = fr_hdf_put(file, "version", &(fr_hdf_array){.type = H5T_NATIVE_INT}, &c->version) &&
                put_text(file, "case", c->case_text) && put_text(file, "record", record) &&
                put_table(file, "history", &c->history) && put_table(file, "series", &c->series);
    const fr_hdf_array array = table_of(c->rows, c->columns);
    const hid_t levels = fr_hdf_add(file, "levels", &array);
    const haddr_t offset = H5Dget_offset(levels);
    good &= H5Dclose(levels) >= 0;
    good &= H5Fclose(file) >= 0;
    return good && offset != HADDR_UNDEF ? (int64_t)offset : -1;
}

static fr_status fill(const fr_draft *draft, const fr_checkpoint *c, const fr_checkpoint_workers *workers,
                      fr_error *err)
{
    char *record = json_dumps(c->record, JSON_COMPACT);
    if (!record)
        return FR_NO_MEMORY(err);
    const int64_t offset = write_outline(draft, c, record);
    const fr_status status = offset < 0 ? fr_write_failed(draft->path.text, err) : FR_OK;
    free(record);
    FR_TRY(status);
    FR_TRY(workers->write_rows(workers->context, draft->temporary.text, offset, err));

    seal computed;
    if (fseek(draft->file, 0, SEEK_END) != 0)
        return fr_write_failed(draft->path.text, err);
    FR_TRY(compute_seal(draft->temporary.text, ftell(draft->file), workers, &computed, err));
    fputs(computed.text, draft->file);
    return FR_OK;
}

fr_status fr_checkpoint_write(const char *path, const fr_checkpoint *c, const fr_checkpoint_workers *workers,
                              fr_error *err)
{
    fr_draft draft;
    FR_TRY(fr_draft_open(&draft, path, err));
    draft.durable = true;
    return fr_draft_close(&draft, fill(&draft, c, workers, err), err);
}

/* No dataset can be larger than the file, whose size is `limit`. */
static bool get_shape(hid_t set, size_t limit, size_t *rows, int *columns)
{
    const hid_t space = H5Dget_space(set);
    hsize_t shape[2] = {0};
    const bool good = H5Sget_simple_extent_ndims(space) == 2 && H5Sget_simple_extent_dims(space, shape, NULL) == 2 &&
                      shape[1] > 0 && shape[1] < 4096 && shape[0] <= limit / sizeof(double) / shape[1];
    H5Sclose(space);
    *rows = good ? shape[0] : 0;
    *columns = good ? (int)shape[1] : 0;
    return good;
}

static bool get_table(hid_t file, const char *name, size_t limit, fr_table *table)
{
    const hid_t set = H5Dopen2(file, name, H5P_DEFAULT);
    bool good = get_shape(set, limit, &table->rows, &table->columns);
    if (good) {
        table->values = calloc(table->rows * table->columns + 1, sizeof(double));
        good = table->values && H5Dread(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, table->values) >= 0;
    }
    table->capacity = table->rows;
    H5Dclose(set);
    return good;
}

static bool get_text(hid_t file, const char *name, size_t limit, char **text)
{
    const hid_t set = H5Dopen2(file, name, H5P_DEFAULT);
    const size_t size = H5Dget_storage_size(set);
    H5Dclose(set);
    *text = size && size <= limit ? calloc(size + 1, 1) : NULL;
    const hid_t type = fr_hdf_text_type(size + 1);
    const bool good = *text && fr_hdf_get(file, name, type, 1, *text);
    H5Tclose(type);
    return good;
}

/* They must be plain doubles, side by side. */
static bool find_levels(hid_t file, size_t limit, fr_checkpoint *c)
{
    const hid_t set = H5Dopen2(file, "levels", H5P_DEFAULT);
    const hid_t type = H5Dget_type(set);
    const haddr_t offset = H5Dget_offset(set);
    const bool good =
        get_shape(set, limit, &c->rows, &c->columns) && H5Tequal(type, H5T_NATIVE_DOUBLE) > 0 && offset <= limit;
    c->offset = good ? (int64_t)offset : 0;
    H5Tclose(type);
    H5Dclose(set);
    return good;
}

static fr_status open_file(const char *path, size_t size, fr_checkpoint *c, fr_error *err)
{
    const hid_t file = fr_hdf_open(path);
    int version = 0;
    char *record = NULL;
    const bool good = fr_hdf_get(file, "version", H5T_NATIVE_INT, 1, &version) && version >= 1 &&
                      version <= FR_CHECKPOINT_VERSION && get_text(file, "case", size, &c->case_text) &&
                      get_text(file, "record", size, &record) && find_levels(file, size, c) &&
                      get_table(file, "history", size, &c->history) && get_table(file, "series", size, &c->series);
    H5Fclose(file);
    c->record = good ? json_loads(record, 0, NULL) : NULL;
    free(record);

    if (version > FR_CHECKPOINT_VERSION)
        return FR_FAIL(err, FR_ERR_INPUT,
                       "%s has version %d, and this fluxrope reads up to version %d; upgrade fluxrope", path, version,
                       FR_CHECKPOINT_VERSION);
    if (!c->record)
        return FR_FAIL(err, FR_ERR_INPUT, "%s is not a checkpoint of fluxrope's, or does not fit in memory", path);
    return FR_OK;
}

/* Gives the file's size, and its last bytes if it has more than a seal's. */
static fr_status find_seal(const char *path, int64_t *size, seal *found, fr_error *err)
{
    FILE *file = fopen(path, "rbe");
    struct stat facts;
    bool good = file && fstat(fileno(file), &facts) == 0;
    *size = good ? facts.st_size : 0;
    if (*size > SEAL_SIZE)
        good = fseek(file, -SEAL_SIZE, SEEK_END) == 0 && fread(found->text, SEAL_SIZE, 1, file) == 1;

    const fr_status status = good ? FR_OK : FR_FAIL(err, FR_ERR_INPUT, "cannot read %s: %s", path, strerror(errno));
    if (file)
        fclose(file);
    return status;
}

fr_status fr_checkpoint_read(const char *path, const fr_checkpoint_workers *workers, fr_checkpoint *checkpoint,
                             fr_error *err)
{
    *checkpoint = (fr_checkpoint){.path = path};
    int64_t size = 0;
    seal computed = {""}, found = {""};
    FR_TRY(find_seal(path, &size, &found, err));
    if (size > SEAL_SIZE)
        FR_TRY(compute_seal(path, size - SEAL_SIZE, workers, &computed, err));
    if (size <= SEAL_SIZE || strcmp(computed.text, found.text) != 0)
        return FR_FAIL(err, FR_ERR_INPUT,
                       "%s is truncated or damaged: its checksum is wrong. Restore it from a "
                       "copy, or repeat the run with 'fluxrope replay'",
                       path);
    return open_file(path, (size_t)size, checkpoint, err);
}

void fr_checkpoint_free(fr_checkpoint *checkpoint)
{
    free(checkpoint->case_text);
    json_decref(checkpoint->record);
    fr_table_free(&checkpoint->history);
    fr_table_free(&checkpoint->series);
    memset(checkpoint, 0, sizeof *checkpoint);
}
