/* Keys, numbers and the registry's parameters. */
#include "case/sections.h"

#include "base/text.h"
#include "case/keys.h"

#include <ctype.h>
#include <string.h>

enum { LIGHT_SPEED = 299792458 };

fr_status fr_expect_map(const fr_node *node, fr_error *err)
{
    if (fr_node_is_empty(node) || node->kind == FR_MAP)
        return FR_OK;
    return FR_NODE_FAIL(node, err, "'%s' takes keys and values, as in '%s: {key: value}'", node->key, node->key);
}

fr_status fr_read_number(fr_case *c, const fr_node *node, double *value, fr_error *err)
{
    if (node->kind != FR_SCALAR)
        return FR_NODE_FAIL(node, err, "a single number or formula belongs here");
    return fr_node_blame(node, fr_formula_number(node->text, &c->constants, value, err), err);
}

fr_status fr_read_numbers(fr_case *c, const fr_node *node, int count, double *values, fr_error *err)
{
    if (node->kind == FR_SCALAR && count == 1)
        return fr_read_number(c, node, values, err);
    if (node->kind != FR_LIST || fr_node_count(node) != count)
        return FR_NODE_FAIL(node, err, "%s needs a list of %d numbers in brackets, one for each dimension%s",
                            node->key ? node->key : "a point", count,
                            fr_node_count(node) > count ? "; decimals take a point, not a comma" : "");
    FR_CHILDREN(item, node)
        FR_TRY(fr_read_number(c, item, values++, err));
    return FR_OK;
}

fr_status fr_read_field_formulas(fr_case *c, const fr_node *map, fr_field_formulas_use use, fr_field_formulas **out,
                                 fr_error *err)
{
    *out = FR_NEW(&c->pool, fr_field_formulas, 1);
    FR_TRY(fr_pool_check(&c->pool, err));
    return fr_field_formulas_init(*out, map, use, &c->model, &c->constants, err);
}

static fr_status read_param(fr_case *c, const fr_param *param, const fr_node *node, void *values, fr_error *err)
{
    if (node->kind != FR_SCALAR)
        return FR_NODE_FAIL(node, err, "%s takes a single value", param->name);
    return fr_node_blame(node, fr_param_set(param, values, node->text, &c->constants, err), err);
}

static fr_status refuse_key(const fr_node *node, const char *path, const fr_nearest *nearest, fr_error *err)
{
    /* In {cfl: 0,5} YAML sees a key "5". */
    if (fr_node_is_empty(node) && node->key[0] >= '0' && node->key[0] <= '9')
        return FR_NODE_FAIL(node, err, "a stray '%s' follows a comma; write decimals with a point, as in 0.5",
                            node->key);
    return FR_NODE_FAIL(node, err, "unknown key '%s'; the nearest is '%s'", path, nearest->best);
}

static const char *known_key(const fr_param *rows, int index)
{
    int structured = 0;
    while (fr_structured_keys[structured])
        structured++;
    return index < structured ? fr_structured_keys[index] : rows[index - structured].name;
}

static fr_status refuse_foreign(const fr_case *c, const char *path, fr_error *err)
{
    static const char *const of_a_plasma[] = {"model.species", "model.collisions", "background", "antenna"};
    for (int i = 0; i < FR_COUNT(of_a_plasma); i++)
        if (c->params.model.type != FR_PLASMA && !strcmp(path, of_a_plasma[i]))
            return FR_FAIL(err, FR_ERR_INPUT, "'%s' is for a case with 'model.type: plasma'; leave it out of this one",
                           path);
    return fr_param_refuse_foreign(&c->params, path, err);
}

static fr_status read_keys(fr_case *c, const fr_param *rows, const fr_node *map, const char *prefix, fr_error *err)
{
    FR_CHILDREN(node, map) {
        char path[160], section[FR_NAME_SIZE];
        fr_format(path, sizeof path, "%s%s", prefix, node->key);
        if (strchr(node->key, '.'))
            return FR_NODE_FAIL(node, err, "in a file, nest the parts of '%s', as in 'time: {cfl: 4}'", node->key);
        if (node->kind != FR_MAP && fr_node_is_empty(node) && refuse_foreign(c, path, err) != FR_OK)
            continue; /* so that --set can take it out */
        FR_TRY(fr_node_blame(node, refuse_foreign(c, path, err), err));
        fr_nearest nearest = {.wanted = path};
        bool is_key = false, is_section = false;
        for (int i = 0; known_key(rows, i)[0]; i++) {
            fr_format(section, sizeof section, "%.*s", (int)strcspn(known_key(rows, i), "."), known_key(rows, i));
            is_key |= !strcmp(known_key(rows, i), path);
            is_section |= !strcmp(section, path);
            fr_nearest_offer(&nearest, known_key(rows, i));
            fr_nearest_offer(&nearest, section);
        }
        const fr_param *param = fr_param_find(rows, path);
        if (param) {
            FR_TRY(read_param(c, param, node, &c->params, err));
        } else if (is_section && !is_key) {
            FR_TRY(fr_expect_map(node, err));
            fr_append(path, sizeof path, ".");
            FR_TRY(read_keys(c, rows, node, path, err));
        } else if (!is_key) {
            return refuse_key(node, path, &nearest, err);
        }
    }
    return FR_OK;
}

/* CODATA 2022. A case's own constants go before these. */
static fr_status add_natural_constants(fr_case *c, const fr_node *own, fr_error *err)
{
    static const struct {
        const char *name;
        double value;
    } known[] = {{"mu0", FR_MU0},
                 {"kB", FR_BOLTZMANN},
                 {"c0", LIGHT_SPEED},
                 {"qe", 1.602176634e-19},
                 {"eV", 1.602176634e-19 / FR_BOLTZMANN},
                 {"me", 9.1093837139e-31},
                 {"mp", 1.67262192595e-27}};
    for (int i = 0; i < FR_COUNT(known); i++)
        if (!fr_node_child(own, known[i].name))
            FR_TRY(fr_symbols_add(&c->constants, known[i].name, known[i].value, err));
    c->params.model.maxwell.c = LIGHT_SPEED;
    return FR_OK;
}

/* Those keys are read first, and again in their turn, that decide what the others mean. */
static fr_status read_early(fr_case *c, const char *section, const char *key, fr_error *err)
{
    char name[FR_NAME_SIZE];
    fr_format(name, sizeof name, "%s.%s", section, key);
    const fr_node *node = fr_node_child(fr_node_child(c->root, section), key);
    return node ? read_param(c, fr_param_find(fr_registry, name), node, &c->params, err) : FR_OK;
}

/* A stored case has every key of the release that wrote it. Those that it lacks get the values which that release had
 * no key for, so that its run goes on by the scheme that it began with. */
static fr_status assume_first_scheme(fr_case *c, const fr_param *rows, fr_error *err)
{
    static const char *const first[][2] = {{"model.gauss", "potential"}, {"solver.safeguards", "no"}};
    for (int i = 0; i < FR_COUNT(first) && c->params.model.type == FR_PLASMA; i++)
        FR_TRY(fr_param_set(fr_param_find(rows, first[i][0]), &c->params, first[i][1], &c->constants, err));
    return FR_OK;
}

fr_status fr_read_parameters(fr_case *c, fr_error *err)
{
    const fr_node *constants = fr_node_child(c->root, "constants"), *model = fr_node_child(c->root, "model");
    FR_TRY(fr_expect_map(constants, err));
    FR_TRY(read_early(c, "model", "type", err));
    FR_TRY(read_early(c, "time", "mode", err));
    fr_params_start(&c->params, c->params.model.type, c->params.numerics.time.steady);
    FR_TRY(read_early(c, "model", "units", err));
    if (c->params.model.units == FR_SI)
        FR_TRY(add_natural_constants(c, constants, err));
    FR_CHILDREN(node, constants) {
        double value = 0;
        if (node->key[0] && !node->key[1] && strchr("xyzt", node->key[0]))
            return FR_NODE_FAIL(node, err, "'%s' is a coordinate; give the constant another name", node->key);
        FR_TRY(fr_read_number(c, node, &value, err));
        FR_TRY(fr_node_blame(node, fr_symbols_add(&c->constants, node->key, value, err), err));
    }
    fr_param_list list;
    fr_params_list(&c->params, &list);
    if (c->is_stored)
        FR_TRY(assume_first_scheme(c, list.rows, err));
    FR_TRY(read_keys(c, list.rows, c->root, "", err));
    return fr_node_blame(model ? model : c->root, fr_params_check(&c->params, err), err);
}

static fr_status read_one_species(fr_case *c, const fr_node *map, fr_species_settings *species, fr_error *err)
{
    bool is_plain = map->key[0] && !strpbrk(map->key, "./\\");
    for (const char *letter = map->key; *letter; letter++)
        is_plain &= !iscntrl((unsigned char)*letter);
    if (!is_plain || !fr_format(species->name, sizeof species->name, "%s", map->key))
        return FR_NODE_FAIL(map, err, "'%s' cannot name a species: use up to %d characters, with no dot or slash",
                            map->key, FR_SPECIES_NAME_SIZE - 1);
    FR_TRY(fr_expect_map(map, err));
    fr_params_defaults(fr_species_registry, species);
    FR_CHILDREN(node, map) {
        const fr_param *param = fr_param_find(fr_species_registry, node->key);
        if (!param) {
            fr_nearest nearest = {.wanted = node->key};
            for (const fr_param *row = fr_species_registry; row->name[0]; row++)
                fr_nearest_offer(&nearest, row->name);
            return refuse_key(node, node->key, &nearest, err);
        }
        FR_TRY(read_param(c, param, node, species, err));
    }
    for (const fr_param *row = fr_species_registry; row->name[0]; row++)
        if (!row->initial && !fr_node_child(map, row->name))
            return FR_NODE_FAIL(map, err, "the species '%s' needs a %s", map->key, row->name);
    return FR_OK;
}

static fr_status read_collisions(fr_case *c, const fr_node *pairs, fr_error *err)
{
    FR_TRY(fr_expect_map(pairs, err));
    FR_CHILDREN(first, pairs) {
        FR_TRY(fr_expect_map(first, err));
        FR_CHILDREN(second, first) {
            char name[160];
            fr_param param;
            fr_format(name, sizeof name, "model.collisions.%s.%s", first->key, second->key);
            FR_TRY(fr_node_blame(second, fr_param_lookup(&c->params, name, &param, err), err));
            if (second->line && fr_node_child(fr_node_child(pairs, second->key), first->key) &&
                fr_node_child(fr_node_child(pairs, second->key), first->key)->line)
                return FR_NODE_FAIL(second, err, "'%s' and '%s' collide in both orders; keep one", first->key,
                                    second->key);
            FR_TRY(read_param(c, &param, second, &c->params, err));
        }
    }
    return FR_OK;
}

fr_status fr_read_species(fr_case *c, fr_error *err)
{
    fr_model_settings *model = &c->params.model;
    const fr_node *list = fr_node_child(fr_node_child(c->root, "model"), "species");
    FR_TRY(fr_expect_map(list, err));
    FR_CHILDREN(node, list) {
        if (model->species_count == FR_MAX_SPECIES)
            return FR_NODE_FAIL(node, err, "a case may have %d species", FR_MAX_SPECIES);
        FR_TRY(read_one_species(c, node, &model->species[model->species_count++], err));
    }
    return read_collisions(c, fr_node_child(fr_node_child(c->root, "model"), "collisions"), err);
}

fr_status fr_read_scales(fr_case *c, fr_error *err)
{
    const fr_node *scales = fr_node_child(c->root, "scales");
    FR_TRY(fr_expect_map(scales, err));
    FR_CHILDREN(node, scales) {
        const fr_field *field = NULL;
        double size = 0;
        FR_TRY(fr_node_blame(node, fr_model_find_field(&c->model, node->key, &field, err), err));
        FR_TRY(fr_read_number(c, node, &size, err));
        if (field->quantity != FR_SHOW_VARIABLE || size < 1e-30 || size > 1e30)
            return FR_NODE_FAIL(node, err, "a scale is the positive size of %s",
                                c->model.has_stream ? "rho, u, p or nu_tilde"
                                                    : "B, E, Psi, Phi or a species' rho, u or T");
        for (int d = 0; d < field->components; d++)
            c->model.scale[field->which + d] = size / fr_model_field_unit(&c->model, field);
    }
    return FR_OK;
}
