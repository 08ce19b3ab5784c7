/* The readers of a case's sections. Each may rely on those above it. */
#ifndef FR_CASE_SECTIONS_H
#define FR_CASE_SECTIONS_H

#include "case/case.h"

/* Refuses unknown keys, and reads the constants and every parameter of the registry. */
FR_MUST_CHECK fr_status fr_read_parameters(fr_case *c, fr_error *err);
FR_MUST_CHECK fr_status fr_read_species(fr_case *c, fr_error *err);
FR_MUST_CHECK fr_status fr_read_mesh(fr_case *c, fr_error *err);
FR_MUST_CHECK fr_status fr_read_fields(fr_case *c, fr_error *err);
/* With the background field and the antenna. */
FR_MUST_CHECK fr_status fr_read_boundaries(fr_case *c, const fr_mesh *mesh, fr_error *err);
FR_MUST_CHECK fr_status fr_read_diagnostics(fr_case *c, fr_error *err);
FR_MUST_CHECK fr_status fr_read_schedule(fr_case *c, const fr_mesh *mesh, fr_error *err);
/* Overrides the model's typical sizes. */
FR_MUST_CHECK fr_status fr_read_scales(fr_case *c, fr_error *err);

/* Accepts a map, or nothing. */
FR_MUST_CHECK fr_status fr_expect_map(const fr_node *node, fr_error *err);
FR_MUST_CHECK fr_status fr_read_number(fr_case *c, const fr_node *node, double *value, fr_error *err);
/* A list of `count` numbers; a single one may stand without brackets. */
FR_MUST_CHECK fr_status fr_read_numbers(fr_case *c, const fr_node *node, int count, double *values, fr_error *err);
FR_MUST_CHECK fr_status fr_read_field_formulas(fr_case *c, const fr_node *map, fr_field_formulas_use use,
                                               fr_field_formulas **out, fr_error *err);

#endif
