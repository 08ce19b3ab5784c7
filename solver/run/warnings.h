/* The first warning of each kind that a run has given. It is plain data, so that threads can pass copies. */
#ifndef FR_RUN_WARNINGS_H
#define FR_RUN_WARNINGS_H

#include "base/error.h"
#include "sim/warning.h"

#include <jansson.h>
#include <stdbool.h>

typedef struct {
    struct fr_warning {
        fr_warning_kind kind;
        long step;
        fr_error text;
    } items[FR_WARNING_KINDS];
    int count;
} fr_warnings;

const char *fr_warning_name(fr_warning_kind kind);
bool fr_warnings_have(const fr_warnings *warnings, fr_warning_kind kind);
/* Does nothing if there is one of that kind. */
void fr_warnings_add(fr_warnings *warnings, fr_warning_kind kind, long step, const char *text);
/* Drops those of later steps. */
void fr_warnings_cut(fr_warnings *warnings, long step);

/* A list of {kind, message, step}. */
json_t *fr_warnings_json(const fr_warnings *warnings);
/* Adds those of such a list, which may be NULL. */
void fr_warnings_read(fr_warnings *warnings, json_t *list);

#endif
