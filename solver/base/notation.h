/* Translates formulas from the notations of papers, Python, MATLAB and Fortran into muparser's. */
#ifndef FR_BASE_NOTATION_H
#define FR_BASE_NOTATION_H

#include "base/formula.h"

#include <stddef.h>

/* A chain of comparisons repeats its middle terms, so a translation may be longer than its formula. */
enum { FR_MAX_TRANSLATION = FR_MAX_FORMULA * 6 / 5 };

/* Refuses what muparser would accept with another meaning. A call's '(' follows its name with no blank between. */
FR_MUST_CHECK fr_status fr_translate_formula(const char *text, const fr_symbols *symbols,
                                             char out[FR_MAX_TRANSLATION + 1], fr_error *err);
/* The length of the name or the number's first run of letters and digits that starts here; 0 at any other sign. */
size_t fr_word_length(const char *text);

#endif
