/* The shipped cases. */
#ifndef FR_CASE_CATALOGUE_H
#define FR_CASE_CATALOGUE_H

#include "base/files.h"

#include <jansson.h>

/* A list of {name, title, about}, by name. */
FR_MUST_CHECK fr_status fr_catalogue_list(json_t **cases, fr_error *err);
fr_path fr_shipped_case(const char *name);
/* The file that a path or a shipped case's name stands for. */
FR_MUST_CHECK fr_status fr_catalogue_find(const char *source, fr_path *path, fr_error *err);

#endif
