/* The values that the boundaries are given. */
#include "space/given.h"

#include "mesh/cell_basis.h"

#include <math.h>
#include <string.h>

typedef struct {
    const fr_space *space;
    double time;
    bool background_only;
} request;

static fr_status ask(const fr_space *space, int where, const double at[3], double time, double *values, fr_error *err)
{
    const fr_boundaries *boundaries = &space->boundaries;
    return boundaries->values(boundaries->context, where, at, time, values, err);
}

static fr_status add_background(const fr_space *space, const double at[3], double time, double *values, fr_error *err)
{
    double background[FR_MAX_VARS] = {0};
    if (!space->boundaries.has_background)
        return FR_OK;
    FR_TRY(ask(space, FR_BACKGROUND, at, time, background, err));
    for (int d = 0; d < 3; d++)
        values[FR_B + d] += background[FR_B + d];
    return FR_OK;
}

fr_status fr_patch_values(const fr_space *space, int patch, const double at[3], double time, double *values,
                          fr_error *err)
{
    FR_TRY(ask(space, patch, at, time, values, err));
    return add_background(space, at, time, values, err);
}

/* The initial state's formulas need hold only inside the mesh, and may jump at its very edge. So they are asked a hair
 * inside the face or, if they fail there, at the centre of its cell. */
static fr_status ask_inside(const request *r, int where, const fr_face *face, const double at[3], double *values,
                            fr_error *err)
{
    const double *centre = r->space->layout.mesh->centres[face->left];
    double inside[3];
    for (int d = 0; d < 3; d++)
        inside[d] = at[d] + 1e-11 * (centre[d] - at[d]);
    if (ask(r->space, where, inside, r->time, values, err) == FR_OK)
        return FR_OK;
    return ask(r->space, where, centre, r->time, values, err);
}

static fr_status given_at(const request *r, const fr_face *face, const double at[3], double *values, fr_error *err)
{
    const fr_space *space = r->space;
    const bool is_open = space->boundaries.kinds[face->patch] == FR_OPEN;
    FR_TRY(is_open ? ask_inside(r, face->patch, face, at, values, err)
                   : ask(space, face->patch, at, r->time, values, err));
    if (space->boundaries.keeps_field[face->patch]) {
        double initial[FR_MAX_VARS] = {0};
        FR_TRY(ask_inside(r, FR_INITIAL, face, at, initial, err));
        memcpy(values + FR_B, initial + FR_B, 3 * sizeof *values);
    }

    double own_field[FR_PSI];
    memcpy(own_field, values, sizeof own_field);
    FR_TRY(add_background(space, at, r->time, values, err));
    if (is_open)
        fr_model_add_leaving_speeds(space->model, face->normal, values);
    for (int v = 0; v < (is_open ? FR_PSI : FR_FIELD_VARS) && r->background_only; v++)
        values[v] = v < FR_E ? values[v] - own_field[v] : 0;
    return FR_OK;
}

/* Where the initial state bends sharply along a face, as in a current sheet, the mesh cannot keep it as it is. To hold
 * it there would drive a flow, so the boundary lets go. The curvature is how far the face's corners differ from its
 * centre.
 */
static fr_status find_letting_go(const request *r, const fr_face *face, double *share, fr_error *err)
{
    const double kept_hessian = 3e-4, lost_hessian = 3e-3;
    const fr_model *model = r->space->model;
    const int corners = fr_corner_count(face->nodes);
    double at_centre[FR_MAX_VARS] = {0}, curvature[FR_MAX_VARS] = {0}, largest = 0;
    FR_TRY(ask_inside(r, FR_INITIAL, face, face->centre, at_centre, err));
    for (int k = 0; k < corners; k++) {
        double values[FR_MAX_VARS] = {0};
        FR_TRY(ask_inside(r, FR_INITIAL, face, r->space->layout.mesh->nodes[face->nodes[k]], values, err));
        for (int v = 0; v < model->vars; v++)
            curvature[v] += (values[v] - at_centre[v]) / corners;
    }
    for (int v = 0; v < model->vars; v++)
        if (v < FR_E || fr_model_must_be_positive(model, v))
            largest = fmax(largest, fabs(curvature[v]) / model->scale[v]);
    *share = fmin(1, fmax(0, (largest - kept_hessian) / (lost_hessian - kept_hessian)));
    return FR_OK;
}

/* An inflow's ghost takes the values at its own centre, and a wall's is a reflection in those on the wall. An open
 * boundary's is given how much the outer state changes from the cell to there. */
static fr_status given_to_ghost(const request *r, const fr_face *face, const double *on_face, double *values,
                                fr_error *err)
{
    const fr_mesh *mesh = r->space->layout.mesh;
    const int kind = r->space->boundaries.kinds[face->patch], vars = r->space->model->vars;
    double ghost[3], foot[3], in_cell[FR_MAX_VARS] = {0};
    fr_mesh_ghost_centre(mesh, face, ghost);
    if (kind == FR_INFLOW)
        return given_at(r, face, ghost, values, err);
    if (kind != FR_OPEN) {
        memcpy(values, on_face, (size_t)vars * sizeof *values);
        return FR_OK;
    }

    for (int d = 0; d < 3; d++)
        foot[d] = (ghost[d] + mesh->centres[face->left][d]) / 2;
    FR_TRY(given_at(r, face, foot, values, err));
    FR_TRY(given_at(r, face, mesh->centres[face->left], in_cell, err));
    for (int v = 0; v < vars; v++)
        values[v] = 2 * (values[v] - in_cell[v]);

    values[FR_LETTING_GO] = 0;
    return r->space->boundaries.holds_initial[face->patch] ? find_letting_go(r, face, values + FR_LETTING_GO, err)
                                                           : FR_OK;
}

static fr_status evaluate_given(const request *r, double *given, fr_error *err)
{
    const fr_layout *layout = &r->space->layout;
    const int vars = r->space->model->vars;
    for (int ghost = 0; ghost < layout->grid.boundary_ghosts; ghost++) {
        const fr_face *face = &layout->mesh->faces[layout->face_at[layout->grid.faces + ghost] / 2];
        double values[2 * FR_MAX_VARS] = {0};
        FR_TRY(given_at(r, face, face->centre, values + vars, err));
        FR_TRY(given_to_ghost(r, face, values + vars, values, err));
        for (int row = 0; row < 2 * vars; row++)
            given[fr_layout_at(layout, ghost, 2 * vars, row)] = values[row];
    }
    return FR_OK;
}

static fr_status evaluate_at_points(const request *r, double *given, fr_error *err)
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
            FR_TRY(given_at(r, face, points[p].at, values, err));
            for (int v = 0; v < vars; v++)
                given[fr_layout_at(layout, ghost, count * vars, p * vars + v)] = values[v];
        }
    }
    return FR_OK;
}

fr_status fr_write_given(fr_space *space, double time, bool background_only, fr_pool *scratch, fr_error *err)
{
    const request r = {space, time, background_only};
    for (int at_points = 0; at_points <= fr_has_slopes(space); at_points++) {
        const size_t count = (size_t)(at_points ? FR_POINTS_IN(space->layout.grid.dim) : 2) * space->model->vars *
                             space->layout.grid.boundary_ghosts;
        double *given = FR_NEW(scratch, double, count);
        fr_status status = fr_pool_check(scratch, err);
        if (given)
            status = (at_points ? evaluate_at_points : evaluate_given)(&r, given, err);
        FR_TRY(fr_ranks_agree(&space->backend->ranks, status, err));
        fr_backend_write(space->backend, at_points ? space->given_at_points : space->given, given,
                         count * sizeof *given);
    }
    return FR_OK;
}
