#include "mesh/patches.h"

#include "base/text.h"

#include <string.h>
#include <strings.h>

int fr_patch_named(const fr_mesh *mesh, const char *name)
{
    int near = -1, near_count = 0;
    for (int p = 0; p < mesh->patch_count; p++) {
        const char *own = mesh->patches[p].name;
        if (!mesh->patches[p].faces)
            continue;
        if (!strcmp(own, name))
            return p;

        const bool omits_hash = own[0] == '#' && name[0] != '#';
        if (!strcasecmp(omits_hash ? own + 1 : own, name)) {
            near = p;
            near_count++;
        }
    }
    return near_count == 1 ? near : -1;
}

fr_error fr_patch_names(const fr_mesh *mesh)
{
    fr_error names = {""};
    for (int p = 0; p < mesh->patch_count; p++)
        if (mesh->patches[p].faces)
            fr_append(names.message, sizeof names.message * 2 / 3, "%s%s", names.message[0] ? ", " : "",
                      mesh->patches[p].name);
    return names.message[0] ? names : (fr_error){"none, being periodic"};
}
