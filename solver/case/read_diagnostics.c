/* The section `diagnostics`: more columns of the history. */
#include "case/sections.h"

#include "base/text.h"

#include <string.h>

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
