/* Optional parts that are shared libraries of this installation, loaded on first use and never unloaded. */
#ifndef FR_BASE_PLUGIN_H
#define FR_BASE_PLUGIN_H

#include "base/error.h"

#include <stdbool.h>

typedef struct {
    const char *file, *symbol;
    const char *title, *packages; /* for messages */
} fr_plugin;

bool fr_plugin_is_built(const fr_plugin *plugin);
FR_MUST_CHECK fr_status fr_plugin_load(const fr_plugin *plugin, const void **symbol, fr_error *err);

#endif
