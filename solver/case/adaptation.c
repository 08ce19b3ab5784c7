#include "case/adaptation.h"

#include "case/change.h"
#include "mesh/tree/forest.h"

#include <math.h>

static fr_status read_formula(fr_case *c, const char *key, fr_formula **formula, fr_error *err)
{
    const fr_node *node = fr_node_child(fr_node_child(c->problem->root, "adapt"), key);
    if (fr_node_is_empty(node))
        return FR_OK;
    return fr_expression_compile(&c->vocabulary, &c->model, &c->problem->constants, node, formula, err);
}

fr_status fr_read_adaptation(fr_case *c, fr_error *err)
{
    if (!fr_model_field(&c->model, "level")) /* cases are older than this field, and may have their own */
        fr_model_add_level(&c->model, !fr_problem_adapts(c->problem));
    FR_TRY(read_formula(c, "where", &c->adapt_where, err));
    return read_formula(c, "force", &c->adapt_force, err);
}

double fr_adapt_budget(const fr_adapt_settings *settings, fr_global root_cells)
{
    const double usual = 200000;
    if (settings->max_cells != FR_AUTO_INTEGER)
        return settings->max_cells;
    return fmin(fmax(usual, 4 * (double)root_cells), FR_MAX_CELLS);
}

static fr_status read_spot(json_t *params, const fr_symbols *constants, fr_spot *spot, double *levels, fr_error *err)
{
    json_t *at = NULL, *radius = NULL, *count = NULL;
    if (!params || json_unpack(params, "{so s?o s?o !}", "at", &at, "radius", &radius, "levels", &count))
        return FR_FAIL(err, FR_ERR_INPUT,
                       "refine takes a point, and may take a radius and levels, as in {\"at\": [0, 1], \"levels\": 2}");

    FR_TRY(fr_point_parse(at, "at", constants, spot->at, err));
    if (radius)
        FR_TRY(fr_number_parse(radius, "radius", constants, &spot->radius, err));
    return count ? fr_number_parse(count, "levels", constants, levels, err) : FR_OK;
}

fr_status fr_spot_parse(json_t *params, const fr_mesh *mesh, const fr_symbols *constants, fr_spot *spot, fr_error *err)
{
    double levels = 1;
    *spot = (fr_spot){.radius = fr_mesh_extent(mesh) / 25};
    FR_TRY(read_spot(params, constants, spot, &levels, err));

    if (spot->radius < 0)
        return FR_FAIL(err, FR_ERR_INPUT, "the radius cannot be negative, as %g is", spot->radius);
    if (levels == 0 || levels != floor(levels) || fabs(levels) > FR_MAX_TREE_LEVEL)
        return FR_FAIL(err, FR_ERR_INPUT,
                       "levels is a whole number from 1 to %d, or its negative to take those back; not %g",
                       FR_MAX_TREE_LEVEL, levels);
    spot->levels = (int)levels;
    return FR_OK;
}
