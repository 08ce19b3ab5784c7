/* Formulas that users type, evaluated by muparser. */
#ifndef FR_BASE_FORMULA_H
#define FR_BASE_FORMULA_H

#include "base/error.h"

enum { FR_NAME_SIZE = 48, FR_MAX_SYMBOLS = 256, FR_MAX_FORMULA = 4000 };

/* The names that a formula may use. A compiled formula reads `values` on each evaluation: do not move them. */
typedef struct {
    int count;
    char names[FR_MAX_SYMBOLS][FR_NAME_SIZE];
    double values[FR_MAX_SYMBOLS];
    const char *other_e; /* what else `e` might mean, if it is no symbol; NULL lets it be Euler's number */
} fr_symbols;

typedef struct fr_formula fr_formula;

/* Its index, or -1. */
int fr_symbols_find(const fr_symbols *symbols, const char *name);
/* Refuses a name that is taken, or reserved for `pi` or a function. The new symbol is the last. */
FR_MUST_CHECK fr_status fr_symbols_add(fr_symbols *symbols, const char *name, double value, fr_error *err);
/* A field may have any name. In formulas, its + is p, its - is m, and any other sign is _. */
FR_MUST_CHECK fr_status fr_symbols_add_field(fr_symbols *symbols, const char *name, fr_error *err);

FR_MUST_CHECK fr_status fr_formula_compile(const char *text, fr_symbols *symbols, fr_formula **out, fr_error *err);
/* NaN or infinite where the formula is undefined. */
double fr_formula_value(fr_formula *formula);
bool fr_formula_uses(const fr_formula *formula, int symbol);
void fr_formula_destroy(fr_formula **formula);

/* The finite value of a number or a formula. */
FR_MUST_CHECK fr_status fr_formula_number(const char *text, const fr_symbols *symbols, double *value, fr_error *err);

#endif
