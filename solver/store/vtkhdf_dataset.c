/* An unstructured grid in VTK's HDF format. Each of its partitions numbers its own points and corners. */
#include "store/hdf_dataset.h"

typedef struct {
    fr_hdf_numbers points, cells, corners; /* of each partition */
    fr_hdf_numbers at, connectivity, offsets, types;
} stored_lists;

static double sum_of(const fr_hdf_numbers *counts)
{
    double sum = 0;
    for (size_t i = 0; i < counts->count; i++)
        sum += counts->values[i] >= 0 ? counts->values[i] : -1e30;
    return sum;
}

static bool lists_agree(const stored_lists *s)
{
    const size_t partitions = s->cells.count;
    return s->points.count == partitions && s->corners.count == partitions &&
           3 * sum_of(&s->points) == (double)s->at.count && sum_of(&s->cells) == (double)s->types.count &&
           sum_of(&s->corners) == (double)s->connectivity.count && s->offsets.count == s->types.count + partitions;
}

/* In place. The offsets become the cells' ends. */
static void join_partitions(stored_lists *s)
{
    size_t points = 0, cells = 0, corners = 0;
    for (size_t partition = 0; partition < s->cells.count; partition++) {
        for (size_t i = 0; i < (size_t)s->cells.values[partition]; i++, cells++)
            s->offsets.values[cells] = (double)corners + s->offsets.values[cells + partition + 1];
        for (size_t i = 0; i < (size_t)s->corners.values[partition]; i++, corners++)
            s->connectivity.values[corners] += (double)points;
        points += (size_t)s->points.values[partition];
    }
}

static fr_status read_cells(hid_t root, fr_pool *scratch, fr_vtk_lists *lists, fr_error *err)
{
    if (!fr_hdf_has(root, "Types") || fr_hdf_has(root, "Steps"))
        return FR_FAIL(err, FR_ERR_INPUT, "it is not one unstructured grid at one time; save it as such");

    stored_lists s;
    FR_TRY(fr_hdf_read_numbers(root, "NumberOfPoints", scratch, &s.points, err));
    FR_TRY(fr_hdf_read_numbers(root, "NumberOfCells", scratch, &s.cells, err));
    FR_TRY(fr_hdf_read_numbers(root, "NumberOfConnectivityIds", scratch, &s.corners, err));
    FR_TRY(fr_hdf_read_numbers(root, "Points", scratch, &s.at, err));
    FR_TRY(fr_hdf_read_numbers(root, "Connectivity", scratch, &s.connectivity, err));
    FR_TRY(fr_hdf_read_numbers(root, "Offsets", scratch, &s.offsets, err));
    FR_TRY(fr_hdf_read_numbers(root, "Types", scratch, &s.types, err));
    if (!lists_agree(&s))
        return FR_FAIL(err, FR_ERR_INPUT, "its lists of points and cells do not agree; export it again");

    join_partitions(&s);
    *lists = (fr_vtk_lists){.points = s.at.count / 3,
                            .cells = s.types.count,
                            .corners = s.connectivity.count,
                            .at = s.at.values,
                            .connectivity = s.connectivity.values,
                            .ends = s.offsets.values,
                            .types = s.types.values};
    return FR_OK;
}

typedef struct {
    const char *group;
    size_t rows;
    bool at_points;
} section;

static fr_status read_array(hid_t root, const section *s, const char *name, fr_pool *scratch, fr_dataset *data,
                            fr_error *err)
{
    fr_hdf_numbers array;
    FR_TRY(fr_hdf_read_numbers(root, fr_path_join(s->group, name).text, scratch, &array, err));
    if (!array.rank || array.shape[0] != s->rows || !array.count || array.count > 9 * s->rows)
        return FR_FAIL(err, FR_ERR_INPUT, "the array '%s' has not one row for each %s", name,
                       s->at_points ? "point" : "cell");
    const fr_named_array listed = {.name = name, .components = (int)(array.count / s->rows), .values = array.values};
    return fr_dataset_take_array(data, &listed, s->at_points, err);
}

static fr_status read_section(hid_t root, const section *s, const fr_array_choice *choice, fr_dataset *data,
                              fr_error *err)
{
    fr_hdf_name name;
    for (int i = 0; fr_hdf_name_at(root, s->group, i, &name); i++) {
        fr_pool scratch = {0};
        const bool is_wanted = choice->components_of(choice->context, name.text) && !fr_dataset_find(data, name.text);
        const fr_status status = is_wanted
                                     ? read_array(root, s, name.text, &scratch, data, err)
                                     : fr_dataset_take_array(data, &(fr_named_array){.name = name.text}, false, err);
        fr_pool_free(&scratch);
        FR_TRY(status);
    }
    return FR_OK;
}

fr_status fr_dataset_read_vtkhdf(hid_t file, const fr_array_choice *choice, fr_dataset *data, fr_error *err)
{
    const hid_t root = H5Gopen2(file, "VTKHDF", H5P_DEFAULT);
    fr_pool scratch = {0};
    fr_vtk_lists lists = {0};
    fr_status status = read_cells(root, &scratch, &lists, err);
    if (status == FR_OK)
        status = fr_dataset_take_cells(data, &lists, err);
    fr_pool_free(&scratch);

    const section sections[] = {{"CellData", lists.cells, false}, {"PointData", lists.points, true}};
    for (int i = 0; status == FR_OK && i < FR_COUNT(sections); i++)
        status = read_section(root, &sections[i], choice, data, err);
    H5Gclose(root);
    return status;
}
