/* Formulas of a run's own fields: the user's fields, and what diagnostics measure. */
#ifndef FR_CASE_EXPRESSION_H
#define FR_CASE_EXPRESSION_H

#include "case/document.h"
#include "models/model.h"

/* The names that they share: the constants, x, y, z and t, and the scalar fields. It must stay where it is. */
typedef struct {
    fr_symbols symbols;
    int first_coordinate, fields_seen;
    const fr_field *field_of[FR_MAX_SYMBOLS]; /* NULL for a symbol that is no field */
} fr_vocabulary;

/* The formula may use the fields that the model has by now. A constant hides a field of its name. */
FR_MUST_CHECK fr_status fr_expression_compile(fr_vocabulary *vocabulary, const fr_model *model,
                                              const fr_symbols *constants, const fr_node *node, fr_formula **out,
                                              fr_error *err);

#endif
