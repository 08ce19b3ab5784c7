#include "implementation.h"

#include "base/files.h"
#include "base/text.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

static const char file_name[] = "libcatalyst-paraview.so";

fr_status fr_explain_loading(const char *complaint, const char *installation, const char *remedy, fr_error *err)
{
    if (!strstr(complaint, "GLIBCXX_") && !strstr(complaint, "CXXABI_"))
        return FR_FAIL(err, FR_ERR_INPUT, "cannot load Catalyst 2: %s. %s", complaint, remedy);

    const fr_path own = fr_path_join(installation ? installation : "", "lib/libstdc++.so.6");
    return FR_FAIL(err, FR_ERR_INPUT,
                   "this ParaView is from a newer compiler than the C++ library that fluxrope has loaded: %s. Start "
                   "fluxrope with LD_PRELOAD=%s",
                   complaint, installation && fr_exists(own.text) ? own.text : "that compiler's libstdc++.so.6");
}

static bool is_in(const char *folder, fr_path *path)
{
    *path = fr_path_join(folder, file_name);
    return fr_exists(path->text);
}

static bool find(const char *installation, const char *catalyst_file, fr_path *path)
{
    if (installation && (is_in(fr_path_join(installation, "lib/catalyst").text, path) ||
                         is_in(fr_path_join(installation, "lib64/catalyst").text, path)))
        return true;

    const char *listed = getenv("CATALYST_IMPLEMENTATION_PATHS");
    fr_path folders;
    fr_format(folders.text, sizeof folders.text, "%s", listed ? listed : "");
    for (char *rest = folders.text; rest;) {
        const char *folder = strsep(&rest, ":");
        if (folder[0] && is_in(folder, path))
            return true;
    }
    return is_in(fr_path_join(fr_path_folder(catalyst_file).text, "catalyst").text, path);
}

/* A search from a library covers all that it depends on. */
static fr_implementation examine(void *library)
{
    fr_implementation found = {.is_found = true, .has_mpi = dlsym(library, "_ZN16vtkMPIController3NewEv") != NULL};
    const void *symbol = dlsym(library, "GetVTKVersion");
    if (symbol) {
        const char *(*version)(void) = NULL;
        memcpy(&version, &symbol, sizeof version);
        char *end = NULL;
        const long major = strtol(version(), &end, 10);
        found.vtk_release = (int)(100 * major + (*end == '.' ? strtol(end + 1, NULL, 10) : 0));
    }
    return found;
}

fr_implementation fr_implementation_in_process(void)
{
    return examine(RTLD_DEFAULT);
}

/* ParaView's calls would reach the MPI that was loaded first, with another's types and constants. */
static fr_status check_same_mpi(const void *ours, const void *theirs, fr_error *err)
{
    Dl_info our_library, their_library;
    if (!ours || !theirs || ours == theirs || !dladdr(ours, &our_library) || !dladdr(theirs, &their_library))
        return FR_OK;
    return FR_FAIL(err, FR_ERR_INPUT,
                   "this ParaView has another MPI (%s) than the run (%s), and would crash in its process; attach the "
                   "pipelines with 'fluxrope insitu' instead, or use a ParaView that was built with the run's MPI",
                   their_library.dli_fname, our_library.dli_fname);
}

fr_status fr_implementation_load(const char *installation, const char *catalyst_file, fr_implementation *implementation,
                                 fr_error *err)
{
    *implementation = (fr_implementation){0};
    fr_path path;
    if (!find(installation, catalyst_file, &path))
        return FR_OK;

    const void *our_mpi = dlsym(RTLD_DEFAULT, "PMPI_Initialized");
    void *library = dlopen(path.text, RTLD_LAZY | RTLD_LOCAL);
    if (!library)
        return fr_explain_loading(dlerror(), installation, "Put what it needs on LD_LIBRARY_PATH", err);
    *implementation = examine(library);
    return check_same_mpi(our_mpi, dlsym(library, "PMPI_Initialized"), err);
}
