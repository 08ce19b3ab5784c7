/* The file is built in memory and written by us, because HDF5 does not recover from a failed write. The checksum covers
 * HDF5's own structures too, so the library never sees a damaged file. */
#include "store/checkpoint.h"

#include "base/pool.h"
#include "base/text.h"

#include <hdf5.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

typedef struct {
    char text[sizeof "\ncrc32 01234567\n"];
} seal;
enum { SEAL_SIZE = sizeof(seal) - 1 };

static seal seal_of(const void *bytes, size_t size)
{
    seal result;
    fr_format(result.text, sizeof result.text, "\ncrc32 %08lx\n", crc32_z(0, bytes, size));
    return result;
}

static hid_t in_memory(size_t increment)
{
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_fapl_core(access, increment, false);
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

/* NULL if memory ran out. */
static void *build_image(const fr_checkpoint *c, size_t *size)
{
    const size_t values = c->levels.rows * c->levels.columns + c->history.rows * c->history.columns;
    const hid_t access = in_memory(values * sizeof(double) + (1 << 16));
    const hid_t file = H5Fcreate("fluxrope checkpoint/in memory", H5F_ACC_TRUNC, H5P_DEFAULT, access);
    char *record = json_dumps(c->record, JSON_COMPACT);
    const bool good = record && put(file, "version", H5T_NATIVE_INT, 0, NULL, &(const int){FR_CHECKPOINT_VERSION}) &&
                      put_text(file, "case", c->case_text) && put_text(file, "record", record) &&
                      put_table(file, "levels", &c->levels) && put_table(file, "history", &c->history) &&
                      put_table(file, "series", &c->series) && H5Fflush(file, H5F_SCOPE_GLOBAL) >= 0;
    const ssize_t bytes = good ? H5Fget_file_image(file, NULL, 0) : -1;
    void *image = bytes > 0 ? malloc((size_t)bytes) : NULL;
    if (image && H5Fget_file_image(file, image, (size_t)bytes) != bytes) {
        free(image);
        image = NULL;
    }
    *size = (size_t)bytes;
    free(record);
    H5Fclose(file);
    H5Pclose(access);
    return image;
}

fr_status fr_checkpoint_write(const char *path, const fr_checkpoint *checkpoint, fr_error *err)
{
    size_t size = 0;
    void *image = build_image(checkpoint, &size);
    if (!image)
        return FR_FAIL(err, FR_ERR_MEMORY, "there is not enough memory to build %s", path);
    fr_draft draft;
    fr_status status = fr_draft_open(&draft, path, err);
    if (status == FR_OK) {
        fwrite(image, 1, size, draft.file);
        fputs(seal_of(image, size).text, draft.file);
        draft.durable = true;
        status = fr_draft_close(&draft, FR_OK, err);
    }
    free(image);
    return status;
}

/* No dataset can be larger than the file, whose size is `limit`. */
static bool get_table(hid_t file, const char *name, size_t limit, fr_table *table)
{
    const hid_t set = H5Dopen2(file, name, H5P_DEFAULT), space = H5Dget_space(set);
    hsize_t shape[2] = {0};
    bool good = H5Sget_simple_extent_ndims(space) == 2 && H5Sget_simple_extent_dims(space, shape, NULL) == 2 &&
                shape[1] > 0 && shape[1] < 4096 && shape[0] <= limit / sizeof(double) / shape[1];
    if (good) {
        *table = (fr_table){calloc(shape[0] * shape[1] + 1, sizeof(double)), shape[0], shape[0], (int)shape[1]};
        good = table->values && H5Dread(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, table->values) >= 0;
    }
    H5Sclose(space);
    H5Dclose(set);
    return good;
}

static bool get_scalar(hid_t file, const char *name, hid_t type, void *value)
{
    const hid_t set = H5Dopen2(file, name, H5P_DEFAULT), space = H5Dget_space(set);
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

static fr_status read_image(const char *path, void *image, size_t size, fr_checkpoint *c, fr_error *err)
{
    const hid_t access = in_memory(1 << 16);
    H5Pset_file_image(access, image, size);
    const hid_t file = H5Fopen("fluxrope checkpoint/in memory", H5F_ACC_RDONLY, access);
    int version = 0;
    char *record = NULL;
    const bool good = get_scalar(file, "version", H5T_NATIVE_INT, &version) && version == FR_CHECKPOINT_VERSION &&
                      get_text(file, "case", size, &c->case_text) && get_text(file, "record", size, &record) &&
                      get_table(file, "levels", size, &c->levels) && get_table(file, "history", size, &c->history) &&
                      get_table(file, "series", size, &c->series);
    c->record = good ? json_loads(record, 0, NULL) : NULL;
    free(record);
    H5Fclose(file);
    H5Pclose(access);
    if (version > FR_CHECKPOINT_VERSION)
        return FR_FAIL(err, FR_ERR_INPUT, "%s has version %d, and this fluxrope reads version %d; upgrade fluxrope",
                       path, version, FR_CHECKPOINT_VERSION);
    return c->record
               ? FR_OK
               : FR_FAIL(err, FR_ERR_INPUT, "%s is not a checkpoint of fluxrope's, or does not fit in memory", path);
}

fr_status fr_checkpoint_read(const char *path, fr_checkpoint *checkpoint, fr_error *err)
{
    char *bytes = NULL;
    size_t size = 0;
    *checkpoint = (fr_checkpoint){0};
    FR_TRY(fr_read_file(path, (size_t)fr_memory_installed(), &bytes, &size, err));
    const bool sealed =
        size > SEAL_SIZE && !memcmp(bytes + size - SEAL_SIZE, seal_of(bytes, size - SEAL_SIZE).text, SEAL_SIZE);
    const fr_status status = sealed ? read_image(path, bytes, size - SEAL_SIZE, checkpoint, err)
                                    : FR_FAIL(err, FR_ERR_INPUT,
                                              "%s is truncated or damaged: its checksum is wrong. Restore it from a "
                                              "copy, or repeat the run with 'fluxrope replay'",
                                              path);
    free(bytes);
    return status;
}

void fr_checkpoint_free(fr_checkpoint *checkpoint)
{
    free(checkpoint->case_text);
    json_decref(checkpoint->record);
    fr_table_free(&checkpoint->levels);
    fr_table_free(&checkpoint->history);
    fr_table_free(&checkpoint->series);
    memset(checkpoint, 0, sizeof *checkpoint);
}
