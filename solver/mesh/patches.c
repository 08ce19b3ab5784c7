#include "mesh/patches.h"

#include "base/text.h"

#include <assert.h>
#include <string.h>
#include <strings.h>

bool fr_patch_is_in(const fr_mesh *mesh, int patch, int group)
{
    assert(patch >= 0 && patch < mesh->patch_count);
    for (; mesh->patches[patch].is_overlap; patch = mesh->patches[patch].rest)
        if (mesh->patches[patch].group == group)
            return true;
    return patch == group;
}

bool fr_patch_has_condition(const fr_mesh *mesh, int patch)
{
    for (; mesh->patches[patch].is_overlap; patch = mesh->patches[patch].rest)
        if (mesh->patches[mesh->patches[patch].group].has_condition)
            return true;
    return mesh->patches[patch].has_condition;
}

int fr_group_faces(const fr_mesh *mesh, int group)
{
    int faces = 0;
    for (int p = 0; p < mesh->patch_count; p++)
        if (fr_patch_is_in(mesh, p, group))
            faces += mesh->patches[p].faces + mesh->patches[p].inner_faces;
    return faces;
}

fr_status fr_mesh_overlap(fr_mesh *mesh, int patch, int group, int *overlap, fr_error *err)
{
    *overlap = patch;
    if (fr_patch_is_in(mesh, patch, group))
        return FR_OK;

    for (*overlap = mesh->patch_count - 1; mesh->patches[*overlap].is_overlap; --*overlap)
        if (mesh->patches[*overlap].rest == patch && mesh->patches[*overlap].group == group)
            return FR_OK;
    if (mesh->patch_count == FR_MAX_PATCHES)
        return FR_FAIL(err, FR_ERR_INPUT, "a mesh may have %d named groups and overlaps of them; merge some",
                       FR_MAX_PATCHES - 1);

    *overlap = mesh->patch_count++;
    fr_patch *added = &mesh->patches[*overlap];
    *added = (fr_patch){.is_overlap = true, .group = group, .rest = patch};
    memcpy(added->name, mesh->patches[patch].name, sizeof added->name);
    return FR_OK;
}

bool fr_is_name_of(const char *typed, const char *name)
{
    const bool omits_hash = name[0] == '#' && typed[0] != '#';
    return !strcasecmp(omits_hash ? name + 1 : name, typed);
}

int fr_group_named(const fr_mesh *mesh, const char *name)
{
    int near = -1, near_count = 0;
    for (int p = 0; p < mesh->patch_count; p++) {
        const char *own = mesh->patches[p].name;
        if (!fr_is_name_of(name, own) || !fr_group_faces(mesh, p))
            continue;
        if (!strcmp(own, name))
            return p;
        near = p;
        near_count++;
    }
    return near_count == 1 ? near : -1;
}

const char *fr_group_content_name(fr_group_content content)
{
    static const char *const names[] = {
        [FR_HOLDS_NOTHING] = "no elements", [FR_HOLDS_POINTS] = "points",
        [FR_HOLDS_CURVES] = "curves",       [FR_HOLDS_STRAYS] = "faces of no cell",
        [FR_HOLDS_CELLS] = "cells",         [FR_HOLDS_PART_OF_FAMILY] = "faces that go by their family's name"};
    return names[content];
}

fr_status fr_find_group(const fr_mesh *mesh, const char *name, int *group, fr_error *err)
{
    *group = fr_group_named(mesh, name);
    if (*group >= 0)
        return FR_OK;

    for (int i = 0; i < mesh->unused_group_count; i++)
        if (fr_is_name_of(name, mesh->unused_groups[i].name))
            return FR_FAIL(err, FR_ERR_INPUT,
                           "the mesh's group '%s' is no boundary, since it holds %s; the mesh has %s", name,
                           fr_group_content_name(mesh->unused_groups[i].content), fr_group_names(mesh).message);
    for (int p = 0; p < mesh->patch_count; p++)
        if (mesh->patches[p].is_ignored && fr_is_name_of(name, mesh->patches[p].name))
            return FR_FAIL(err, FR_ERR_INPUT, "'%s' is no boundary, since mesh.ignore lists it; take it out there",
                           name);
    return FR_FAIL(err, FR_ERR_INPUT, "the mesh has no boundary '%s'; it has %s", name, fr_group_names(mesh).message);
}

fr_error fr_group_names(const fr_mesh *mesh)
{
    fr_error names = {""};
    for (int p = 0; p < mesh->patch_count; p++)
        if (fr_group_faces(mesh, p))
            fr_append(names.message, sizeof names.message * 2 / 3, "%s%s", names.message[0] ? ", " : "",
                      mesh->patches[p].name);
    return names.message[0] ? names : (fr_error){"none, being periodic"};
}
