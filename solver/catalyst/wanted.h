/* The fields that pipelines ask for, in a line such as "# fields: B, Az, rho_*". */
#ifndef FR_CATALYST_WANTED_H
#define FR_CATALYST_WANTED_H

#include "base/list.h"
#include "base/pool.h"

#include <stdbool.h>

typedef struct {
    const char *name, *script;
} fr_wanted_name;

/* Zero wants none. Its owner frees the list. */
typedef struct {
    FR_LIST_OF(fr_wanted_name) names;
    bool wants_usual; /* some script has no such line */
} fr_wanted_fields;

/* Adds a script's. Its path is borrowed. */
FR_MUST_CHECK fr_status fr_wanted_fields_add(fr_wanted_fields *wanted, const char *script, fr_pool *pool,
                                             fr_error *err);
/* A usual field is one that a pipeline gets unasked. Patterns match no others. */
bool fr_is_wanted(const fr_wanted_fields *wanted, const char *name, bool is_usual);
bool fr_is_pattern(const char *name);

#endif
