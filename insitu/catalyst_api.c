#include "catalyst_api.h"

#include "base/files.h"
#include "base/text.h"
#include "implementation.h"

#include <dlfcn.h>
#include <link.h>
#include <string.h>

static fr_status open_library(const char *installation, void **library, fr_error *err)
{
    static const char name[] = "libcatalyst.so.3";
    static const char *const folders[] = {"lib", "lib64", "."};
    fr_path path;
    fr_format(path.text, sizeof path.text, "%s", name);
    /* A computing centre may keep Catalyst apart from ParaView, on the loader's path. */
    for (int i = FR_COUNT(folders) - 1; installation && i >= 0; i--) {
        const fr_path candidate = fr_path_join(fr_path_join(installation, folders[i]).text, name);
        if (fr_exists(candidate.text))
            path = candidate;
    }
    *library = dlopen(path.text, RTLD_NOW | RTLD_GLOBAL);
    if (!*library)
        return fr_explain_loading(dlerror(), installation,
                                  "Give --paraview the folder that holds lib/libcatalyst.so.3, or put that library on "
                                  "LD_LIBRARY_PATH",
                                  err);
    return FR_OK;
}

/* Catalyst's own copy of Conduit has the prefix, and an external Conduit has none. */
static fr_status find(void *library, const char *name, void *function, fr_error *err)
{
    char prefixed[128];
    fr_format(prefixed, sizeof prefixed, "catalyst_%s", name);
    void *symbol = dlsym(library, prefixed);
    if (!symbol && !strncmp(name, "conduit_", strlen("conduit_")))
        symbol = dlsym(library, name);
    memcpy(function, &symbol, sizeof symbol);
    return symbol ? FR_OK
                  : FR_FAIL(err, FR_ERR_INPUT, "this libcatalyst has no %s; use Catalyst 2.0 or later", prefixed);
}

fr_status fr_catalyst_load(const char *installation, fr_catalyst_api *api, fr_error *err)
{
    void *library = NULL;
    FR_TRY(open_library(installation, &library, err));
    const struct link_map *loaded = NULL;
    if (dlinfo(library, RTLD_DI_LINKMAP, (void *)&loaded) == 0)
        fr_format(api->file.text, sizeof api->file.text, "%s", loaded->l_name);

#define FIND_CATALYST(name) FR_TRY(find(library, #name, &api->name, err));
#define FIND_CONDUIT(result, name, ...) FR_TRY(find(library, "conduit_node_" #name, &api->name, err));
    FR_CATALYST_CALLS(FIND_CATALYST)
    FR_CONDUIT_CALLS(FIND_CONDUIT)
    return FR_OK;
}
