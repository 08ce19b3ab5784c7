/* HDF5 does not recover well from a failed write, so the room is tried first. The checksum covers HDF5's own structures
 * too, so the library never sees a damaged file. */
#include "store/checkpoint.h"

#include "base/pool.h"
#include "base/text.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <hdf5.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

typedef struct {
    char text[sizeof "\ncrc32 01234567\n"];
} seal;
enum { SEAL_SIZE = sizeof(seal) - 1 };

/* Computes the seal of a file's bytes without the last `left_out`, which go to *found. Returns the size, or -1. */
static long long seal_file(const char *path, size_t left_out, seal *computed, seal *found)
{
    assert(left_out <= SEAL_SIZE);
    FILE *file = fopen(path, "rbe");
    struct stat facts;
    if (!file)
        return -1;
    const long long size = fstat(fileno(file), &facts) == 0 ? facts.st_size : -1;

    unsigned char bytes[1 << 16];
    uLong sum = 0;
    for (long long left = size - (long long)left_out, got = 1; left > 0 && got; left -= got) {
        got = (long long)fread(bytes, 1, left < (long long)sizeof bytes ? (size_t)left : sizeof bytes, file);
        sum = crc32_z(sum, bytes, (size_t)got);
    }

    found->text[fread(found->text, 1, left_out, file)] = 0;
    fr_format(computed->text, sizeof computed->text, "\ncrc32 %08lx\n", sum);
    const bool good = !ferror(file);
    fclose(file);
    return good ? size : -1;
}

/* Some cluster file systems have no locks, and the folder has one of its own. */
static hid_t plain_access(void)
{
    H5dont_atexit(); /* it would trip over a file that it failed to close */
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_file_locking(access, false, true);
    return access;
}

static bool put(hid_t file, const char *name, hid_t type, int rank, const hsize_t *shape, const void *values)
{
    const hid_t space = rank ? H5Screate_simple(rank, shape, NULL) : H5Screate(H5S_SCALAR);
    const hid_t set = H5Dcreate2(file, name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    const bool good = set >= 0 && (!values || H5Dwrite(set, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
    H5Dclose(set);
    H5Sclose(space);
    return good;
}

static bool put_table(hid_t file, const char *name, const fr_table *table)
{
    return put(file, name, H5T_NATIVE_DOUBLE, 2, (const hsize_t[]){table->rows, (hsize_t)table->columns},
               table->values);
}

static hid_t text_type(size_t size)
{
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, size);
    H5Tset_cset(type, H5T_CSET_UTF8);
    return type;
}

static bool put_text(hid_t file, const char *name, const char *text)
{
    const hid_t type = text_type(strlen(text) + 1);
    const bool good = put(file, name, type, 0, NULL, text);
    H5Tclose(type);
    return good;
}

/* Writes `from` to the file or, if that is NULL, reads into `to`. */
static bool move_rows(const fr_checkpoint *c, size_t first, int count, const double *from, double *to)
{
    const hsize_t start[] = {first, 0};
    const hsize_t shape[] = {(hsize_t)count, (hsize_t)c->columns};
    const hid_t in_file = H5Dget_space(c->levels);
    const hid_t in_memory = H5Screate_simple(2, shape, NULL);

    bool good = H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start, NULL, shape, NULL) >= 0;
    if (good && from)
        good = H5Dwrite(c->levels, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, from) >= 0;
    else if (good)
        good = H5Dread(c->levels, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, to) >= 0;

    H5Sclose(in_memory);
    H5Sclose(in_file);
    return good;
}

fr_status fr_checkpoint_put(const fr_checkpoint *c, size_t first, int count, const double *rows, fr_error *err)
{
    return move_rows(c, first, count, rows, NULL) ? FR_OK : fr_write_failed(c->path, err);
}

fr_status fr_checkpoint_get(const fr_checkpoint *c, size_t first, int count, double *rows, fr_error *err)
{
    bool good = move_rows(c, first, count, NULL, rows);
    for (size_t i = 0; good && i < (size_t)count * (size_t)c->columns; i++)
        good = isfinite(rows[i]);
    return good ? FR_OK : FR_FAIL(err, FR_ERR_INPUT, "%s does not agree with the case that it holds", c->path);
}

static bool close_file(fr_checkpoint *c)
{
    bool closed = c->levels <= 0 || H5Dclose(c->levels) >= 0;
    closed &= c->file <= 0 || H5Fclose(c->file) >= 0;
    c->levels = c->file = 0;
    return closed;
}

static bool start_file(const fr_draft *draft, fr_checkpoint *c, const char *record)
{
    enum { STRUCTURES = 1 << 14 };
    const size_t values =
        c->rows * c->columns + c->history.rows * c->history.columns + c->series.rows * c->series.columns;
    const size_t bytes = values * sizeof(double) + strlen(record) + strlen(c->case_text) + STRUCTURES;
    if (fallocate(fileno(draft->file), 0, 0, (off_t)bytes) != 0 && errno != EOPNOTSUPP && errno != ENOSYS)
        return false;

    const hid_t access = plain_access();
    c->file = H5Fcreate(draft->temporary.text, H5F_ACC_TRUNC, H5P_DEFAULT, access);
    H5Pclose(access);

    const fr_table unwritten = {.rows = c->rows, .columns = c->columns};
    const bool good = put(c->file, "version", H5T_NATIVE_INT, 0, NULL, &c->version) &&
                      put_text(c->file, "case", c->case_text) && put_text(c->file, "record", record) &&
                      put_table(c->file, "history", &c->history) && put_table(c->file, "series", &c->series) &&
                      put_table(c->file, "levels", &unwritten);
    if (!good)
        return false;
    c->levels = H5Dopen2(c->file, "levels", H5P_DEFAULT);
    return c->levels >= 0;
}

static bool append_seal(const fr_draft *draft)
{
    seal computed, none;
    return seal_file(draft->temporary.text, 0, &computed, &none) >= 0 && fseek(draft->file, 0, SEEK_END) == 0 &&
           fputs(computed.text, draft->file) != EOF;
}

fr_status fr_checkpoint_write(const char *path, fr_checkpoint *c,
                              fr_status (*supply)(void *context, fr_checkpoint *checkpoint, fr_error *err),
                              void *context, fr_error *err)
{
    fr_draft draft;
    FR_TRY(fr_draft_open(&draft, path, err));
    draft.durable = true;

    c->path = path;
    char *record = json_dumps(c->record, JSON_COMPACT);
    fr_status status = FR_OK;
    if (!record)
        status = FR_NO_MEMORY(err);
    else if (!start_file(&draft, c, record))
        status = fr_write_failed(path, err);
    else
        status = supply(context, c, err);
    free(record);

    if (!close_file(c) && status == FR_OK)
        status = fr_write_failed(path, err);
    if (status == FR_OK && !append_seal(&draft))
        status = fr_write_failed(path, err);
    return fr_draft_close(&draft, status, err);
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

static bool get_scalar(hid_t file, const char *name, hid_t type, void *value)
{
    const hid_t set = H5Dopen2(file, name, H5P_DEFAULT);
    const hid_t space = H5Dget_space(set);
    const bool good =
        H5Sget_simple_extent_npoints(space) == 1 && H5Dread(set, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, value) >= 0;
    H5Sclose(space);
    H5Dclose(set);
    return good;
}

static bool get_text(hid_t file, const char *name, size_t limit, char **text)
{
    const hid_t set = H5Dopen2(file, name, H5P_DEFAULT);
    const size_t size = H5Dget_storage_size(set);
    H5Dclose(set);
    *text = size && size <= limit ? calloc(size + 1, 1) : NULL;
    const hid_t type = text_type(size + 1);
    const bool good = *text && get_scalar(file, name, type, *text);
    H5Tclose(type);
    return good;
}

static fr_status open_file(const char *path, size_t size, fr_checkpoint *c, fr_error *err)
{
    const hid_t access = plain_access();
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, access);
    c->file = file;
    H5Pclose(access);
    c->levels = H5Dopen2(file, "levels", H5P_DEFAULT);

    int version = 0;
    char *record = NULL;
    const bool good = get_scalar(file, "version", H5T_NATIVE_INT, &version) && version >= 1 &&
                      version <= FR_CHECKPOINT_VERSION && get_text(file, "case", size, &c->case_text) &&
                      get_text(file, "record", size, &record) && get_shape(c->levels, size, &c->rows, &c->columns) &&
                      get_table(file, "history", size, &c->history) && get_table(file, "series", size, &c->series);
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

fr_status fr_checkpoint_read(const char *path, fr_checkpoint *checkpoint, fr_error *err)
{
    *checkpoint = (fr_checkpoint){.path = path};
    seal computed, found;
    const long long size = seal_file(path, SEAL_SIZE, &computed, &found);
    if (size < 0)
        return FR_FAIL(err, FR_ERR_INPUT, "cannot read %s: %s", path, strerror(errno));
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
    close_file(checkpoint);
    fr_table_free(&checkpoint->history);
    fr_table_free(&checkpoint->series);
    memset(checkpoint, 0, sizeof *checkpoint);
}
