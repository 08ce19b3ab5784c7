/* The section `mesh`: a generated box or a file, and its periodic boundaries. */
#include "case/sections.h"

#include "base/memory.h"
#include "base/text.h"
#include "mesh/file.h"
#include "mesh/periodic.h"
#include "mesh/quadrature.h"

#include <math.h>
#include <string.h>
#include <strings.h>

static fr_status check_size(const fr_case *c, const fr_node *node, double cells, int dim, fr_error *err)
{
    enum { BYTES_PER_VALUE = 120, GAS_BYTES = 2500, STENCIL_BYTES_IN_3D = 2500, MESH_BYTES = 500 };
    int rank = 0, ranks = 1;
    fr_ranks_launched(&rank, &ranks);
    const int own =
        c->params.model.type == FR_GAS ? GAS_BYTES : BYTES_PER_VALUE * FR_FLUID_AT(c->params.model.species_count);
    const double bytes = cells * fmax(MESH_BYTES, (own + (dim == 3) * STENCIL_BYTES_IN_3D) / (double)ranks);
    const double available = fr_memory_available();
    if (bytes > available)
        return FR_NODE_FAIL(node, err,
                            "%.3g cells need about %.3g GB, and this process may have %.3g GB; use fewer cells", cells,
                            bytes / 1e9, available / 1e9);
    if (cells > FR_MAX_CELLS)
        return FR_NODE_FAIL(node, err, "a mesh may have %d cells, not %.3g; use fewer cells", FR_MAX_CELLS, cells);
    return FR_OK;
}

static fr_status read_counts(fr_case *c, const fr_node *cells, fr_error *err)
{
    fr_box *box = &c->params.box;
    box->dim = cells->kind == FR_LIST ? fr_node_count(cells) : 1;
    if (box->dim < 1 || box->dim > 3)
        return FR_NODE_FAIL(cells, err, "mesh.cells takes one, two or three counts");
    double counts[3] = {1, 1, 1};
    FR_TRY(fr_read_numbers(c, cells, box->dim, counts, err));
    for (int d = 0; d < box->dim; d++)
        if (counts[d] < 1 || counts[d] != floor(counts[d]))
            return FR_NODE_FAIL(cells, err, "a count of cells is a whole number from 1 up, not %g", counts[d]);
    FR_TRY(check_size(c, cells, counts[0] * counts[1] * counts[2] * fr_box_most_pieces(box), box->dim, err));
    for (int d = 0; d < box->dim; d++)
        box->cells[d] = (int)counts[d];
    return FR_OK;
}

static fr_status read_directions(fr_box *box, const fr_node *node, fr_error *err)
{
    int axis = 0;
    if (node->kind == FR_LIST) {
        FR_CHILDREN(item, node)
            FR_TRY(read_directions(box, item, err));
    } else if (!fr_node_is_empty(node)) {
        FR_TRY(fr_node_blame(
            node, fr_choose("a periodic direction", box->dim == 3 ? "x|y|z" : "x|y", node->text, &axis, err), err));
        box->periodic[axis] = true;
    }
    return FR_OK;
}

static fr_status read_box(fr_case *c, const fr_node *mesh, fr_error *err)
{
    fr_box *box = &c->params.box;
    const fr_node *cells = fr_node_child(mesh, "cells"), *periodic = fr_node_child(mesh, "periodic");
    const fr_node *min = fr_node_child(mesh, "min"), *max = fr_node_child(mesh, "max");
    if (fr_node_is_empty(cells))
        return FR_NODE_FAIL(mesh ? mesh : c->root, err,
                            "the case has no mesh.cells; add 'mesh: {cells: [64, 64]}' or 'mesh: {file: wing.msh}'");
    FR_TRY(read_counts(c, cells, err));
    for (int d = 0; d < box->dim; d++)
        box->max[d] = 1;
    if (min)
        FR_TRY(fr_read_numbers(c, min, box->dim, box->min, err));
    if (max)
        FR_TRY(fr_read_numbers(c, max, box->dim, box->max, err));
    for (int d = 0; d < box->dim; d++)
        if (box->max[d] <= box->min[d])
            return FR_NODE_FAIL(max ? max : mesh, err, "mesh.max must lie above mesh.min, but %c runs from %g to %g",
                                'x' + d, box->min[d], box->max[d]);
    if (periodic)
        FR_TRY(read_directions(box, periodic, err));
    return fr_node_blame(mesh, fr_mesh_box(box, &c->mesh, err), err);
}

static fr_status find_patch(const fr_mesh *mesh, const fr_node *node, int *patch, fr_error *err)
{
    *patch = fr_patch_named(mesh, node->text);
    return *patch >= 0 ? FR_OK
                       : FR_FAIL(err, FR_ERR_INPUT, "the mesh has no boundary '%s'; it has %s", node->text,
                                 fr_patch_names(mesh).message);
}

static fr_status join(fr_mesh *mesh, const fr_node *item, fr_error *err)
{
    int from = 0, to = 0;
    for (int axis = 0; axis < mesh->dim && fr_patch_named(mesh, item->text) < 0; axis++)
        if (!strcasecmp(item->text, (const char[]){"xyz"[axis], 0}))
            return fr_mesh_join_axis(mesh, axis, err);
    const bool is_pair = item->kind == FR_LIST && fr_node_count(item) == 2;
    if (!is_pair && item->kind != FR_SCALAR)
        return FR_FAIL(err, FR_ERR_INPUT,
                       "mesh.periodic lists directions, pairs of boundaries, or boundaries that hold both "
                       "sides, as in [x, [left, right], cyclic]");
    FR_TRY(find_patch(mesh, is_pair ? item->first : item, &from, err));
    FR_TRY(find_patch(mesh, is_pair ? item->first->next : item, &to, err));
    return fr_mesh_join_patches(mesh, from, to, err);
}

/* What the file says is periodic is so, unless the case gives that boundary a condition. */
static fr_status join_all(fr_case *c, const fr_node *file, const fr_node *periodic, fr_error *err)
{
    fr_mesh *mesh = c->mesh;
    if (!fr_node_is_empty(periodic) && periodic->kind != FR_LIST)
        FR_TRY(fr_node_blame(periodic, join(mesh, periodic, err), err));
    FR_CHILDREN(item, periodic)
        FR_TRY(fr_node_blame(item, join(mesh, item, err), err));
    bool eligible[FR_MAX_PATCHES];
    memset(eligible, true, sizeof eligible);
    FR_CHILDREN(node, fr_node_child(c->root, "boundaries"))
        if (node->key && fr_patch_named(mesh, node->key) >= 0)
            eligible[fr_patch_named(mesh, node->key)] = false;
    return fr_node_blame(file, fr_mesh_join_as_filed(mesh, eligible, err), err);
}

static fr_status read_file(fr_case *c, const fr_node *mesh, const fr_node *file, fr_error *err)
{
    static const char *const of_a_box[] = {"cells", "min", "max"};
    for (int i = 0; i < FR_COUNT(of_a_box); i++)
        if (!fr_node_is_empty(fr_node_child(mesh, of_a_box[i])))
            return FR_NODE_FAIL(fr_node_child(mesh, of_a_box[i]), err,
                                "mesh.%s is for a generated box, and the case has a mesh.file; keep one", of_a_box[i]);
    if (file->kind != FR_SCALAR)
        return FR_NODE_FAIL(file, err, "mesh.file takes a path; put it in quotes");
    fr_format(c->mesh_file.text, sizeof c->mesh_file.text, "%s", file->text);
    if (file->text[0] != '/' && file->line) /* one from --set is as the shell sees it */
        c->mesh_file = fr_path_join(fr_path_folder(file->origin).text, file->text);
    FR_TRY(fr_node_blame(file, fr_mesh_read(c->mesh_file.text, c->params.mesh_scale, &c->mesh, err), err));
    FR_TRY(check_size(c, file, c->mesh->cell_count, c->mesh->dim, err));
    FR_TRY(join_all(c, file, fr_node_child(mesh, "periodic"), err));
    fr_mesh_finish(c->mesh);
    if (c->mesh->rotates && c->params.numerics.space.method != FR_FINITE_VOLUMES)
        return FR_NODE_FAIL(file, err, "dg and rdg have no rotated periodic boundaries; use space.method=fv");
    return FR_OK;
}

fr_status fr_read_mesh(fr_case *c, fr_error *err)
{
    const fr_node *mesh = fr_node_child(c->root, "mesh"), *file = fr_node_child(mesh, "file");
    FR_TRY(fr_node_is_empty(file) ? read_box(c, mesh, err) : read_file(c, mesh, file, err));
    if (c->params.numerics.space.method != FR_FINITE_VOLUMES)
        FR_TRY(fr_node_blame(file ? file : c->root, fr_mesh_curve(c->mesh, err), err));
    fr_model_init(&c->model, &c->params.model, c->mesh->dim);
    return FR_OK;
}

fr_path fr_case_mesh_copy(const fr_case *c)
{
    fr_path copy = fr_path_join("mesh", fr_path_name(c->mesh_file.text));
    fr_text_mend(copy.text);
    return copy;
}
