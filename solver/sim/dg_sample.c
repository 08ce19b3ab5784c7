#include "sim/dg_sample.h"

#include "mesh/quadrature.h"
#include "sim/crew.h"
#include "space/galerkin.h"

#include <math.h>
#include <string.h>

bool fr_dg_can_sample(const fr_sim *sim, const fr_field *field)
{
    const int quantity = field->quantity;
    return fr_has_slopes(&sim->space) &&
           (quantity <= FR_SHOW_CURRENT || (quantity >= FR_SHOW_TEMPERATURE && quantity <= FR_SHOW_ENTROPY));
}

/* Puts the primitive variables back, whatever has happened. */
static fr_status leave(fr_sim *sim, fr_pool *scratch, fr_status status, fr_error *err)
{
    fr_reductions unused;
    fr_error second;
    fr_pool_free(scratch);
    const fr_status restored =
        fr_space_reduce(&sim->space, sim->stepper.time_level[0], &unused, status ? &second : err);
    return status ? status : restored;
}

/* Leaves in the scratch buffer a field at one point of each cell. */
static fr_status look(fr_sim *sim, const fr_field *field, const fr_cell_point *points, double *offsets, fr_error *err)
{
    const size_t dim = (size_t)sim->c->mesh->dim;
    for (size_t i = 0; i < (size_t)sim->part.count; i++)
        memcpy(offsets + i * dim, points[i].at, dim * sizeof *offsets);
    FR_TRY(fr_galerkin_sample(&sim->space, offsets, err));
    return fr_sim_derive(sim, field, &sim->scratch, err);
}

static fr_status add_squares(fr_sim *sim, int formula, const fr_cell_point *points, double squares[2], fr_error *err)
{
    for (int i = 0; i < sim->part.count; i++) {
        const double *centre = sim->part.mesh->centres[sim->part.cells[i]], *offset = points[i].at, *exact = NULL;
        const double at[3] = {centre[0] + offset[0], centre[1] + offset[1], centre[2] + offset[2]};
        FR_TRY(fr_field_formulas_values(sim->c->exact, at, sim->stepper.clock.time, &exact, err));
        squares[0] += points[i].volume * pow(sim->scratch.on_host[i] - exact[formula], 2);
        squares[1] += points[i].volume * pow(exact[formula], 2);
    }
    return FR_OK;
}

static int max_sides(const fr_mesh *mesh)
{
    int most = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        most = (int)fmax(most, mesh->side_start[cell + 1] - mesh->side_start[cell]);
    return most;
}

static fr_status integrate(fr_sim *sim, int formula, double squares[2], fr_pool *scratch, fr_error *err)
{
    const fr_mesh *mesh = sim->part.mesh;
    const int in_cone = 2 * FR_POINTS_IN(mesh->dim), passes = in_cone * max_sides(sim->c->mesh);
    fr_cell_point *points = FR_NEW(scratch, fr_cell_point, sim->part.count), cone[FR_MAX_CONE_POINTS];
    double *offsets = FR_NEW(scratch, double, 3 * (size_t)sim->part.count);
    FR_TRY(fr_ranks_agree(&sim->backend->ranks, fr_pool_check(scratch, err), err));
    FR_TRY(fr_galerkin_begin_sampling(&sim->space, sim->stepper.time_level[0], err));
    for (int pass = 0; pass < passes; pass++) {
        for (int i = 0; i < sim->part.count; i++) {
            const int s = mesh->side_start[sim->part.cells[i]] + pass / in_cone;
            const bool is_there =
                s < mesh->side_start[sim->part.cells[i] + 1] && fr_cone_rule(mesh, mesh->sides[s], cone);
            points[i] = is_there ? cone[pass % in_cone] : (fr_cell_point){{0}};
        }
        FR_TRY(look(sim, sim->c->exact->fields[formula], points, offsets, err));
        FR_TRY(fr_ranks_agree(&sim->backend->ranks, add_squares(sim, formula, points, squares, err), err));
    }
    return FR_OK;
}

fr_status fr_dg_error_squares(fr_sim *sim, int formula, double squares[2], fr_error *err)
{
    fr_pool scratch = {0};
    return leave(sim, &scratch, integrate(sim, formula, squares, &scratch, err), err);
}

typedef struct {
    const fr_mesh *mesh;
    int components, most; /* nodes in a row */
    double *next;
} node_writer;

static fr_status take_nodes(void *context, fr_global first, int count, double *rows, fr_error *err)
{
    (void)err;
    node_writer *writer = context;
    for (int i = 0; i < count; i++) {
        const size_t values = (size_t)fr_quadratic_nodes(writer->mesh->shapes[first + i]) * writer->components;
        memcpy(writer->next, rows + (size_t)i * writer->most * writer->components, values * sizeof *rows);
        writer->next += values;
    }
    return FR_OK;
}

static fr_status sample_nodes(fr_sim *sim, const fr_field *field, bool leads, fr_pool *scratch, fr_error *err)
{
    const fr_mesh *mesh = sim->c->mesh;
    const size_t components = (size_t)field->components;
    size_t most = 0, all = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const size_t nodes = (size_t)fr_quadratic_nodes(mesh->shapes[cell]);
        most = nodes > most ? nodes : most;
        all += nodes;
    }
    if (leads && !sim->at_nodes)
        sim->at_nodes = FR_NEW(&sim->pool, double, 3 * all);
    fr_cell_point *points = FR_NEW(scratch, fr_cell_point, sim->part.count);
    double *offsets = FR_NEW(scratch, double, 3 * (size_t)sim->part.count);
    double *rows = FR_NEW(scratch, double, most *components * sim->part.count);
    FR_TRY(fr_ranks_agree(&sim->backend->ranks, fr_pool_check(sim->pool.refused ? &sim->pool : scratch, err), err));
    FR_TRY(fr_galerkin_begin_sampling(&sim->space, sim->stepper.time_level[0], err));
    for (size_t node = 0; node < most; node++) {
        for (int i = 0; i < sim->part.count; i++) {
            const int cell = sim->part.cells[i];
            fr_quadratic_node(sim->part.mesh, cell, (int)node % fr_quadratic_nodes(sim->part.mesh->shapes[cell]),
                              points[i].at);
            fr_subtract3(points[i].at, sim->part.mesh->centres[cell], points[i].at);
        }
        FR_TRY(look(sim, field, points, offsets, err));
        for (size_t i = 0; i < (size_t)sim->part.count; i++)
            memcpy(rows + (i * most + node) * components, sim->scratch.on_host + i * components,
                   components * sizeof *rows);
    }
    node_writer writer = {mesh, field->components, (int)most, sim->at_nodes};
    return fr_part_gather(&sim->part, rows, (int)(most * components), &(fr_row_visitor){take_nodes, &writer}, err);
}

static fr_status collect(fr_sim *sim, const void *field, void *own, fr_error *err)
{
    fr_pool scratch = {0};
    return leave(sim, &scratch, sample_nodes(sim, &sim->c->model.fields[*(const int *)field], own, &scratch, err), err);
}

fr_status fr_sim_field_at_nodes(fr_sim *sim, const char *name, const double **values, fr_error *err)
{
    const fr_field *field = NULL;
    FR_TRY(fr_model_find_field(&sim->c->model, name, &field, err));
    FR_TRY(fr_crew_do(sim, collect, &(int){(int)(field - sim->c->model.fields)}, sizeof(int), sim, err));
    *values = sim->at_nodes;
    return FR_OK;
}
