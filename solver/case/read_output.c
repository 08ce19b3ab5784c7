/* What a case's field files hold: the fields of output.fields, and their units. */
#include "case/sections.h"

#include <string.h>

static fr_status choose_field(fr_case *c, const fr_node *node, fr_error *err)
{
    if (node->kind != FR_SCALAR)
        return FR_FAIL(err, FR_ERR_INPUT, "output.fields is a list of fields' names, as in [B, Jz]");

    const fr_field *field = NULL;
    FR_TRY(fr_model_find_field(&c->model, node->text, &field, err));
    bool *is_chosen = &c->is_in_files[field - c->model.fields];
    if (*is_chosen)
        return FR_FAIL(err, FR_ERR_INPUT, "output.fields has '%s' twice; keep one", field->name);
    *is_chosen = true;
    return FR_OK;
}

fr_status fr_read_output(fr_case *c, fr_error *err)
{
    const fr_node *list = fr_node_child(fr_node_child(c->problem->root, "output"), "fields");
    if (list && list->kind == FR_LIST) {
        if (!list->first)
            return FR_NODE_FAIL(list, err, "output.fields is an empty list; for no field files, set output.every=0");
        FR_CHILDREN(node, list)
            FR_TRY(fr_node_blame(node, choose_field(c, node, err), err));
        return FR_OK;
    }
    if (list && !fr_node_is_empty(list))
        return fr_node_blame(list, choose_field(c, list, err), err);

    for (int f = 0; f < c->model.field_count; f++)
        c->is_in_files[f] = !c->model.fields[f].on_request;
    return FR_OK;
}

static const char *unit_in_view(const fr_case *c, const char *quantity)
{
    return json_string_value(json_object_get(json_object_get(c->view, "units"), quantity));
}

const char *fr_case_unit(const fr_case *c, const char *quantity)
{
    const fr_field *field = fr_model_field(&c->model, quantity);
    const bool is_si = c->model.settings.units == FR_SI;
    if (is_si && !field)
        return strcmp(quantity, "time") ? "m" : "s";
    if (is_si && field->si_unit)
        return field->si_unit;

    /* A vector and its components have one unit, whichever of them the view names. */
    const char *unit = unit_in_view(c, quantity);
    const fr_field *vector = field ? fr_model_vector_of(&c->model, field) : NULL;
    for (int i = 0; vector && !unit && i <= vector->components; i++)
        unit = unit_in_view(c, vector[i].name);
    return unit;
}
