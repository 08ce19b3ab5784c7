/* The fields inside the cells of a Galerkin method. None of it influences a later step. */
#ifndef FR_SIM_DG_SAMPLE_H
#define FR_SIM_DG_SAMPLE_H

#include "sim/sim.h"

/* Whether the polynomials give a field at any point. Those that take derivatives are of the means alone. */
bool fr_dg_can_sample(const fr_sim *sim, const fr_field *field);

/* For a task. Adds the rank's integrals of the squares of an `exact` formula's error, and of its value. */
FR_MUST_CHECK fr_status fr_dg_error_squares(fr_sim *sim, int formula, double squares[2], fr_error *err);

/* Lends a field's values at each cell's corners and at the middles of its edges, until the next call. */
FR_MUST_CHECK fr_status fr_sim_field_at_nodes(fr_sim *sim, const char *name, const double **values, fr_error *err);

#endif
