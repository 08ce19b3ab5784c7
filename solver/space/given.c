#include "space/given.h"

#include "mesh/cell_basis.h"
#include "space/hooks.h"

#include <math.h>
#include <string.h>

fr_status fr_ask_formulas(const fr_space *space, int where, const double at[3], double time, double *values,
                          fr_error *err)
{
    const fr_boundaries *boundaries = &space->boundaries;
    return boundaries->values(boundaries->context, where, at, time, values, err);
}

static fr_status given_at_point(const fr_given_request *r, const fr_face *face, const double at[3], double *values,
                                fr_error *err)
{
    return fr_ask_formulas(r->space, face->patch, at, r->time, values, err);
}

fr_status fr_given_in_ghost(const fr_given_request *r, const fr_face *face, const double *on_face, double *values,
                            fr_error *err)
{
    if (r->space->boundaries.kinds[face->patch] != FR_INFLOW) {
        memcpy(values, on_face, (size_t)r->space->model->vars * sizeof *values);
        return FR_OK;
    }

    double centre[3];
    fr_mesh_ghost_centre(r->space->layout.mesh, face, centre);
    return r->rule->at_point(r, face, centre, values, err);
}

static fr_status evaluate_given(const fr_given_request *r, double *given, fr_error *err)
{
    const fr_layout *layout = &r->space->layout;
    const int vars = r->space->model->vars;
    for (int ghost = 0; ghost < layout->grid.boundary_ghosts; ghost++) {
        const fr_face *face = &layout->mesh->faces[layout->face_at[layout->grid.faces + ghost] / 2];
        double values[2 * FR_MAX_VARS] = {0};
        FR_TRY(r->rule->at_point(r, face, face->centre, values + vars, err));
        FR_TRY(r->rule->in_ghost(r, face, values + vars, values, err));
        for (int row = 0; row < 2 * vars; row++)
            given[fr_layout_at(layout, ghost, 2 * vars, row)] = values[row];
    }
    return FR_OK;
}

static fr_status evaluate_at_points(const fr_given_request *r, double *given, fr_error *err)
{
    const fr_layout *layout = &r->space->layout;
    const int vars = r->space->model->vars;
    for (int ghost = 0; ghost < layout->grid.boundary_ghosts; ghost++) {
        const fr_face *face = &layout->mesh->faces[layout->face_at[layout->grid.faces + ghost] / 2];
        fr_face_point points[FR_MAX_FACE_POINTS];
        const int count = fr_face_rule(layout->mesh, face, points);
        for (int p = 0; p < count; p++) {
            double values[FR_MAX_VARS] = {0};
            for (int d = 0; d < 3; d++)
                points[p].at[d] += face->centre[d];
            FR_TRY(r->rule->at_point(r, face, points[p].at, values, err));
            for (int v = 0; v < vars; v++)
                given[fr_layout_at(layout, ghost, count * vars, p * vars + v)] = values[v];
        }
    }
    return FR_OK;
}

typedef fr_status evaluator(const fr_given_request *r, double *given, fr_error *err);

/* Each ghost has `sets` of the variables. */
static fr_status write_table(const fr_given_request *r, evaluator *evaluate, int sets, double *table, fr_pool *scratch,
                             fr_error *err)
{
    const fr_space *space = r->space;
    const size_t count = (size_t)sets * space->model->vars * space->layout.grid.boundary_ghosts;
    double *given = FR_NEW(scratch, double, count);
    fr_status status = fr_pool_check(scratch, err);
    if (given)
        status = evaluate(r, given, err);
    FR_TRY(fr_ranks_agree(&space->backend->ranks, status, err));

    fr_backend_write(space->backend, table, given, count * sizeof *given);
    return FR_OK;
}

fr_status fr_write_given(fr_space *space, const fr_given_rule *rule, double time, fr_pool *scratch, fr_error *err)
{
    const fr_given_request r = {.space = space, .rule = rule, .time = time};
    FR_TRY(write_table(&r, evaluate_given, 2, space->given, scratch, err));
    if (!fr_has_slopes(space))
        return FR_OK;
    return write_table(&r, evaluate_at_points, FR_POINTS_IN(space->layout.grid.dim), space->given_at_points, scratch,
                       err);
}

static fr_status move_to(fr_space *space, double time, fr_pool *scratch, fr_error *err)
{
    static const fr_given_rule usual = {.at_point = given_at_point, .in_ghost = fr_given_in_ghost};
    const fr_space_hooks *hooks = space->model->ops->space;
    if (hooks->force)
        FR_TRY(hooks->force(space, time, scratch, err));
    return fr_write_given(space, hooks->given ? hooks->given : &usual, time, scratch, err);
}

fr_status fr_space_set_time(fr_space *space, double time, fr_error *err)
{
    FR_PHASE(space->backend, "boundaries and forcing");
    const bool unsteady = space->boundaries.unsteady || space->boundaries.forcing_unsteady;
    const bool is_there = unsteady ? time == space->given_time : !isnan(space->given_time);
    if (!space->boundaries.values || is_there)
        return FR_OK;

    fr_pool scratch = {0};
    const fr_status status = move_to(space, time, &scratch, err);
    space->given_time = status == FR_OK ? time : NAN;
    fr_pool_free(&scratch);
    return status;
}
