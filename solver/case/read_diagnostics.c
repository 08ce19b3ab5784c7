/* The sections `fields` and `diagnostics`: the user's own fields, and more columns of the history. */
#include "case/sections.h"

#include "base/text.h"

#include <string.h>

int fr_steady_columns(const fr_model *model, const char *names[FR_STEADY_COLUMNS])
{
    int count = 0;
    names[count++] = "cfl";
    names[count++] = "factorisations";
    names[count++] = "residual";
    for (int i = 0; i < model->imbalance_count; i++)
        names[count++] = model->imbalance_names[i];
    return count;
}

static bool is_name(const char *text)
{
    return fr_is_identifier(text) && strlen(text) < FR_NAME_SIZE;
}

fr_status fr_read_fields(fr_case *c, fr_error *err)
{
    const fr_node *list = fr_node_child(c->problem->root, "fields");
    FR_TRY(fr_expect_map(list, err));
    FR_CHILDREN(node, list) {
        if (fr_node_is_empty(node))
            continue;
        fr_symbols trial = c->problem->constants;
        FR_TRY(fr_node_blame(node, fr_symbols_add(&trial, node->key, 0, err), err));
        if (fr_model_field(&c->model, node->key) || (!node->key[1] && strchr("xyzt", node->key[0])))
            return FR_NODE_FAIL(node, err, "the name '%s' is taken already; choose another", node->key);
        if (c->own_field_count == FR_MAX_OWN_FIELDS)
            return FR_NODE_FAIL(node, err, "a case may have %d fields of its own", FR_MAX_OWN_FIELDS);

        FR_TRY(fr_expression_compile(&c->vocabulary, &c->model, &c->problem->constants, node,
                                     &c->own_fields[c->own_field_count], err));
        fr_model_add_formula(&c->model, node->key, c->own_field_count++);
    }
    return FR_OK;
}

static bool is_standard_column(const fr_case *c, const char *name)
{
    const fr_model *model = &c->model;
    bool found = !strcmp(name, "step") || !strcmp(name, "time") || !strcmp(name, "dt") || !strcmp(name, "iterations");
    for (int i = 0; i < model->total_count; i++)
        found |= !strcmp(name, model->total_names[i]);

    const char *steady[FR_STEADY_COLUMNS];
    const int count = c->problem->params.numerics.time.steady ? fr_steady_columns(model, steady) : 0;
    for (int i = 0; i < count; i++)
        found |= !strcmp(name, steady[i]);
    return found;
}

static fr_status read_segment(const fr_case *c, const fr_node *what, fr_diagnostic *diagnostic, fr_error *err)
{
    const fr_node *node = diagnostic->node;
    if (!fr_model_field(&c->model, "B"))
        return FR_NODE_FAIL(node, err, "%s measures a magnetic field, and this model has none", what->key);
    if (what->kind != FR_LIST || fr_node_count(what) != 2)
        return FR_NODE_FAIL(node, err, "write this diagnostic as '%s: {%s: [[x0, y0], [x1, y1]]}'", node->key,
                            what->key);

    FR_TRY(fr_read_numbers(c->problem, what->first, c->model.dim, diagnostic->ends[0], err));
    return fr_read_numbers(c->problem, what->first->next, c->model.dim, diagnostic->ends[1], err);
}

static fr_status read_diagnostic(fr_case *c, const fr_node *node, fr_diagnostic *diagnostic, fr_error *err)
{
    static const char kinds[] = "flux_across|reconnection_rate|probe|integral|mean|rms|max|min";
    const fr_node *at = fr_node_child(node, "at");
    const fr_node *what = at && node->first == at ? at->next : node->first;
    if (node->kind != FR_MAP || !what || fr_node_count(node) != 1 + !!at)
        return FR_NODE_FAIL(node, err,
                            "write a diagnostic as '%s: {flux_across: [[x0, y0], [x1, y1]]}', {integral: FORMULA} "
                            "or {probe: FORMULA, at: [x, y]}",
                            node->key);

    int kind = 0;
    FR_TRY(fr_node_blame(what, fr_choose("a diagnostic", kinds, what->key, &kind, err), err));
    diagnostic->node = node;
    diagnostic->kind = (fr_diagnostic_kind)kind;
    if ((diagnostic->kind == FR_PROBE) != !!at)
        return FR_NODE_FAIL(node, err, "a probe, and nothing else, takes a point, as in {probe: Ez, at: [0, 1]}");

    if (at) {
        const bool is_x_alone = c->problem->params.box.dim == 1 && fr_node_count(at) < 2;
        FR_TRY(fr_read_numbers(c->problem, at, is_x_alone ? 1 : c->model.dim, diagnostic->ends[0], err));
    }
    if (diagnostic->kind < FR_PROBE)
        return read_segment(c, what, diagnostic, err);
    return fr_expression_compile(&c->vocabulary, &c->model, &c->problem->constants, what, &diagnostic->formula, err);
}

fr_status fr_read_diagnostics(fr_case *c, fr_error *err)
{
    const fr_node *list = fr_node_child(c->problem->root, "diagnostics");
    FR_TRY(fr_expect_map(list, err));
    FR_CHILDREN(node, list) {
        if (fr_node_is_empty(node))
            continue;
        if (!is_name(node->key) || is_standard_column(c, node->key))
            return FR_NODE_FAIL(node, err, "'%s' cannot head a column; use a new name of letters, digits and _",
                                node->key);
        if (c->diagnostic_count == FR_MAX_DIAGNOSTICS)
            return FR_NODE_FAIL(node, err, "a case may have %d diagnostics", FR_MAX_DIAGNOSTICS);
        FR_TRY(read_diagnostic(c, node, &c->diagnostics[c->diagnostic_count++], err));
    }
    return FR_OK;
}
