#include "case/expression.h"

static fr_status compile(fr_vocabulary *v, const fr_model *model, const fr_symbols *constants, const fr_node *node,
                         fr_formula **out, fr_error *err)
{
    if (!v->fields_seen) {
        v->symbols = *constants;
        v->first_coordinate = constants->count;
        for (const char *name = "xyzt"; *name; name++)
            FR_TRY(fr_symbols_add(&v->symbols, (const char[]){*name, 0}, 0, err));
    }

    for (; v->fields_seen < model->field_count; v->fields_seen++) {
        const fr_field *field = &model->fields[v->fields_seen];
        const bool is_shadowed = field->quantity != FR_SHOW_FORMULA && fr_symbols_find(&v->symbols, field->name) >= 0;
        if (field->components > 1 || is_shadowed)
            continue;
        FR_TRY(fr_symbols_add_field(&v->symbols, field->name, err));
        v->field_of[v->symbols.count - 1] = field;
    }

    if (node->kind != FR_SCALAR)
        return FR_FAIL(err, FR_ERR_INPUT, "'%s' takes a formula", node->key);
    return fr_formula_compile(node->text, &v->symbols, out, err);
}

fr_status fr_expression_compile(fr_vocabulary *vocabulary, const fr_model *model, const fr_symbols *constants,
                                const fr_node *node, fr_formula **out, fr_error *err)
{
    return fr_node_blame(node, compile(vocabulary, model, constants, node, out, err), err);
}
