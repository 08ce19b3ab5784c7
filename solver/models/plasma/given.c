/* The values that a plasma's boundaries are given. */
#include "models/plasma/space.h"

#include <math.h>
#include <string.h>

static fr_status add_background(const fr_space *space, const double at[3], double time, double *values, fr_error *err)
{
    double background[FR_MAX_VARS] = {0};
    if (!fr_plasma_boundaries_of(&space->boundaries)->has_background)
        return FR_OK;
    FR_TRY(fr_ask_formulas(space, FR_FORCING(FR_BACKGROUND), at, time, background, err));
    for (int d = 0; d < 3; d++)
        values[FR_B + d] += background[FR_B + d];
    return FR_OK;
}

fr_status fr_patch_values(const fr_space *space, int patch, const double at[3], double time, double *values,
                          fr_error *err)
{
    FR_TRY(fr_ask_formulas(space, patch, at, time, values, err));
    return add_background(space, at, time, values, err);
}

/* The initial state's formulas need hold only inside the mesh, and may jump at its very edge. So they are asked a hair
 * inside the face or, if they fail there, at the centre of its cell. */
static fr_status ask_inside(const fr_given_request *r, int where, const fr_face *face, const double at[3],
                            double *values, fr_error *err)
{
    const double *centre = r->space->layout.mesh->centres[face->left];
    double inside[3];
    for (int d = 0; d < 3; d++)
        inside[d] = at[d] + 1e-11 * (centre[d] - at[d]);
    if (fr_ask_formulas(r->space, where, inside, r->time, values, err) == FR_OK)
        return FR_OK;
    return fr_ask_formulas(r->space, where, centre, r->time, values, err);
}

/* With `background_only`, the fields are the background's alone. */
static fr_status find_given(const fr_given_request *r, const fr_face *face, const double at[3], bool background_only,
                            double *values, fr_error *err)
{
    const fr_space *space = r->space;
    const bool is_open = space->boundaries.kinds[face->patch] == FR_OPEN;
    FR_TRY(is_open ? ask_inside(r, face->patch, face, at, values, err)
                   : fr_ask_formulas(space, face->patch, at, r->time, values, err));
    if (fr_plasma_boundaries_of(&space->boundaries)->keeps_field[face->patch]) {
        double initial[FR_MAX_VARS] = {0};
        FR_TRY(ask_inside(r, FR_INITIAL, face, at, initial, err));
        memcpy(values + FR_B, initial + FR_B, 3 * sizeof *values);
    }

    double own_field[FR_PSI];
    memcpy(own_field, values, sizeof own_field);
    FR_TRY(add_background(space, at, r->time, values, err));
    if (is_open)
        fr_plasma_add_leaving_speeds(space->model, face->normal, values);
    for (int v = 0; v < (is_open ? FR_PSI : FR_FIELD_VARS) && background_only; v++)
        values[v] = v < FR_E ? values[v] - own_field[v] : 0;
    return FR_OK;
}

static fr_status given_at(const fr_given_request *r, const fr_face *face, const double at[3], double *values,
                          fr_error *err)
{
    return find_given(r, face, at, false, values, err);
}

static fr_status background_at(const fr_given_request *r, const fr_face *face, const double at[3], double *values,
                               fr_error *err)
{
    return find_given(r, face, at, true, values, err);
}

/* Where the initial state bends sharply along a face, as in a current sheet, the mesh cannot keep it as it is. To hold
 * it there would drive a flow, so the boundary lets go. The curvature is how far the face's corners differ from its
 * centre.
 */
static fr_status find_letting_go(const fr_given_request *r, const fr_face *face, double *share, fr_error *err)
{
    const double kept = 3e-4, lost = 3e-3; /* curvatures, as shares of a variable's typical size */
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
    *share = fmin(1, fmax(0, (largest - kept) / (lost - kept)));
    return FR_OK;
}

/* An open boundary's ghost is given how much the outer state changes from the cell to there. */
static fr_status given_to_ghost(const fr_given_request *r, const fr_face *face, const double *on_face, double *values,
                                fr_error *err)
{
    const fr_mesh *mesh = r->space->layout.mesh;
    if (r->space->boundaries.kinds[face->patch] != FR_OPEN)
        return fr_given_in_ghost(r, face, on_face, values, err);

    double ghost[3], foot[3], in_cell[FR_MAX_VARS] = {0};
    fr_mesh_ghost_centre(mesh, face, ghost);
    for (int d = 0; d < 3; d++)
        foot[d] = (ghost[d] + mesh->centres[face->left][d]) / 2;
    FR_TRY(r->rule->at_point(r, face, foot, values, err));
    FR_TRY(r->rule->at_point(r, face, mesh->centres[face->left], in_cell, err));
    for (int v = 0; v < r->space->model->vars; v++)
        values[v] = 2 * (values[v] - in_cell[v]);

    values[FR_LETTING_GO] = 0;
    if (!fr_plasma_boundaries_of(&r->space->boundaries)->holds_initial[face->patch])
        return FR_OK;
    return find_letting_go(r, face, values + FR_LETTING_GO, err);
}

const fr_given_rule fr_plasma_given = {.at_point = given_at, .in_ghost = given_to_ghost};
const fr_given_rule fr_background_given = {.at_point = background_at, .in_ghost = given_to_ghost};
