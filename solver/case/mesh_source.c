#include "case/mesh_source.h"

#include "case/box_map.h"
#include "case/mesh_groups.h"
#include "mesh/box_blocks.h"
#include "mesh/file.h"
#include "mesh/patches.h"
#include "mesh/periodic.h"
#include "mesh/quadrature.h"
#include "mesh/survey.h"
#include "mesh/tree/leaves.h"

#include <math.h>
#include <strings.h>

static fr_status join(fr_mesh *mesh, const fr_node *item, fr_error *err)
{
    for (int axis = 0; axis < mesh->dim && fr_group_named(mesh, item->text) < 0; axis++)
        if (!strcasecmp(item->text, (const char[]){"xyz"[axis], 0}))
            return fr_mesh_join_axis(mesh, axis, err);

    const bool is_pair = item->kind == FR_LIST && fr_node_count(item) == 2;
    if (!is_pair && item->kind != FR_SCALAR)
        return FR_FAIL(err, FR_ERR_INPUT,
                       "mesh.periodic lists directions, pairs of boundaries, or boundaries that hold both "
                       "sides, as in [x, [left, right], cyclic]");

    int from = 0, to = 0;
    FR_TRY(fr_find_group(mesh, is_pair ? item->first->text : item->text, &from, err));
    FR_TRY(fr_find_group(mesh, is_pair ? item->first->next->text : item->text, &to, err));
    return fr_mesh_join_groups(mesh, from, to, err);
}

/* What the file says is periodic is so, unless the case gives that boundary a condition. */
static fr_status join_all(fr_mesh *mesh, const fr_node *file, const fr_node *periodic, fr_error *err)
{
    if (!fr_node_is_empty(periodic) && periodic->kind != FR_LIST)
        FR_TRY(fr_node_blame(periodic, join(mesh, periodic, err), err));
    FR_CHILDREN(item, periodic)
        FR_TRY(fr_node_blame(item, join(mesh, item, err), err));
    return fr_node_blame(file, fr_mesh_join_as_filed(mesh, err), err);
}

static fr_status check_refinable(const fr_problem *problem, fr_error *err)
{
    if (problem->mesh_file.text[0])
        return FR_FAIL(err, FR_ERR_INPUT, "only a generated box can be refined, and this mesh comes from a file");
    FR_TRY(fr_box_check_refinable(&problem->params.box, err));
    return fr_box_map_check_refinable(problem, err);
}

static fr_status read_file(const fr_problem *problem, const fr_node *section, fr_mesh **out, fr_error *err)
{
    const fr_node *file = fr_node_child(section, "file");
    FR_TRY(fr_node_blame(file, fr_mesh_read(problem->mesh_file.text, problem->params.mesh_scale, out, err), err));
    fr_mesh *mesh = *out;
    FR_TRY(fr_node_blame(file, fr_check_footprint(problem, &problem->params, fr_size_of_mesh(mesh), err), err));

    FR_TRY(fr_problem_use_groups(problem, mesh, err));
    FR_TRY(join_all(mesh, file, fr_node_child(section, "periodic"), err));
    fr_mesh_finish(mesh);
    FR_TRY(fr_problem_check_overlaps(problem, mesh, err));
    return fr_mesh_survey(mesh, err);
}

fr_mesh_size fr_problem_box_size(const fr_problem *problem, int refinements)
{
    const fr_box *box = &problem->params.box;
    double squares = 1;
    for (int d = 0; d < box->dim; d++)
        squares *= ldexp(box->cells[d], refinements);
    return fr_size_of_box(box, squares);
}

static fr_box refined_box(const fr_problem *problem, int refinements)
{
    fr_box box = problem->params.box;
    box.refinements = refinements;
    return box;
}

static fr_status make_box(const fr_problem *problem, int refinements, const fr_box_block *block, fr_mesh **out,
                          fr_error *err)
{
    const fr_box box = refined_box(problem, refinements);
    FR_TRY(fr_check_footprint(problem, &problem->params, fr_problem_box_size(problem, refinements), err));
    return fr_box_map_generate(problem, &box, block, out, err);
}

/* `block` is NULL for the whole mesh. */
static fr_status build(const fr_problem *problem, int refinements, const fr_box_block *block, fr_mesh **out,
                       fr_error *err)
{
    const fr_node *section = fr_node_child(problem->root, "mesh");
    const fr_node *file = fr_node_child(section, "file");
    if (refinements)
        FR_TRY(check_refinable(problem, err));
    if (problem->mesh_file.text[0])
        FR_TRY(read_file(problem, section, out, err));
    else
        FR_TRY(make_box(problem, refinements, block, out, err));

    if (problem->params.numerics.space.method == FR_FINITE_VOLUMES)
        return FR_OK;
    if ((*out)->rotates)
        return FR_NODE_FAIL(problem->mesh_file.text[0] ? file : section, err,
                            "dg and rdg have no rotated periodic boundaries; use space.method=fv");
    return fr_node_blame(file ? file : problem->root, fr_mesh_curve(*out, err), err);
}

fr_status fr_problem_build_mesh(const fr_problem *problem, int refinements, fr_mesh **out, fr_error *err)
{
    *out = NULL;
    const fr_status status = build(problem, refinements, NULL, out, err);
    if (status != FR_OK)
        fr_mesh_destroy(out);
    return status;
}

bool fr_problem_has_blocks(const fr_problem *problem, fr_mesh_record record, const fr_ranks *ranks)
{
    const bool is_box = !problem->mesh_file.text[0] && !record.forest;
    if (!is_box || fr_problem_box_size(problem, record.refinements).cells > FR_MAX_CELLS)
        return false;
    const fr_box box = refined_box(problem, record.refinements);
    return fr_box_has_blocks(&box, ranks);
}

fr_status fr_problem_build_block(const fr_problem *problem, fr_mesh_record record, fr_ranks *ranks, fr_part *part,
                                 fr_error *err)
{
    const fr_box box = refined_box(problem, record.refinements);
    const fr_box_block block = fr_box_own_block(&box, record.partition, ranks);
    *part = (fr_part){.ranks = ranks};
    fr_mesh *window = NULL;
    fr_status status = fr_ranks_agree(ranks, build(problem, record.refinements, &block, &window, err), err);
    if (status == FR_OK)
        status = fr_part_init_from_block(part, &box, record.partition, window, ranks, err);
    fr_mesh_destroy(&window);
    return status;
}

int fr_problem_tree_dim(const fr_problem *problem, int mesh_dim)
{
    const fr_box *box = &problem->params.box;
    return box->dim == 1 && fr_box_max_cells_per_square(box) == 1 ? 1 : mesh_dim;
}

fr_status fr_problem_adapted_mesh(const fr_problem *problem, const fr_mesh *root, const fr_forest *forest,
                                  fr_mesh **out, fr_error *err)
{
    const fr_tree_roots roots = {.root = root,
                                 .dim = fr_problem_tree_dim(problem, root->dim),
                                 .is_galerkin = problem->params.numerics.space.method != FR_FINITE_VOLUMES};
    return fr_mesh_of_leaves(&roots, forest, out, err);
}

fr_status fr_remesh_parse(json_t *params, const fr_problem *problem, fr_remesh_kind *kind, fr_error *err)
{
    const char *how = NULL;
    if (!params || json_unpack(params, "{ss !}", "how", &how))
        return FR_FAIL(err, FR_ERR_INPUT,
                       "remesh takes how, which is rebuild, repartition or refine, as in {\"how\": \"refine\"}");

    int choice = 0;
    FR_TRY(fr_choose("how", "rebuild|repartition|refine", how, &choice, err));
    *kind = (fr_remesh_kind)choice;
    return *kind == FR_REFINE ? check_refinable(problem, err) : FR_OK;
}
