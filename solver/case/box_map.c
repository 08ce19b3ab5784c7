#include "case/box_map.h"

#include "base/formula.h"
#include "case/sections.h"

#include <assert.h>
#include <math.h>
#include <string.h>

static const char *const axes[3] = {"x", "y", "z"};

/* It must stay where it is, since its formulas read its symbols. */
typedef struct {
    int dim;
    fr_symbols symbols;
    int first_coordinate;
    const fr_node *nodes[3]; /* NULL for an axis that stays as it is, like its formula */
    fr_formula *formulas[3];
    bool has_undefined_node;
} compiled_map;

static const fr_node *section_of(const fr_problem *problem)
{
    const fr_node *section = fr_node_child(fr_node_child(problem->root, "mesh"), "map");
    return fr_node_is_empty(section) ? NULL : section;
}

static fr_status compile_axis(compiled_map *map, const fr_node *node, fr_error *err)
{
    assert(map->dim >= 1 && map->dim <= 3);
    int axis = 0;
    while (axis < map->dim && strcmp(node->key, axes[axis]) != 0)
        axis++;
    if (axis == map->dim) {
        static const char *const choices[3] = {"x alone", "x and y", "x, y and z"};
        return FR_NODE_FAIL(node, err, "mesh.map has no key '%s'; a box with %d count(s) of cells takes %s", node->key,
                            map->dim, choices[map->dim - 1]);
    }
    if (node->kind != FR_SCALAR)
        return FR_NODE_FAIL(node, err, "mesh.map.%s takes one formula; put it in quotes", node->key);

    map->nodes[axis] = node;
    return fr_node_blame(node, fr_formula_compile(node->text, &map->symbols, &map->formulas[axis], err), err);
}

/* Free the map after a failure too. */
static fr_status compile(const fr_problem *problem, compiled_map *map, fr_error *err)
{
    *map = (compiled_map){
        .dim = problem->params.box.dim, .symbols = problem->constants, .first_coordinate = problem->constants.count};
    const fr_node *section = section_of(problem);
    if (section && section->kind != FR_MAP)
        return FR_NODE_FAIL(section, err, "mesh.map takes a formula for each axis that it moves, as in {y: y^2}");

    const int dim = map->dim;
    assert(dim >= 1 && dim <= 3);
    for (int d = 0; d < dim; d++)
        FR_TRY(fr_node_blame(section, fr_symbols_add(&map->symbols, axes[d], 0, err), err));
    FR_CHILDREN(node, section)
        if (!fr_node_is_empty(node))
            FR_TRY(compile_axis(map, node, err));
    return FR_OK;
}

static void free_map(compiled_map *map)
{
    for (int d = 0; d < 3; d++)
        fr_formula_destroy(&map->formulas[d]);
}

static fr_status refuse_point(compiled_map *map, int axis, fr_error *err)
{
    assert(map->dim >= 1 && map->dim <= 3);
    char place[128] = "";
    for (int d = 0; d < map->dim; d++)
        fr_append(place, sizeof place, "%s%s = %g", d ? ", " : "", axes[d],
                  map->symbols.values[map->first_coordinate + d]);

    map->has_undefined_node = true;
    return FR_NODE_FAIL(map->nodes[axis], err,
                        "mesh.map.%s is not finite at %s; it needs a value from mesh.min to mesh.max", axes[axis],
                        place);
}

static fr_status move_point(void *context, double point[3], fr_error *err)
{
    compiled_map *map = context;
    memcpy(&map->symbols.values[map->first_coordinate], point, (size_t)map->dim * sizeof *point);
    for (int d = 0; d < map->dim; d++) {
        if (map->formulas[d])
            point[d] = fr_formula_value(map->formulas[d]);
        if (!isfinite(point[d]))
            return refuse_point(map, d, err);
    }
    return FR_OK;
}

static fr_status generate(const fr_node *section, compiled_map *map, const fr_box *box, const fr_box_block *block,
                          fr_mesh **out, fr_error *err)
{
    const fr_status status =
        fr_mesh_mapped_box(box, &(fr_box_map){.move = move_point, .context = map}, block, out, err);
    if (status != FR_ERR_INPUT || map->has_undefined_node)
        return status;

    fr_error_prefix(err, "mesh.map must keep the nodes in order, and periodic ends alike: ");
    return fr_node_blame(section, status, err);
}

fr_status fr_box_map_generate(const fr_problem *problem, const fr_box *box, const fr_box_block *block, fr_mesh **out,
                              fr_error *err)
{
    const fr_node *section = section_of(problem);
    if (!section)
        return fr_node_blame(fr_node_child(problem->root, "mesh"), fr_mesh_mapped_box(box, NULL, block, out, err), err);

    compiled_map map;
    fr_status status = compile(problem, &map, err);
    if (status == FR_OK)
        status = generate(section, &map, box, block, out, err);
    free_map(&map);
    return status;
}

static fr_status check_separable(const compiled_map *map, fr_error *err)
{
    assert(map->dim >= 1 && map->dim <= 3);
    for (int axis = 0; axis < map->dim; axis++)
        for (int other = 0; map->formulas[axis] && other < map->dim; other++)
            if (other != axis && fr_formula_uses(map->formulas[axis], map->first_coordinate + other))
                return FR_FAIL(err, FR_ERR_INPUT,
                               "a box whose mesh.map.%s depends on %s cannot be refined; start with more mesh.cells",
                               axes[axis], axes[other]);
    return FR_OK;
}

fr_status fr_box_map_check_refinable(const fr_problem *problem, fr_error *err)
{
    if (!section_of(problem))
        return FR_OK;

    compiled_map map;
    fr_status status = compile(problem, &map, err);
    if (status == FR_OK)
        status = check_separable(&map, err);
    free_map(&map);
    return status;
}
