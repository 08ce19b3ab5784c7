/* Formulas for fields, such as a case's `initial`, `exact` or inflow values. Each may use x, y, z, t, the constants,
 * and the fields above it. */
#ifndef FR_CASE_FIELD_FORMULAS_H
#define FR_CASE_FIELD_FORMULAS_H

#include "case/document.h"
#include "models/model.h"

typedef struct {
    const fr_model *model;
    fr_field_formulas_use use;
    int count;
    const fr_field *fields[FR_MAX_FIELDS];
    const fr_node *nodes[FR_MAX_FIELDS];
    fr_formula *formula[FR_MAX_FIELDS];
    bool unsteady;
    int first_symbol; /* x, y, z and t, then the fields */
    fr_symbols symbols;
} fr_field_formulas;

/* Skips a key `type`, and an outer state's `sponge`. The set of formulas must stay where it is; free it after a failure
 * too. */
FR_MUST_CHECK fr_status fr_field_formulas_init(fr_field_formulas *formulas, const fr_node *map,
                                               fr_field_formulas_use use, const fr_model *model,
                                               const fr_symbols *constants, fr_error *err);
void fr_field_formulas_free(fr_field_formulas *formulas);

/* One value for each formula, valid until the next call. Refuses one that is not finite. */
FR_MUST_CHECK fr_status fr_field_formulas_values(fr_field_formulas *formulas, const double at[3], double time,
                                                 const double **values, fr_error *err);
/* Also refuses a density or a temperature that is not positive. */
FR_MUST_CHECK fr_status fr_field_formulas_primitive(fr_field_formulas *formulas, const double at[3], double time,
                                                    double *primitive, fr_error *err);
/* Likewise, with the values of `base` at time 0 for the variables that the set of formulas leaves out. */
FR_MUST_CHECK fr_status fr_field_formulas_primitive_over(fr_field_formulas *formulas, fr_field_formulas *base,
                                                         const double at[3], double time, double *primitive,
                                                         fr_error *err);
bool fr_field_formulas_sets(const fr_field_formulas *formulas, int variable);

#endif
