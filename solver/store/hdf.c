#include "store/hdf.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>

/* Some cluster file systems have no locks, and a run's folder has one of its own. */
static hid_t plain_access(void)
{
    H5dont_atexit(); /* it would trip over a file that it failed to close */
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_file_locking(access, false, true);
    return access;
}

hid_t fr_hdf_open(const char *path)
{
    const hid_t access = plain_access();
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, access);
    H5Pclose(access);
    return file;
}

hid_t fr_hdf_create(const fr_draft *draft, size_t bytes)
{
    if (fallocate(fileno(draft->file), 0, 0, (off_t)bytes) != 0 && errno != EOPNOTSUPP && errno != ENOSYS)
        return H5I_INVALID_HID;

    const hid_t access = plain_access();
    const hid_t file = H5Fcreate(draft->temporary.text, H5F_ACC_TRUNC, H5P_DEFAULT, access);
    H5Pclose(access);
    return file;
}

hid_t fr_hdf_add_group(hid_t parent, const char *name)
{
    const hid_t creation = H5Pcreate(H5P_GROUP_CREATE);
    H5Pset_obj_track_times(creation, false);
    const hid_t group = H5Gcreate2(parent, name, H5P_DEFAULT, creation, H5P_DEFAULT);
    H5Pclose(creation);
    return group;
}

static hid_t space_of(const fr_hdf_array *array)
{
    return array->rank ? H5Screate_simple(array->rank, array->shape, NULL) : H5Screate(H5S_SCALAR);
}

/* Each component has chunks of its own, where its values are alike. */
static void compress_in_chunks(hid_t creation, const fr_hdf_array *array)
{
    enum { MAX_ROWS = 1 << 16, FASTEST_LEVEL = 1 };
    const hsize_t chunks = (array->shape[0] + MAX_ROWS - 1) / MAX_ROWS;
    const hsize_t chunk[2] = {(array->shape[0] + chunks - 1) / chunks, 1};
    H5Pset_chunk(creation, array->rank, chunk);
    H5Pset_shuffle(creation);
    H5Pset_deflate(creation, FASTEST_LEVEL);
}

hid_t fr_hdf_add(hid_t parent, const char *name, const fr_hdf_array *array)
{
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_obj_track_times(creation, false);
    H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    if (array->is_compressed)
        compress_in_chunks(creation, array);
    else
        H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);

    const hid_t space = space_of(array);
    const hid_t set = H5Dcreate2(parent, name, array->type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    H5Sclose(space);
    H5Pclose(creation);
    return set;
}

bool fr_hdf_put(hid_t parent, const char *name, const fr_hdf_array *array, const void *values)
{
    const hid_t set = fr_hdf_add(parent, name, array);
    const bool good = set >= 0 && (!values || H5Dwrite(set, array->type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
    return H5Dclose(set) >= 0 && good;
}

hid_t fr_hdf_text_type(size_t size)
{
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, size);
    H5Tset_cset(type, H5T_CSET_UTF8);
    return type;
}

bool fr_hdf_put_attribute(hid_t object, const char *name, const fr_hdf_array *array, const void *values)
{
    const hid_t space = space_of(array);
    const hid_t attribute = H5Acreate2(object, name, array->type, space, H5P_DEFAULT, H5P_DEFAULT);
    const bool good = H5Awrite(attribute, array->type, values) >= 0;
    H5Aclose(attribute);
    H5Sclose(space);
    return good;
}

bool fr_hdf_put_label(hid_t object, const char *name, const char *text)
{
    if (!text)
        return true;
    const hid_t type = fr_hdf_text_type(strlen(text) + 1);
    const bool good = fr_hdf_put_attribute(object, name, &(fr_hdf_array){.type = type}, text);
    H5Tclose(type);
    return good;
}

bool fr_hdf_has(hid_t parent, const char *path)
{
    return H5Lexists(parent, path, H5P_DEFAULT) > 0;
}

bool fr_hdf_get(hid_t parent, const char *name, hid_t type, size_t count, void *values)
{
    const hid_t set = H5Dopen2(parent, name, H5P_DEFAULT);
    const hid_t space = H5Dget_space(set);
    const bool good = H5Sget_simple_extent_npoints(space) == (hssize_t)count &&
                      H5Dread(set, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
    H5Sclose(space);
    H5Dclose(set);
    return good;
}

static bool find_shape(hid_t parent, const char *name, fr_hdf_numbers *numbers)
{
    const hid_t set = H5Dopen2(parent, name, H5P_DEFAULT);
    const hid_t space = H5Dget_space(set);
    hsize_t shape[H5S_MAX_RANK];
    numbers->rank = H5Sget_simple_extent_dims(space, shape, NULL);
    H5Sclose(space);
    H5Dclose(set);
    if (numbers->rank < 0 || numbers->rank > FR_HDF_MAX_RANK)
        return false;

    double count = 1;
    for (int k = 0; k < numbers->rank; k++) {
        numbers->shape[k] = shape[k];
        count *= (double)shape[k];
    }
    numbers->count = count < 1e15 ? (size_t)count : SIZE_MAX;
    return true;
}

static double number_attribute(hid_t parent, const char *name, const char *key, double otherwise)
{
    const hid_t attribute = H5Aopen_by_name(parent, name, key, H5P_DEFAULT, H5P_DEFAULT);
    const hid_t space = H5Aget_space(attribute);
    double value = 0;
    const bool is_read = H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, H5T_NATIVE_DOUBLE, &value) >= 0;
    H5Sclose(space);
    H5Aclose(attribute);
    return is_read ? value : otherwise;
}

/* By netCDF's conventions. A value that is missing becomes NaN. */
static void unpack(hid_t parent, const char *name, const fr_hdf_numbers *numbers)
{
    const double fill = number_attribute(parent, name, "_FillValue", NAN);
    const double missing = number_attribute(parent, name, "missing_value", NAN);
    const double factor = number_attribute(parent, name, "scale_factor", 1);
    const double offset = number_attribute(parent, name, "add_offset", -0.0); /* which changes no bit */
    for (double *value = numbers->values; value < numbers->values + numbers->count; value++)
        *value = *value == fill || *value == missing ? NAN : *value * factor + offset;
}

bool fr_hdf_is_bare_dimension(hid_t parent, const char *name)
{
    static const char mark[] = "This is a netCDF dimension but not a netCDF variable";
    const hid_t attribute = H5Aopen_by_name(parent, name, "NAME", H5P_DEFAULT, H5P_DEFAULT);
    const hid_t space = H5Aget_space(attribute), type = H5Tcopy(H5T_C_S1);
    char text[sizeof mark] = "";
    H5Tset_size(type, sizeof text);
    if (H5Sget_simple_extent_npoints(space) == 1)
        H5Aread(attribute, type, text);
    H5Tclose(type);
    H5Sclose(space);
    H5Aclose(attribute);
    return !strncmp(text, mark, strlen(mark));
}

fr_status fr_hdf_read_numbers(hid_t parent, const char *name, fr_pool *pool, fr_hdf_numbers *numbers, fr_error *err)
{
    *numbers = (fr_hdf_numbers){0};
    if (!find_shape(parent, name, numbers))
        return FR_FAIL(err, FR_ERR_INPUT, "'%s' is missing or is no array, or it links to a file that is not there",
                       name);
    if ((double)numbers->count * sizeof(double) > fr_memory_available() / 4)
        return FR_FAIL(err, FR_ERR_INPUT, "'%s' is too large for this machine's memory; save a coarser grid", name);

    numbers->values = FR_NEW(pool, double, numbers->count);
    FR_TRY(fr_pool_check(pool, err));
    if (!fr_hdf_get(parent, name, H5T_NATIVE_DOUBLE, numbers->count, numbers->values))
        return FR_FAIL(err, FR_ERR_INPUT, "cannot read '%s' as real numbers; save it plain or with gzip's compression",
                       name);
    unpack(parent, name, numbers);
    return FR_OK;
}

bool fr_hdf_name_at(hid_t parent, const char *group, int index, fr_hdf_name *name)
{
    return H5Lget_name_by_idx(parent, group, H5_INDEX_NAME, H5_ITER_INC, (hsize_t)index, name->text, sizeof name->text,
                              H5P_DEFAULT) >= 0;
}

void fr_hdf_name_scales(hid_t parent, const char *name, int rank, fr_hdf_name scales[FR_HDF_MAX_RANK])
{
    const hid_t attribute = H5Aopen_by_name(parent, name, "DIMENSION_LIST", H5P_DEFAULT, H5P_DEFAULT);
    const hid_t space = H5Aget_space(attribute), type = H5Tvlen_create(H5T_STD_REF_OBJ);
    hvl_t lists[FR_HDF_MAX_RANK] = {{0}};
    const bool is_read = H5Sget_simple_extent_npoints(space) == rank && H5Aread(attribute, type, lists) >= 0;
    for (int k = 0; k < rank; k++) {
        scales[k].text[0] = 0;
        if (is_read && lists[k].len)
            H5Rget_name(parent, H5R_OBJECT, lists[k].p, scales[k].text, sizeof scales[k].text);
        H5free_memory(lists[k].p);
    }
    H5Tclose(type);
    H5Sclose(space);
    H5Aclose(attribute);
}
