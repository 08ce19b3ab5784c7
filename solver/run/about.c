#include "run/about.h"

#include "base/text.h"

#include <unistd.h>

static json_t *describe_field(const fr_model *model, const fr_field *field)
{
    json_t *row = json_pack("{ss ss si sb sb}", "name", field->name, "label", field->label, "components",
                            field->components, "signed", field->is_signed, "in_files", !field->on_request);
    if (field->role)
        json_object_set_new(row, "role", json_string(field->role));
    if (field->rank)
        json_object_set_new(row, "rank", json_integer(field->rank));
    if (model->settings.units == FR_SI && field->si_unit)
        json_object_set_new(row, "unit", json_string(field->si_unit));
    return row;
}

static json_t *describe_roles(const fr_model *model)
{
    json_t *roles = json_object();
    for (const fr_named_role *row = model->roles; row->name; row++)
        json_object_set_new(roles, row->role, json_string(row->name));
    return roles;
}

static json_t *list_fields(const fr_case *c)
{
    json_t *fields = json_array();
    for (int i = 0; i < c->model.field_count; i++)
        json_array_append_new(fields, describe_field(&c->model, &c->model.fields[i]));
    for (int i = 0; c->exact && i < c->exact->count; i++) {
        json_t *row = json_array_get(fields, (size_t)(c->exact->fields[i] - c->model.fields));
        json_object_set_new(row, "exact", json_true());
    }
    return fields;
}

static json_t *list_columns(const fr_history_row *row)
{
    json_t *columns = json_array();
    for (int i = 0; i < row->columns; i++)
        json_array_append_new(columns, json_string(row->names[i]));
    return columns;
}

static json_t *list_diagnostics(const fr_case *c)
{
    json_t *diagnostics = json_array();
    for (int i = 0; i < c->diagnostic_count; i++)
        json_array_append_new(diagnostics, json_string(c->diagnostics[i].node->key));
    return diagnostics;
}

json_t *fr_describe_case(const fr_case *c, const char *folder)
{
    fr_path shown = fr_path_shown(folder);
    fr_text_mend(shown.text);

    json_t *about =
        json_pack("{ss ss ss}", "case", c->problem->name, "title", c->problem->title, "about", c->problem->about);
    json_object_set_new(about, "out", json_string(shown.text));
    json_object_set_new(about, "fields", list_fields(c));
    json_object_set_new(about, "diagnostics", list_diagnostics(c));
    json_object_set_new(about, "steady", json_boolean(c->problem->params.numerics.time.steady));
    json_object_set_new(about, "si", json_boolean(c->model.settings.units == FR_SI));
    json_object_set_new(about, "roles", describe_roles(&c->model));
    json_object_set_new(about, "view", json_deep_copy(c->view));
    return about;
}

json_t *fr_describe_sim(const fr_sim *sim, const char *folder)
{
    const fr_backend *backend = fr_sim_backend(sim);
    json_t *about = fr_describe_case(fr_sim_case(sim), folder);
    json_object_set_new(about, "pid", json_integer(getpid()));
    json_object_set_new(about, "backend", json_string(backend->name));
    json_object_set_new(about, "device", json_string(backend->device));
    json_object_set_new(about, "threads", json_integer(backend->threads));
    json_object_set_new(about, "ranks", json_integer(backend->ranks.size));
    json_object_set_new(about, "cells", json_integer(fr_sim_cells(sim)));
    json_object_set_new(about, "columns", list_columns(fr_sim_row(sim)));
    json_object_set_new(about, "wall_fields", fr_sim_wall_fields(sim));
    return about;
}
