#include "mesh/survey.h"

#include "base/text.h"
#include "mesh/locate.h"
#include "mesh/patches.h"
#include "mesh/point_tree.h"

#include <math.h>

enum { LIST_SIZE = 700 }; /* of a list of names, which leaves room for the message round it */

static void warn_of_idle_groups(fr_mesh *mesh)
{
    char list[LIST_SIZE] = "";
    for (int i = 0; i < mesh->unused_group_count; i++) {
        const fr_unused_group *group = &mesh->unused_groups[i];
        if (!group->is_ignored && group->content < FR_HOLDS_STRAYS)
            fr_append(list, sizeof list, "%s'%s' (%s)", list[0] ? ", " : "", group->name,
                      fr_group_content_name(group->content));
    }

    if (list[0])
        fr_mesh_warn(&mesh->warnings,
                     "groups with no faces cannot be boundaries, and are not used: %s. If that is meant, list them in "
                     "mesh.ignore",
                     list);
}

static void warn_of_strays(fr_mesh *mesh)
{
    char list[LIST_SIZE] = "";
    for (int i = 0; i < mesh->unused_group_count; i++) {
        const fr_unused_group *group = &mesh->unused_groups[i];
        if (!group->is_ignored && group->content == FR_HOLDS_STRAYS)
            fr_append(list, sizeof list, "%s%d of '%s' from %s", list[0] ? ", " : "", group->strays, group->name,
                      fr_mesh_point_name(mesh, group->at).text);
    }

    if (list[0])
        fr_mesh_warn(&mesh->warnings,
                     "elements that are faces of no cell are not used: %s. Embed them in the domain, or save the cells "
                     "beside them too; if that is not meant, list them in mesh.ignore",
                     list);
}

/* One region is the whole domain. Of several, one may be a solid. */
static void warn_of_regions(fr_mesh *mesh)
{
    char list[LIST_SIZE] = "";
    int regions = 0;
    for (int i = 0; i < mesh->unused_group_count; i++) {
        const fr_unused_group *group = &mesh->unused_groups[i];
        regions += group->content == FR_HOLDS_CELLS;
        if (!group->is_ignored && group->content == FR_HOLDS_CELLS)
            fr_append(list, sizeof list, "%s'%s'", list[0] ? ", " : "", group->name);
    }

    if (regions > 1 && list[0])
        fr_mesh_warn(&mesh->warnings,
                     "the cells of all regions are solved alike: %s. Leave a solid out of the mesh; if all are fluid, "
                     "list them in mesh.ignore",
                     list);
}

static bool may_be_a_seam(const fr_mesh *mesh, const fr_face *face)
{
    return face->patch >= 0 && !mesh->patches[face->patch].has_baffle;
}

/* A point just outside the face, by a small share of its cell's depth. */
static void point_beyond(const fr_mesh *mesh, int face, double point[3])
{
    const double share = 0.01;
    const double *normal = mesh->faces[face].normal;
    double offset[3];
    fr_mesh_side_offset(mesh, 2 * face, offset);
    for (int d = 0; d < 3; d++)
        point[d] = mesh->faces[face].centre[d] + share * fr_dot3(offset, normal) * normal[d];
}

/* Marks the face, and the outer faces that look into its cell. The two sides need not be meshed alike. */
static void mark_touching(const fr_mesh *mesh, const fr_tree_point *outer, int count, int own, bool *touches)
{
    const double least_opposition = 0.9; /* a cosine */
    const fr_face *face = &mesh->faces[own];
    const int cell = face->left;
    double reach[3] = {0};
    for (int k = mesh->cell_start[cell]; k < mesh->cell_start[cell + 1]; k++)
        for (int d = 0; d < 3; d++)
            reach[d] = fmax(reach[d], fabs(mesh->nodes[mesh->cell_nodes[k]][d] - mesh->centres[cell][d]));

    fr_point_search search = fr_point_search_start(outer, count, mesh->centres[cell], reach);
    for (int f = fr_point_search_next(&search); f >= 0; f = fr_point_search_next(&search)) {
        if (fr_dot3(face->normal, mesh->faces[f].normal) > -least_opposition)
            continue;
        double point[3];
        point_beyond(mesh, f, point);
        if (mesh->faces[f].left != cell && fr_cell_contains(mesh, cell, point))
            touches[own] = touches[f] = true;
    }
}

static fr_status find_touching(const fr_mesh *mesh, bool *touches, fr_pool *scratch, fr_error *err)
{
    int count = 0;
    for (int f = 0; f < mesh->face_count; f++)
        count += may_be_a_seam(mesh, &mesh->faces[f]);
    fr_tree_point *outer = FR_NEW(scratch, fr_tree_point, count);
    FR_TRY(fr_pool_check(scratch, err));

    for (int f = 0, listed = 0; f < mesh->face_count; f++)
        if (may_be_a_seam(mesh, &mesh->faces[f])) {
            outer[listed].index = f;
            point_beyond(mesh, f, outer[listed++].at);
        }
    fr_point_tree_build(outer, count);
    for (int i = 0; i < count; i++)
        mark_touching(mesh, outer, count, outer[i].index, touches);
    return FR_OK;
}

/* A group that the case names, and that lies back to back with another in all its faces, is a plate by design. */
static bool is_plate(const fr_mesh *mesh, int patch, const int *touching)
{
    const fr_patch *own = &mesh->patches[patch];
    return fr_patch_has_condition(mesh, patch) && touching[patch] == own->faces;
}

static fr_status warn_of_seams(fr_mesh *mesh, fr_pool *scratch, fr_error *err)
{
    bool *touches = FR_NEW(scratch, bool, mesh->face_count);
    int *touching = FR_NEW(scratch, int, mesh->patch_count);
    FR_TRY(fr_pool_check(scratch, err));
    FR_TRY(find_touching(mesh, touches, scratch, err));
    for (int f = 0; f < mesh->face_count; f++)
        if (touches[f])
            touching[mesh->faces[f].patch]++;

    const fr_face *first = NULL;
    int faces = 0;
    for (int f = mesh->face_count - 1; f >= 0; f--)
        if (touches[f] && !is_plate(mesh, mesh->faces[f].patch, touching)) {
            first = &mesh->faces[f];
            faces++;
        }

    if (first)
        fr_mesh_warn(&mesh->warnings,
                     "blocks touch but share no nodes, so %d faces between them are a boundary, such as that of '%s' "
                     "at %s. Fuse the blocks (in Gmsh, with Coherence or BooleanFragments); if it is a plate, give it "
                     "a group and a condition of its own",
                     faces, mesh->patches[first->patch].name, fr_mesh_point_name(mesh, first->centre).text);
    return FR_OK;
}

fr_status fr_mesh_survey(fr_mesh *mesh, fr_error *err)
{
    fr_pool scratch = {0};
    const fr_status status = warn_of_seams(mesh, &scratch, err);
    fr_pool_free(&scratch);

    warn_of_strays(mesh);
    warn_of_idle_groups(mesh);
    warn_of_regions(mesh);
    return status;
}
