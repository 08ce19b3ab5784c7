#include "case/field_formulas.h"

#include "base/text.h"
#include "mesh/mesh.h"

#include <math.h>
#include <string.h>

enum { TIME = 3, COORDINATES };

static fr_status add_formula(fr_recipe *recipe, const fr_node *node, fr_error *err)
{
    const fr_field *field = NULL;
    FR_TRY(fr_model_find_field(recipe->model, node->key, &field, err));
    recipe->fields[recipe->count] = field;
    FR_TRY(fr_model_accept(recipe->model, &(fr_given){recipe->use, recipe->count + 1, recipe->fields}, err));
    if (node->kind != FR_SCALAR)
        return FR_FAIL(err, FR_ERR_INPUT, "'%s' takes a number or a formula", node->key);
    FR_TRY(fr_formula_compile(node->text, &recipe->symbols, &recipe->formulas[recipe->count], err));
    recipe->unsteady |= fr_formula_uses(recipe->formulas[recipe->count], recipe->first_symbol + TIME);
    recipe->nodes[recipe->count++] = node;
    return fr_symbols_add_field(&recipe->symbols, field->name, err);
}

bool fr_recipe_sets(const fr_recipe *recipe, int variable)
{
    for (int i = 0; i < recipe->count; i++)
        if (recipe->fields[i]->variable == variable)
            return true;
    return false;
}

static fr_status check_complete(const fr_recipe *recipe, fr_error *err)
{
    const fr_model *model = recipe->model;
    for (int v = 0; v < model->vars; v++) {
        if (!fr_model_must_be_positive(model, v) || fr_recipe_sets(recipe, v))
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

fr_status fr_recipe_init(fr_recipe *recipe, const fr_node *map, fr_recipe_use use, const fr_model *model,
                         const fr_symbols *constants, fr_error *err)
{
    static const char *const coordinates[COORDINATES] = {"x", "y", "z", "t"};
    *recipe = (fr_recipe){.model = model, .use = use, .first_symbol = constants->count, .symbols = *constants};
    for (int i = 0; i < COORDINATES; i++)
        FR_TRY(fr_node_blame(map, fr_symbols_add(&recipe->symbols, coordinates[i], 0, err), err));
    FR_CHILDREN(node, map)
        if (strcmp(node->key, "type") != 0 && (use != FR_RECIPE_OUTER || strcmp(node->key, "sponge") != 0))
            FR_TRY(fr_node_blame(node, add_formula(recipe, node, err), err));
    return use == FR_RECIPE_STATE && !model->has_stream ? fr_node_blame(map, check_complete(recipe, err), err) : FR_OK;
}

void fr_recipe_free(fr_recipe *recipe)
{
    for (int i = 0; i < recipe->count; i++)
        fr_formula_destroy(&recipe->formulas[i]);
}

static fr_place_name moment(const double at[3], double time)
{
    fr_place_name name;
    fr_format(name.text, sizeof name.text, "x = %g, y = %g", at[0], at[1]);
    if (at[2] != 0)
        fr_append(name.text, sizeof name.text, ", z = %g", at[2]);
    fr_append(name.text, sizeof name.text, ", t = %g", time);
    return name;
}

fr_status fr_recipe_values(fr_recipe *recipe, const double at[3], double time, const double **values, fr_error *err)
{
    double *symbols = recipe->symbols.values + recipe->first_symbol, *results = symbols + COORDINATES;
    memcpy(symbols, at, 3 * sizeof *at);
    symbols[TIME] = time;
    *values = results;
    for (int i = 0; i < recipe->count; i++) {
        results[i] = fr_formula_value(recipe->formulas[i]);
        if (!(fabs(results[i]) < 1e100))
            return FR_NODE_FAIL(recipe->nodes[i], err, "%s is %s at %s; mend its formula", recipe->fields[i]->name,
                                isnan(results[i]) ? "undefined" : "infinite", moment(at, time).text);
    }
    return FR_OK;
}

static fr_status sound_values(fr_recipe *recipe, const double at[3], double time, const double **values, fr_error *err)
{
    FR_TRY(fr_recipe_values(recipe, at, time, values, err));
    for (int i = 0; i < recipe->count; i++)
        if ((*values)[i] <= 0 && fr_model_must_be_positive(recipe->model, recipe->fields[i]->variable))
            return FR_NODE_FAIL(recipe->nodes[i], err,
                                "%s is %g at %s; it must be positive everywhere, so add a background",
                                recipe->fields[i]->name, (*values)[i], moment(at, time).text);
    return FR_OK;
}

fr_status fr_recipe_primitive(fr_recipe *recipe, const double at[3], double time, double *primitive, fr_error *err)
{
    const double *values = NULL;
    FR_TRY(sound_values(recipe, at, time, &values, err));
    fr_model_primitive(recipe->model, &(fr_given){recipe->use, recipe->count, recipe->fields, values}, primitive);
    return FR_OK;
}

fr_status fr_recipe_primitive_over(fr_recipe *recipe, fr_recipe *base, const double at[3], double time,
                                   double *primitive, fr_error *err)
{
    const fr_field *fields[FR_MAX_VARS];
    const double *own = NULL, *others = NULL;
    double values[FR_MAX_VARS];
    FR_TRY(sound_values(recipe, at, time, &own, err));
    FR_TRY(sound_values(base, at, 0, &others, err));

    int count = 0;
    for (int i = 0; i < recipe->count + base->count; i++) {
        const bool is_own = i < recipe->count;
        const fr_field *field = is_own ? recipe->fields[i] : base->fields[i - recipe->count];
        if (!is_own && fr_recipe_sets(recipe, field->variable))
            continue;
        fields[count] = field;
        values[count++] = is_own ? own[i] : others[i - recipe->count];
    }
    fr_model_primitive(recipe->model, &(fr_given){base->use, count, fields, values}, primitive);
    return FR_OK;
}
