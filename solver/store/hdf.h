/* The few uses of HDF5 that our files have in common. Each gives false or a negative handle after a failure, and takes
 * such a handle without harm. */
#ifndef FR_STORE_HDF_H
#define FR_STORE_HDF_H

#include "base/files.h"
#include "base/pool.h"

#include <hdf5.h>
#include <stdint.h>

hid_t fr_hdf_open(const char *path);
/* In a draft's place. HDF5 does not recover well from a failed write, so room for so many bytes is tried first. */
hid_t fr_hdf_create(const fr_draft *draft, size_t bytes);
hid_t fr_hdf_add_group(hid_t parent, const char *name);

typedef struct {
    hid_t type;
    int rank; /* 0 for a single value */
    hsize_t shape[2];
    bool is_compressed;
} fr_hdf_array;

/* Gives the open dataset. Unless it is compressed, it has its place in the file at once. Equal calls give equal bytes.
 */
hid_t fr_hdf_add(hid_t parent, const char *name, const fr_hdf_array *array);
/* Adds it with its values, which are of its own type. */
bool fr_hdf_put(hid_t parent, const char *name, const fr_hdf_array *array, const void *values);
/* The caller closes it. */
hid_t fr_hdf_text_type(size_t size);
bool fr_hdf_put_attribute(hid_t object, const char *name, const fr_hdf_array *array, const void *values);
/* Does nothing for NULL. */
bool fr_hdf_put_label(hid_t object, const char *name, const char *text);

/* All of a dataset, converted to the type. False unless it has so many values. */
bool fr_hdf_get(hid_t parent, const char *name, hid_t type, size_t count, void *values);
/* Whether there is a link of that path, each of whose groups may be missing too. */
bool fr_hdf_has(hid_t parent, const char *path);

/* For other programs' files. */
enum { FR_HDF_MAX_RANK = 6 };

typedef struct {
    int rank;
    size_t shape[FR_HDF_MAX_RANK], count;
    double *values;
} fr_hdf_numbers;

/* Whether netCDF has put a dataset there only to name a dimension that has no coordinates. */
bool fr_hdf_is_bare_dimension(hid_t parent, const char *name);
/* Packed values are unpacked, and missing ones are NaN. */
FR_MUST_CHECK fr_status fr_hdf_read_numbers(hid_t parent, const char *name, fr_pool *pool, fr_hdf_numbers *numbers,
                                            fr_error *err);

typedef struct {
    char text[256];
} fr_hdf_name;

/* Of a group's members, in alphabetical order. Returns false after the last. */
bool fr_hdf_name_at(hid_t parent, const char *group, int index, fr_hdf_name *name);
/* The path of the dimension scale that each index of a dataset has, as netCDF attaches them; empty for none. */
void fr_hdf_name_scales(hid_t parent, const char *name, int rank, fr_hdf_name scales[FR_HDF_MAX_RANK]);

#endif
