/* The sections that speak of places: the mesh, its boundaries, and the diagnostics. */
#include "case/sections.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

static fr_status read_counts(fr_case *c, const fr_node *cells, fr_error *err)
{
    enum { BYTES_PER_VALUE = 120, MOST_CELLS = 100000000 };
    fr_box *box = &c->params.box;
    box->dim = cells->kind == FR_LIST ? fr_node_count(cells) : 1;
    if (box->dim < 1 || box->dim > 2)
        return FR_NODE_FAIL(cells, err, "mesh.cells takes one count or two; this version has no 3D");
    double counts[2] = {1, 1};
    FR_TRY(fr_read_numbers(c, cells, box->dim, counts, err));
    const double total = counts[0] * counts[1] * (box->shape == FR_BOX_QUAD ? 1 : 2);
    const double bytes = total * BYTES_PER_VALUE * c->model.vars;
    for (int d = 0; d < box->dim; d++)
        if (counts[d] < 1 || counts[d] != floor(counts[d]))
            return FR_NODE_FAIL(cells, err, "a count of cells is a whole number from 1 up, not %g", counts[d]);
    if (total > MOST_CELLS || bytes > fr_memory_installed())
        return FR_NODE_FAIL(cells, err, "%.3g cells need about %.3g GB, and this machine has %.3g GB; use fewer cells",
                            total, bytes / 1e9, fr_memory_installed() / 1e9);
    for (int d = 0; d < box->dim; d++)
        box->cells[d] = (int)counts[d];
    return FR_OK;
}

static fr_status read_periodic(fr_box *box, const fr_node *node, fr_error *err)
{
    int axis = 0;
    if (node->kind == FR_LIST) {
        FR_CHILDREN(item, node)
            FR_TRY(read_periodic(box, item, err));
    } else if (!fr_node_is_empty(node)) {
        FR_TRY(fr_node_blame(node, fr_choose("a periodic direction", "x|y", node->text, &axis, err), err));
        box->periodic[axis] = true;
    }
    return FR_OK;
}

fr_status fr_read_mesh(fr_case *c, fr_error *err)
{
    fr_box *box = &c->params.box;
    const fr_node *mesh = fr_node_child(c->root, "mesh"), *cells = fr_node_child(mesh, "cells");
    const fr_node *min = fr_node_child(mesh, "min"), *max = fr_node_child(mesh, "max");
    const fr_node *periodic = fr_node_child(mesh, "periodic");
    if (!cells)
        return FR_NODE_FAIL(mesh ? mesh : c->root, err, "the case has no mesh.cells; add 'mesh: {cells: [64, 64]}'");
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
                                "xyz"[d], box -> min[d], box -> max[d]);
    if (periodic)
        FR_TRY(read_periodic(box, periodic, err));
    return fr_node_blame(mesh, fr_mesh_box(box, &c->mesh, err), err);
}

static fr_status boundary_values(void *context, int patch, const double at[3], double time, double *primitive,
                                 fr_error *err)
{
    fr_recipe *recipe = ((fr_case *)context)->given[patch];
    return recipe ? fr_recipe_primitive(recipe, at, time, primitive, err) : FR_OK;
}

static fr_status read_condition(fr_case *c, const fr_node *node, int patch, fr_error *err)
{
    const fr_node *type = node->kind == FR_MAP ? fr_node_child(node, "type") : node;
    if (!type)
        return FR_NODE_FAIL(node, err, "the boundary '%s' needs a type, as in {type: inflow, ...}", node->key);
    int *kind = &c->boundaries.kinds[patch];
    FR_TRY(fr_node_blame(type, fr_choose("a boundary", "wall|mirror|outflow|inflow", type->text, kind, err), err));
    if (*kind != FR_INFLOW && fr_node_count(node) < 2)
        return FR_OK;
    if (*kind != FR_INFLOW && *kind != FR_WALL)
        return FR_NODE_FAIL(node, err, "a boundary of the type %s takes no values", type->text);
    FR_TRY(fr_read_recipe(c, node, *kind == FR_WALL ? FR_RECIPE_WALL : FR_RECIPE_STATE, &c->given[patch], err));
    c->boundaries.values = boundary_values;
    c->boundaries.context = c;
    c->boundaries.unsteady |= c->given[patch]->unsteady;
    return FR_OK;
}

fr_status fr_read_boundaries(fr_case *c, fr_error *err)
{
    const fr_mesh *mesh = c->mesh;
    const fr_node *conditions = fr_node_child(c->root, "boundaries");
    FR_TRY(fr_expect_map(conditions, err));
    char names[400] = "";
    for (int p = 0; p < mesh->patch_count; p++)
        if (mesh->patches[p].faces)
            fr_append(names, sizeof names, "%s%s", names[0] ? ", " : "", mesh->patches[p].name);
    FR_CHILDREN(node, conditions) {
        int p = 0;
        while (p < mesh->patch_count && (!mesh->patches[p].faces || strcmp(mesh->patches[p].name, node->key) != 0))
            p++;
        if (p == mesh->patch_count)
            return FR_NODE_FAIL(node, err, "the mesh has no boundary '%s'; it has %s", node->key,
                                names[0] ? names : "none, being periodic");
        FR_TRY(read_condition(c, node, p, err));
    }
    for (int p = 0; p < mesh->patch_count; p++)
        if (mesh->patches[p].faces && !fr_node_child(conditions, mesh->patches[p].name))
            return FR_NODE_FAIL(conditions ? conditions : c->root, err,
                                "the boundary '%s' has no condition; under 'boundaries', give each of %s one of wall, "
                                "mirror, outflow or inflow, or list its direction in mesh.periodic",
                                mesh->patches[p].name, names);
    return FR_OK;
}

static bool is_standard_column(const fr_model *model, const char *name)
{
    bool found = !strcmp(name, "step") || !strcmp(name, "time") || !strcmp(name, "dt") || !strcmp(name, "iterations");
    for (int i = 0; i < model->total_count; i++)
        found |= !strcmp(name, model->total_names[i]);
    return found;
}

fr_status fr_read_diagnostics(fr_case *c, fr_error *err)
{
    const fr_node *list = fr_node_child(c->root, "diagnostics");
    FR_TRY(fr_expect_map(list, err));
    FR_CHILDREN(node, list) {
        if (fr_node_is_empty(node))
            continue;
        if (!fr_is_identifier(node->key) || strlen(node->key) >= FR_NAME_SIZE ||
            is_standard_column(&c->model, node->key))
            return FR_NODE_FAIL(node, err, "'%s' cannot head a column; use a new name of letters, digits and _",
                                node->key);
        const fr_node *segment = fr_node_child(node, "flux_across");
        if (!segment || fr_node_count(node) != 1 || segment->kind != FR_LIST || fr_node_count(segment) != 2)
            return FR_NODE_FAIL(node, err, "write a diagnostic as '%s: {flux_across: [[x0, y0], [x1, y1]]}'",
                                node->key);
        if (c->diagnostic_count == FR_MAX_DIAGNOSTICS)
            return FR_NODE_FAIL(node, err, "a case may have %d diagnostics", FR_MAX_DIAGNOSTICS);
        fr_diagnostic *diagnostic = &c->diagnostics[c->diagnostic_count++];
        diagnostic->node = node;
        FR_TRY(fr_read_numbers(c, segment->first, c->mesh->dim, diagnostic->ends[0], err));
        FR_TRY(fr_read_numbers(c, segment->first->next, c->mesh->dim, diagnostic->ends[1], err));
    }
    return FR_OK;
}
