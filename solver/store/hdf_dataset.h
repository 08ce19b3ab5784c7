/* Reads cells and their arrays from an HDF5 file: VTK's unstructured grid, or plain arrays on a rectangular one. */
#ifndef FR_STORE_HDF_DATASET_H
#define FR_STORE_HDF_DATASET_H

#include "mesh/dataset.h"
#include "store/hdf.h"

/* What plain arrays fill if they come with no coordinates. */
typedef struct {
    int dim;
    double min[3], max[3];
    int cells[3]; /* of the case's box, or 0 */
} fr_default_grid;

/* Their messages do not name the file. Free the data after a failure too. */
FR_MUST_CHECK fr_status fr_dataset_read_vtkhdf(hid_t file, const fr_array_choice *choice, fr_dataset *data,
                                               fr_error *err);
FR_MUST_CHECK fr_status fr_dataset_read_grid(hid_t file, const fr_array_choice *choice,
                                             const fr_default_grid *otherwise, fr_dataset *data, fr_error *err);

#endif
