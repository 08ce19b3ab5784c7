/* A plasma's sections of a case: its species and their collisions, its forcing, and what its boundaries take. */
#include "case/sections.h"
#include "models/plasma/params.h"
#include "models/plasma/space.h"

#include <ctype.h>
#include <string.h>

static fr_plasma_settings *settings_of(fr_problem *problem)
{
    return (void *)&problem->params.model.own;
}

static fr_plasma_boundaries *boundaries_of(fr_case *c)
{
    return (void *)&c->boundaries.own;
}

static void assume(fr_problem *problem)
{
    if (problem->params.model.units == FR_SI)
        settings_of(problem)->maxwell.c = FR_LIGHT_SPEED;

    /* A stored case has every key of the release that wrote it. Those that it lacks get the values which that release
     * had no key for, so that its run goes on by the scheme that it began with. */
    if (problem->is_stored) {
        settings_of(problem)->gauss = FR_GAUSS_BY_POTENTIAL;
        problem->params.numerics.solver.safeguards = false;
    }
}

static fr_status read_one_species(fr_problem *problem, const fr_node *map, fr_species_settings *species, fr_error *err)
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
            return fr_refuse_key(node, node->key, &nearest, err);
        }
        FR_TRY(fr_read_param(problem, param, node, species, err));
    }

    for (const fr_param *row = fr_species_registry; row->name[0]; row++)
        if (!row->initial && !fr_node_child(map, row->name))
            return FR_NODE_FAIL(map, err, "the species '%s' needs a %s", map->key, row->name);
    return FR_OK;
}

/* A pair may be spelled in either order and any letter case. `given` has the node that has set each rate so far. */
static fr_status read_collision(fr_problem *problem, const fr_node *first, const fr_node *second,
                                const fr_node *given[], fr_error *err)
{
    char name[160];
    fr_param param;
    fr_format(name, sizeof name, "model.collisions.%s.%s", first->key, second->key);
    FR_TRY(fr_node_blame(second, fr_param_lookup(&problem->params, name, &param, err), err));

    const fr_node **earlier = &given[param.offset / sizeof(double)];
    const bool is_flag = !second->line;
    const bool follows_flag = *earlier && !(*earlier)->line;
    if (*earlier && is_flag == follows_flag)
        return FR_NODE_FAIL(second, err, "'%s' and '%s' collide in both orders, or in two spellings; keep one",
                            first->key, second->key);
    if (follows_flag)
        return FR_OK; /* a --set overrides the file */

    *earlier = second;
    return fr_read_param(problem, &param, second, &problem->params, err);
}

static fr_status read_collisions(fr_problem *problem, const fr_node *pairs, fr_error *err)
{
    const fr_node *given[sizeof(fr_params) / sizeof(double)] = {NULL};
    FR_TRY(fr_expect_map(pairs, err));
    FR_CHILDREN(first, pairs) {
        FR_TRY(fr_expect_map(first, err));
        FR_CHILDREN(second, first)
            FR_TRY(read_collision(problem, first, second, given, err));
    }
    return FR_OK;
}

static fr_status read_species(fr_problem *problem, fr_error *err)
{
    fr_plasma_settings *settings = settings_of(problem);
    const fr_node *model = fr_node_child(problem->root, "model"), *list = fr_node_child(model, "species");
    FR_TRY(fr_expect_map(list, err));
    FR_CHILDREN(node, list) {
        if (settings->species_count == FR_MAX_SPECIES)
            return FR_NODE_FAIL(node, err, "a case may have %d species", FR_MAX_SPECIES);
        FR_TRY(read_one_species(problem, node, &settings->species[settings->species_count++], err));
    }
    return read_collisions(problem, fr_node_child(model, "collisions"), err);
}

static fr_status read_forcing(fr_case *c, fr_error *err)
{
    FR_TRY(fr_read_forcing(c, "background", FR_GIVES_BACKGROUND, FR_BACKGROUND, err));
    boundaries_of(c)->has_background = c->forcing[FR_BACKGROUND] != NULL;
    return fr_read_forcing(c, "antenna", FR_GIVES_SOURCE, FR_ANTENNA, err);
}

static bool gives_field(const fr_field_formulas *formulas)
{
    return formulas && (fr_field_formulas_sets(formulas, FR_B) || fr_field_formulas_sets(formulas, FR_B + 1) ||
                        fr_field_formulas_sets(formulas, FR_B + 2));
}

static fr_status read_sponge(fr_case *c, const fr_node *node, int patch, fr_error *err)
{
    fr_plasma_boundaries *own = boundaries_of(c);
    double *thickness = &own->sponge[patch];
    FR_TRY(fr_read_number(c->problem, node, thickness, err));
    if (*thickness < 0)
        return FR_NODE_FAIL(node, err, "a sponge's thickness is %g; give a positive length, or 0 for none", *thickness);

    own->has_sponge |= *thickness > 0;
    own->sponge_unsteady |= c->given[patch]->unsteady || (own->has_background && c->forcing[FR_BACKGROUND]->unsteady);
    return FR_OK;
}

static fr_status read_condition(fr_case *c, const fr_node *node, int patch, fr_error *err)
{
    fr_plasma_boundaries *own = boundaries_of(c);
    const int kind = c->boundaries.kinds[patch];

    /* The flux through a conductor cannot change, so by default it is the initial one. */
    const bool conducts = kind == FR_WALL || kind == FR_ABSORBING;
    const bool has_field = gives_field(c->initial) || c->initial->is_over_data;
    own->keeps_field[patch] = conducts && has_field && !gives_field(c->given[patch]);
    if (own->keeps_field[patch])
        fr_case_give_values(c);

    own->holds_initial[patch] = kind == FR_OPEN && !c->given[patch]->count;
    const fr_node *sponge = fr_node_child(node, "sponge");
    return sponge ? read_sponge(c, sponge, patch, err) : FR_OK;
}

static fr_status forcing_values(fr_case *c, int index, const double at[3], double time, double *values, fr_error *err)
{
    fr_field_formulas *formulas = c->forcing[index];
    if (index == FR_BACKGROUND) {
        FR_TRY(fr_field_formulas_primitive(formulas, at, time, values, err));
        fr_model_normalise(&c->model, values);
        return FR_OK;
    }

    const double *currents = NULL;
    FR_TRY(fr_field_formulas_values(formulas, at, time, &currents, err));
    for (int i = 0; i < formulas->count; i++)
        values[FR_E + formulas->fields[i]->which] = currents[i] / fr_model_field_unit(&c->model, formulas->fields[i]);
    return FR_OK;
}

static fr_status add_background(fr_case *c, const double at[3], double *primitive, fr_error *err)
{
    if (!c->forcing[FR_BACKGROUND])
        return FR_OK;

    double background[FR_MAX_VARS];
    FR_TRY(fr_field_formulas_primitive(c->forcing[FR_BACKGROUND], at, 0, background, err));
    for (int d = 0; d < 3; d++)
        primitive[FR_B + d] += background[FR_B + d];
    return FR_OK;
}

static void write_species(const fr_problem *problem, const fr_params *params, fr_node *root, fr_pool *pool)
{
    (void)problem;
    const fr_plasma_settings *settings = fr_plasma_settings_of(&params->model);
    fr_node *model = fr_node_child(root, "model");
    fr_node *species = fr_node_add(model, FR_MAP, "species", "", pool);
    fr_node *pairs = fr_node_add(model, FR_MAP, "collisions", "", pool);

    fr_param_list list;
    fr_params_list(params, &list);
    for (int k = 0; k < settings->species_count; k++) {
        const fr_species_settings *one = &settings->species[k];
        fr_write_params(fr_node_add(species, FR_MAP, one->name, "", pool), fr_species_registry, "", one, pool);
        char prefix[FR_NAME_SIZE];
        fr_format(prefix, sizeof prefix, "model.collisions.%s.", one->name);
        if (k + 1 < settings->species_count)
            fr_write_params(fr_node_add(pairs, FR_MAP, one->name, "", pool), list.rows, prefix, params, pool);
    }
}

static const char *const keys[] = {"model.species", "model.collisions", "background", "antenna", NULL};
static const fr_param_family families[] = {
    {"model.species.NAME.", fr_species_registry}, {"model.collisions.", fr_collision_registry}, {NULL}};

const fr_case_hooks fr_plasma_case_hooks = {.registry = fr_plasma_registry,
                                            .keys = keys,
                                            .scalable = "B, E, Psi, Phi or a species' rho, u or T",
                                            .families = families,
                                            .list_params = fr_plasma_list_params,
                                            .assume = assume,
                                            .read_settings = read_species,
                                            .read_forcing = read_forcing,
                                            .read_condition = read_condition,
                                            .forcing_values = forcing_values,
                                            .add_to_initial = add_background,
                                            .write = write_species};
