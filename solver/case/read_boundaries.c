/* The section `boundaries`: a condition for each patch of the mesh. Also `background` and `antenna`. */
#include "case/sections.h"

#include "base/text.h"
#include "mesh/patches.h"

#include <string.h>
#include <strings.h>

static fr_status antenna_values(fr_case *c, const double at[3], double time, double *rows, fr_error *err)
{
    const double *values = NULL;
    FR_TRY(fr_field_formulas_values(c->antenna, at, time, &values, err));
    for (int i = 0; i < c->antenna->count; i++)
        rows[FR_E + c->antenna->fields[i]->which] = values[i] / fr_model_field_unit(&c->model, c->antenna->fields[i]);
    return FR_OK;
}

static fr_status boundary_values(void *context, int patch, const double at[3], double time, double *primitive,
                                 fr_error *err)
{
    fr_case *c = context;
    if (patch == FR_ANTENNA)
        return c->antenna ? antenna_values(c, at, time, primitive, err) : FR_OK;
    fr_field_formulas *formulas = patch == FR_INITIAL      ? c->initial
                                  : patch == FR_BACKGROUND ? c->background
                                                           : c->given[patch];
    if (!formulas)
        return FR_OK;
    if (formulas->use == FR_GIVES_OUTER)
        FR_TRY(fr_field_formulas_primitive_over(formulas, c->initial, at, time, primitive, err));
    else
        FR_TRY(fr_field_formulas_primitive(formulas, at, patch == FR_INITIAL ? 0 : time, primitive, err));
    fr_model_normalise(&c->model, primitive);
    return FR_OK;
}

static fr_status read_forcing(fr_case *c, const char *key, fr_field_formulas_use use, fr_field_formulas **formulas,
                              fr_error *err)
{
    const fr_node *node = fr_node_child(c->root, key);
    FR_TRY(fr_expect_map(node, err));
    if (!fr_node_count(node))
        return FR_OK;
    FR_TRY(fr_read_field_formulas(c, node, use, formulas, err));
    c->boundaries.values = boundary_values;
    c->boundaries.has_antenna = true;
    c->boundaries.has_background |= use == FR_GIVES_BACKGROUND;
    c->boundaries.forcing_unsteady |= (*formulas)->unsteady;
    return FR_OK;
}

static fr_error condition_names(const fr_model *model, const char *between)
{
    fr_error names = {""};
    for (const fr_condition *one = model->conditions; one->name; one++)
        fr_append(names.message, sizeof names.message, "%s%s", names.message[0] ? between : "", one->name);
    return names;
}

static bool gives_field(const fr_field_formulas *formulas)
{
    return formulas && (fr_field_formulas_sets(formulas, FR_B) || fr_field_formulas_sets(formulas, FR_B + 1) ||
                        fr_field_formulas_sets(formulas, FR_B + 2));
}

/* The flux through a conductor cannot change, so by default it is the initial one. */
static void settle_threading(fr_case *c, int patch)
{
    const int kind = c->boundaries.kinds[patch];
    const bool conducts = c->params.model.type == FR_PLASMA && (kind == FR_WALL || kind == FR_ABSORBING);
    c->boundaries.keeps_field[patch] = conducts && gives_field(c->initial) && !gives_field(c->given[patch]);
    if (c->boundaries.keeps_field[patch])
        c->boundaries.values = boundary_values;
}

static fr_status read_sponge(fr_case *c, const fr_node *node, int patch, fr_error *err)
{
    double *thickness = &c->boundaries.sponge[patch];
    FR_TRY(fr_read_number(c, node, thickness, err));
    if (*thickness < 0)
        return FR_NODE_FAIL(node, err, "a sponge's thickness is %g; give a positive length, or 0 for none", *thickness);
    c->boundaries.has_sponge |= *thickness > 0;
    c->boundaries.sponge_unsteady |= c->given[patch]->unsteady || (c->background && c->background->unsteady);
    return FR_OK;
}

static fr_status read_condition(fr_case *c, const fr_node *node, int patch, fr_error *err)
{
    const fr_node *type = node->kind == FR_MAP ? fr_node_child(node, "type") : node;
    if (!type)
        return FR_NODE_FAIL(node, err, "the boundary '%s' needs a type, as in {type: inflow, ...}", node->key);
    int index = 0;
    FR_TRY(fr_node_blame(
        type, fr_choose("a boundary", condition_names(&c->model, "|").message, type->text, &index, err), err));
    const fr_condition *condition = &c->model.conditions[index];
    const bool has_values = fr_node_count(node) > 1;
    const int kind = c->boundaries.kinds[patch] =
        condition->kind == FR_NO_SLIP && !c->model.diffusive ? FR_WALL : condition->kind;
    c->boundaries.loaded[patch] = kind == FR_WALL || kind == FR_NO_SLIP;
    c->boundaries.is_leaky |= !c->boundaries.loaded[patch] && kind != FR_MIRROR;
    const fr_node *sponge = fr_node_child(node, "sponge");
    if (sponge && kind != FR_OPEN)
        return FR_NODE_FAIL(sponge, err, "only a plasma's boundary of the type open takes a sponge");
    if (condition->use == FR_GIVES_NONE && has_values)
        return FR_NODE_FAIL(node, err, "a boundary of the type %s takes no values", type->text);
    if (condition->use == FR_GIVES_NONE || (condition->use == FR_GIVES_WALL && !has_values))
        return FR_OK;
    FR_TRY(fr_read_field_formulas(c, node, condition->use, &c->given[patch], err));
    c->boundaries.values = boundary_values;
    c->boundaries.unsteady |= c->given[patch]->unsteady;
    c->boundaries.holds_initial[patch] = kind == FR_OPEN && !c->given[patch]->count;
    return sponge ? read_sponge(c, sponge, patch, err) : FR_OK;
}

/* Without the list, all walls count. */
static fr_status read_loaded_walls(fr_case *c, const fr_mesh *mesh, fr_error *err)
{
    const fr_node *list = fr_node_child(fr_node_child(c->root, "reference"), "walls");
    bool chosen[FR_MAX_PATCHES] = {false};
    if (fr_node_is_empty(list))
        return FR_OK;
    for (const fr_node *item = list->kind == FR_LIST ? list->first : list; item;
         item = item == list ? NULL : item->next) {
        const int p = fr_patch_named(mesh, item->text);
        if (p < 0 || !c->boundaries.loaded[p])
            return FR_NODE_FAIL(item, err, "reference.walls lists walls, and '%s' is none; the mesh has %s", item->text,
                                fr_patch_names(mesh).message);
        chosen[p] = true;
    }
    memcpy(c->boundaries.loaded, chosen, sizeof chosen);
    return FR_OK;
}

fr_status fr_read_boundaries(fr_case *c, const fr_mesh *mesh, fr_error *err)
{
    const fr_node *conditions = fr_node_child(c->root, "boundaries");
    FR_TRY(fr_expect_map(conditions, err));
    c->boundaries.context = c;
    FR_TRY(read_forcing(c, "background", FR_GIVES_BACKGROUND, &c->background, err));
    FR_TRY(read_forcing(c, "antenna", FR_GIVES_ANTENNA, &c->antenna, err));
    const fr_node *chosen[FR_MAX_PATCHES] = {NULL}, *otherwise = NULL;
    FR_CHILDREN(node, conditions) {
        const int p = fr_patch_named(mesh, node->key);
        if (p < 0 && strcasecmp(node->key, "default") != 0)
            return FR_NODE_FAIL(node, err, "the mesh has no boundary '%s'; it has %s", node->key,
                                fr_patch_names(mesh).message);
        if (p >= 0 && chosen[p])
            return FR_NODE_FAIL(node, err, "'%s' and '%s' name one boundary; keep one", chosen[p]->key, node->key);
        *(p < 0 ? &otherwise : &chosen[p]) = node;
    }
    for (int p = 0; p < mesh->patch_count; p++) {
        const fr_node *node = chosen[p] ? chosen[p] : otherwise;
        if (mesh->patches[p].faces && !node)
            return FR_NODE_FAIL(conditions ? conditions : c->root, err,
                                "the boundary '%s' has no condition; under 'boundaries', give each of %s one of %s, or "
                                "give a default, or list it in mesh.periodic",
                                mesh->patches[p].name, fr_patch_names(mesh).message,
                                condition_names(&c->model, ", ").message);
        if (!mesh->patches[p].faces)
            continue;
        FR_TRY(read_condition(c, node, p, err));
        settle_threading(c, p);
    }
    return read_loaded_walls(c, mesh, err);
}
