/* fluxrope check MESH, and the same figures for a case's mesh. */
#include "cli/cli.h"

#include "mesh/baffles.h"
#include "mesh/file.h"
#include "mesh/patches.h"
#include "mesh/periodic.h"
#include "mesh/quality.h"
#include "mesh/survey.h"

#include <math.h>
#include <string.h>

static json_t *point(const fr_mesh *mesh, const double at[3])
{
    return mesh->dim == 3 ? json_pack("[fff]", at[0], at[1], at[2]) : json_pack("[ff]", at[0], at[1]);
}

static json_t *quality_json(const fr_mesh *mesh, const fr_quality *quality)
{
    static const char *const measures[FR_QUALITY_MEASURES] = {"aspect_ratio", "non_orthogonality", "growth"};
    json_t *figures = json_pack("{sf sf}", "smallest_cell", quality->smallest, "largest_cell", quality->largest);
    for (int i = 0; i < FR_QUALITY_MEASURES; i++) {
        json_t *at = point(mesh, mesh->centres[quality->worst_cell[i]]);
        json_object_set_new(figures, measures[i], json_pack("{sf so}", "worst", quality->worst[i], "at", at));
    }
    return figures;
}

static json_t *motions_json(const fr_mesh *mesh)
{
    json_t *motions = json_array();
    for (const fr_motion *motion = mesh->motions; motion < mesh->motions + mesh->motion_count; motion++) {
        const double degrees = fr_motion_angle(motion) * 180 / M_PI;
        json_array_append_new(motions, json_pack("{sf so}", "degrees", degrees, "shift", point(mesh, motion->shift)));
    }
    return motions;
}

static json_t *unused_groups_json(const fr_mesh *mesh)
{
    json_t *groups = json_object();
    for (int i = 0; i < mesh->unused_group_count; i++)
        json_object_set_new(groups, mesh->unused_groups[i].name,
                            json_string(fr_group_content_name(mesh->unused_groups[i].content)));
    return groups;
}

static json_t *warnings_json(const fr_mesh *mesh)
{
    json_t *warnings = json_array();
    for (int i = 0; i < mesh->warnings.count; i++)
        json_array_append_new(warnings, json_string(mesh->warnings.items[i].message));
    return warnings;
}

json_t *fr_mesh_json(const fr_mesh *mesh)
{
    json_t *boundaries = json_object();
    int unnamed = 0;
    for (int p = 0; p < mesh->patch_count; p++) {
        const int faces = fr_group_faces(mesh, p);
        if (faces && !strcmp(mesh->patches[p].name, FR_UNNAMED))
            unnamed = faces;
        else if (faces)
            json_object_set_new(boundaries, mesh->patches[p].name, json_integer(faces));
    }

    const fr_quality quality = fr_mesh_quality(mesh);
    json_t *shapes = json_object();
    for (int shape = 0; shape < FR_SHAPE_COUNT; shape++)
        if (quality.shapes[shape])
            json_object_set_new(shapes, fr_shapes[shape].name, json_integer(quality.shapes[shape]));

    json_t *facts = json_object();
    json_object_set_new(facts, "dim", json_integer(mesh->dim));
    json_object_set_new(facts, "cells", json_integer(mesh->cell_count));
    json_object_set_new(facts, "faces", json_integer(mesh->face_count));
    json_object_set_new(facts, "nodes", json_integer(mesh->cell_tags ? mesh->file_nodes : mesh->node_count));
    json_object_set_new(facts, "volume", json_real(mesh->volume));
    json_object_set_new(facts, "boundaries", boundaries);
    json_object_set_new(facts, "unnamed_faces", json_integer(unnamed));
    json_object_set_new(facts, "shapes", shapes);
    json_object_set_new(facts, "min", point(mesh, mesh->min));
    json_object_set_new(facts, "max", point(mesh, mesh->max));
    json_object_set_new(facts, "periodic", motions_json(mesh));
    json_object_set_new(facts, "quality", quality_json(mesh, &quality));
    json_object_set_new(facts, "other_groups", unused_groups_json(mesh));
    json_object_set_new(facts, "warnings", warnings_json(mesh));
    return facts;
}

static void print_counts(const fr_mesh *mesh, const fr_quality *quality)
{
    printf("  mesh        %dD, %d cells, %d faces, volume %.6g, from %s to %s\n  cells      ", mesh->dim,
           mesh->cell_count, mesh->face_count, mesh->volume, fr_mesh_point_name(mesh, mesh->min).text,
           fr_mesh_point_name(mesh, mesh->max).text);
    for (int shape = 0; shape < FR_SHAPE_COUNT; shape++)
        if (quality->shapes[shape])
            printf(" %d %s,", quality->shapes[shape], fr_shapes[shape].name);
    printf(" of sizes from %.3g to %.3g\n", quality->smallest, quality->largest);
    if (mesh->cell_tags)
        printf("  file        %d nodes, of which %d are corners; %d cells were turned the right way out\n",
               mesh->file_nodes, mesh->file_corners, mesh->mirrored_cells);
}

static void print_boundary(const fr_mesh *mesh, int group)
{
    int shared = 0;
    bool has_baffle = false;
    for (int p = 0; p < mesh->patch_count; p++)
        if (fr_patch_is_in(mesh, p, group)) {
            shared += p == group ? 0 : mesh->patches[p].faces;
            has_baffle |= mesh->patches[p].has_baffle;
        }

    printf(" %s (%d faces", mesh->patches[group].name, fr_group_faces(mesh, group));
    if (shared)
        printf(", %d in other groups too", shared);
    fputs(has_baffle ? ", with both sides of a baffle)" : ")", stdout);
}

static void print_groups(const fr_mesh *mesh)
{
    bool any = false;
    fputs("  boundaries ", stdout);
    for (int p = 0; p < mesh->patch_count; p++)
        if (fr_group_faces(mesh, p)) {
            print_boundary(mesh, p);
            any = true;
        }
    puts(any ? "" : " none");

    if (!mesh->unused_group_count)
        return;
    fputs("  also named ", stdout);
    for (int i = 0; i < mesh->unused_group_count; i++)
        printf(" %s (%s)", mesh->unused_groups[i].name, fr_group_content_name(mesh->unused_groups[i].content));
    putchar('\n');
}

void fr_mesh_print(const fr_mesh *mesh)
{
    static const char *const measures[FR_QUALITY_MEASURES] = {"aspect ratio", "degrees of non-orthogonality",
                                                              "ratio of neighbours' sizes"};
    const fr_quality quality = fr_mesh_quality(mesh);
    print_counts(mesh, &quality);
    print_groups(mesh);
    for (const fr_motion *motion = mesh->motions; motion < mesh->motions + mesh->motion_count; motion++)
        if (fr_motion_angle(motion) > 0)
            printf("  periodic    by a rotation of %.6g degrees, says the file\n",
                   fr_motion_angle(motion) * 180 / M_PI);
        else
            printf("  periodic    by a translation of %s, says the file\n",
                   fr_mesh_point_name(mesh, motion->shift).text);
    for (int i = 0; i < FR_QUALITY_MEASURES; i++)
        printf("  %-11s %s up to %.3g, at %s\n", i ? "" : "quality", measures[i], quality.worst[i],
               fr_mesh_point_name(mesh, mesh->centres[quality.worst_cell[i]]).text);
    for (int i = 0; i < mesh->warnings.count; i++)
        printf("  warning     %s\n", mesh->warnings.items[i].message);
}

/* As a case that has only a default condition would find it, but with its periodic faces not yet joined. */
static fr_status report(fr_mesh *mesh, const char *path, bool as_json, fr_error *err)
{
    FR_TRY(fr_mesh_cut_baffles(mesh, true, err));
    FR_TRY(fr_mesh_try_as_filed(mesh, err));
    fr_mesh_finish(mesh);
    FR_TRY(fr_mesh_survey(mesh, err));

    if (as_json) {
        json_t *facts = fr_mesh_json(mesh);
        fr_print_json(facts);
        json_decref(facts);
    } else {
        printf("%s: the mesh is valid%s.\n", path, mesh->warnings.count ? ", but see the warnings" : "");
        fr_mesh_print(mesh);
    }
    return FR_OK;
}

fr_status fr_check_mesh(const char *path, bool as_json, fr_error *err)
{
    fr_mesh *mesh = NULL;
    FR_TRY(fr_mesh_read(path, 1, &mesh, err));
    const fr_status status = report(mesh, path, as_json, err);
    fr_mesh_destroy(&mesh);
    return status;
}
