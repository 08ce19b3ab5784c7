#include "case/field_formulas.h"

#include "base/text.h"
#include "mesh/mesh.h"

#include <assert.h>
#include <math.h>
#include <string.h>

enum { TIME = 3, COORDINATES };

static fr_status add_formula(fr_field_formulas *formulas, const fr_node *node, fr_error *err)
{
    const fr_field *field = NULL;
    FR_TRY(fr_model_find_field(formulas->model, node->key, &field, err));
    formulas->fields[formulas->count] = field;
    const fr_given so_far = {.use = formulas->use, .count = formulas->count + 1, .fields = formulas->fields};
    FR_TRY(fr_model_accept(formulas->model, &so_far, err));

    if (node->kind != FR_SCALAR)
        return FR_FAIL(err, FR_ERR_INPUT, "'%s' takes a number or a formula", node->key);
    fr_formula **formula = &formulas->formula[formulas->count];
    FR_TRY(fr_formula_compile(node->text, &formulas->symbols, formula, err));
    formulas->unsteady |= fr_formula_uses(*formula, formulas->first_symbol + TIME);
    formulas->nodes[formulas->count++] = node;
    return fr_symbols_add_field(&formulas->symbols, field->name, err);
}

bool fr_field_formulas_sets(const fr_field_formulas *formulas, int variable)
{
    for (int i = 0; i < formulas->count; i++)
        if (formulas->fields[i]->variable == variable)
            return true;
    return false;
}

static fr_status check_complete(const fr_field_formulas *formulas, fr_error *err)
{
    const fr_model *model = formulas->model;
    for (int v = 0; v < model->vars; v++) {
        if (!fr_model_must_be_positive(model, v) || fr_field_formulas_sets(formulas, v))
            continue;
        char names[4 * FR_NAME_SIZE] = "";
        for (int f = 0; f < model->field_count; f++)
            if (model->fields[f].variable == v)
                fr_append(names, sizeof names, "%s%s", names[0] ? " or " : "", model->fields[f].name);
        return FR_FAIL(err, FR_ERR_INPUT, "%s is missing; every species needs a positive density and temperature",
                       names);
    }
    return FR_OK;
}

fr_status fr_field_formulas_init(fr_field_formulas *formulas, const fr_node *map, fr_field_formulas_use use,
                                 const fr_model *model, const fr_symbols *constants, fr_error *err)
{
    static const char *const coordinates[COORDINATES] = {"x", "y", "z", "t"};
    *formulas =
        (fr_field_formulas){.model = model, .use = use, .first_symbol = constants->count, .symbols = *constants};
    for (int i = 0; i < COORDINATES; i++)
        FR_TRY(fr_node_blame(map, fr_symbols_add(&formulas->symbols, coordinates[i], 0, err), err));
    FR_CHILDREN(node, map)
        if (strcmp(node->key, "type") != 0 && (use != FR_GIVES_OUTER || strcmp(node->key, "sponge") != 0))
            FR_TRY(fr_node_blame(node, add_formula(formulas, node, err), err));

    if (use != FR_GIVES_STATE || model->has_default_state)
        return FR_OK;
    return fr_node_blame(map, check_complete(formulas, err), err);
}

void fr_field_formulas_free(fr_field_formulas *formulas)
{
    for (int i = 0; i < formulas->count; i++)
        fr_formula_destroy(&formulas->formula[i]);
}

static fr_point_name place_and_time(const double at[3], double time)
{
    fr_point_name name;
    fr_format(name.text, sizeof name.text, "x = %g, y = %g", at[0], at[1]);
    if (at[2] != 0)
        fr_append(name.text, sizeof name.text, ", z = %g", at[2]);
    fr_append(name.text, sizeof name.text, ", t = %g", time);
    return name;
}

fr_status fr_field_formulas_values(fr_field_formulas *formulas, const double at[3], double time, const double **values,
                                   fr_error *err)
{
    double *symbols = formulas->symbols.values + formulas->first_symbol;
    double *results = symbols + COORDINATES;
    memcpy(symbols, at, 3 * sizeof *at);
    symbols[TIME] = time;

    *values = results;
    for (int i = 0; i < formulas->count; i++) {
        results[i] = fr_formula_value(formulas->formula[i]);
        if (!(fabs(results[i]) < 1e100))
            return FR_NODE_FAIL(formulas->nodes[i], err, "%s is %s at %s; mend its formula", formulas->fields[i]->name,
                                isnan(results[i]) ? "undefined" : "infinite", place_and_time(at, time).text);
    }
    return FR_OK;
}

static fr_status sound_values(fr_field_formulas *formulas, const double at[3], double time, const double **values,
                              fr_error *err)
{
    FR_TRY(fr_field_formulas_values(formulas, at, time, values, err));
    for (int i = 0; i < formulas->count; i++)
        if ((*values)[i] <= 0 && fr_model_must_be_positive(formulas->model, formulas->fields[i]->variable))
            return FR_NODE_FAIL(formulas->nodes[i], err,
                                "%s is %g at %s; it must be positive everywhere, so add a background",
                                formulas->fields[i]->name, (*values)[i], place_and_time(at, time).text);
    return FR_OK;
}

fr_status fr_field_formulas_primitive(fr_field_formulas *formulas, const double at[3], double time, double *primitive,
                                      fr_error *err)
{
    const double *values = NULL;
    FR_TRY(sound_values(formulas, at, time, &values, err));
    const fr_given given = {
        .use = formulas->use, .count = formulas->count, .fields = formulas->fields, .values = values};
    fr_model_primitive(formulas->model, &given, primitive);
    return FR_OK;
}

fr_status fr_field_formulas_primitive_over(fr_field_formulas *formulas, fr_field_formulas *base, const double at[3],
                                           double time, double *primitive, fr_error *err)
{
    const fr_field *fields[FR_MAX_VARS];
    const double *own = NULL, *others = NULL;
    double values[FR_MAX_VARS];
    FR_TRY(sound_values(formulas, at, time, &own, err));
    FR_TRY(sound_values(base, at, 0, &others, err));

    int count = 0;

    for (int i = 0; i < formulas->count + base->count; i++) {
        const bool is_own = i < formulas->count;
        const fr_field *field = is_own ? formulas->fields[i] : base->fields[i - formulas->count];
        if (!is_own && fr_field_formulas_sets(formulas, field->variable))
            continue;
        assert(count < FR_MAX_VARS);
        fields[count] = field;
        values[count++] = is_own ? own[i] : others[i - formulas->count];
    }

    const fr_given given = {.use = base->use, .count = count, .fields = fields, .values = values};
    fr_model_primitive(formulas->model, &given, primitive);
    return FR_OK;
}
