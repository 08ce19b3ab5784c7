#include "base/plugin.h"

#include "base/files.h"

#include <dlfcn.h>

static fr_path path_of(const fr_plugin *plugin)
{
    return fr_path_join(fr_path_installed("lib/fluxrope").text, plugin->file);
}

bool fr_plugin_is_built(const fr_plugin *plugin)
{
    return fr_exists(path_of(plugin).text);
}

fr_status fr_plugin_load(const fr_plugin *plugin, const void **symbol, fr_error *err)
{
    if (!fr_plugin_is_built(plugin))
        return FR_FAIL(err, FR_ERR_INPUT, "this fluxrope was built without %s; install %s, and build again",
                       plugin->title, plugin->packages);
    /* Python's and MPI's own modules find their symbols only if these are global. */
    void *library = dlopen(path_of(plugin).text, RTLD_NOW | RTLD_GLOBAL);
    *symbol = library ? dlsym(library, plugin->symbol) : NULL;
    if (!*symbol)
        return FR_FAIL(err, FR_ERR_IO, "cannot load %s: %s; build again if it was upgraded", plugin->title, dlerror());
    return FR_OK;
}
