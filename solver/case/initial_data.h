/* The data of `initial.from`, as a state at any point and as a mean over any cell. What is carried between the meshes
 * is the model's conserved variables. Every rank holds all the data. */
#ifndef FR_CASE_INITIAL_DATA_H
#define FR_CASE_INITIAL_DATA_H

#include "case/case.h"
#include "mesh/dataset.h"

/* The arrays that a reader is to bring. */
fr_array_choice fr_case_array_choice(const fr_case *c);
/* Takes over the dataset, after a failure too. The mesh may be a piece. */
FR_MUST_CHECK fr_status fr_case_take_data(fr_case *c, fr_dataset *dataset, const fr_mesh *mesh, fr_error *err);
void fr_initial_data_destroy(fr_initial_data **data);

const fr_dataset *fr_initial_dataset(const fr_initial_data *data);
/* Adds to a text which arrays were taken, and which were not. */
void fr_initial_data_describe(const fr_case *c, fr_error *text);

/* Until the next call of either, the data are one linear function, which has their mean over this cell. */
FR_MUST_CHECK fr_status fr_initial_data_enter(fr_initial_data *data, const fr_mesh *mesh, int cell, fr_error *err);
void fr_initial_data_leave(fr_initial_data *data);

#endif
