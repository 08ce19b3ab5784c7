#include "sim/dg_sample.h"

#include "mesh/quadrature.h"
#include "mesh/rows.h"
#include "sim/fields.h"
#include "space/galerkin.h"

#include <math.h>
#include <string.h>

bool fr_dg_can_sample(const fr_domain *domain, const fr_field *field)
{
    return fr_has_slopes(&domain->space) && field->is_pointwise;
}

/* Puts the primitive variables back, whatever has happened. */
static fr_status leave(fr_domain *domain, fr_pool *scratch, fr_status status, fr_error *err)
{
    fr_reductions unused;
    fr_error second;
    fr_pool_free(scratch);
    status = fr_ranks_agree(&domain->backend->ranks, status, err);
    const fr_status restored =
        fr_space_reduce(&domain->space, domain->stepper.time_level[0], &unused, status ? &second : err);
    return status ? status : restored;
}

/* Leaves in the scratch buffer a field at one point of each cell. */
static fr_status look(fr_domain *domain, const fr_field *field, const fr_cell_point *points, double *offsets,
                      fr_error *err)
{
    const size_t dim = (size_t)domain->part.mesh->dim;
    for (size_t i = 0; i < (size_t)domain->part.count; i++)
        memcpy(offsets + i * dim, points[i].at, dim * sizeof *offsets);
    FR_TRY(fr_galerkin_sample(&domain->space, offsets, err));
    return fr_domain_derive(domain, field, &domain->scratch, err);
}

static fr_status add_squares(fr_domain *domain, int formula, const fr_cell_point *points, double squares[2],
                             fr_error *err)
{
    for (int i = 0; i < domain->part.count; i++) {
        const double *centre = domain->part.mesh->centres[domain->part.cells[i]];
        const double *offset = points[i].at;
        const double *exact = NULL;
        const double at[3] = {centre[0] + offset[0], centre[1] + offset[1], centre[2] + offset[2]};
        FR_TRY(fr_field_formulas_values(domain->c->exact, at, domain->stepper.clock.time, &exact, err));
        squares[0] += points[i].volume * pow(domain->scratch.on_host[i] - exact[formula], 2);
        squares[1] += points[i].volume * pow(exact[formula], 2);
    }
    return FR_OK;
}

/* Collective, as is the next. The ranks must make as many passes as the one that needs most. */
static int max_sides(const fr_part *part)
{
    double most = 0;
    for (int cell = 0; cell < part->mesh->cell_count; cell++)
        most = fmax(most, part->mesh->side_start[cell + 1] - part->mesh->side_start[cell]);
    fr_ranks_allreduce(part->ranks, &most, 0, 1);
    return (int)most;
}

/* The nodes of all cells' second-order forms, and the most that one has. */
static void count_nodes(const fr_part *part, size_t *all, size_t *most)
{
    double counts[2] = {0};
    for (int i = 0; i < part->count; i++) {
        const int nodes = fr_quadratic_nodes(part->mesh->shapes[part->cells[i]]);
        counts[0] += nodes;
        counts[1] = fmax(counts[1], nodes);
    }
    fr_ranks_allreduce(part->ranks, counts, 1, 1);
    *all = (size_t)counts[0];
    *most = (size_t)counts[1];
}

static fr_status integrate(fr_domain *domain, int formula, double squares[2], fr_pool *scratch, fr_error *err)
{
    const fr_part *part = &domain->part;
    const fr_mesh *mesh = part->mesh;
    const int in_cone = 2 * FR_POINTS_IN(mesh->dim);
    const int passes = in_cone * max_sides(part);
    fr_cell_point *points = FR_NEW(scratch, fr_cell_point, part->count);
    double *offsets = FR_NEW(scratch, double, 3 * (size_t)part->count);
    FR_TRY(fr_ranks_agree(part->ranks, fr_pool_check(scratch, err), err));
    FR_TRY(fr_galerkin_begin_sampling(&domain->space, domain->stepper.time_level[0], err));

    /* A pass takes one point of every cell. A cell that has run out of points gets one of no volume. */
    for (int pass = 0; pass < passes; pass++) {
        for (int i = 0; i < part->count; i++) {
            const int cell = part->cells[i];
            const int side = mesh->side_start[cell] + pass / in_cone;
            fr_cell_point cone[FR_MAX_CONE_POINTS];
            points[i] = (fr_cell_point){{0}};
            if (side < mesh->side_start[cell + 1] && fr_cone_rule(mesh, mesh->sides[side], cone))
                points[i] = cone[pass % in_cone];
        }
        FR_TRY(look(domain, domain->c->exact->fields[formula], points, offsets, err));
        FR_TRY(fr_ranks_agree(&domain->backend->ranks, add_squares(domain, formula, points, squares, err), err));
    }
    return FR_OK;
}

fr_status fr_dg_error_squares(fr_domain *domain, int formula, double squares[2], fr_error *err)
{
    fr_pool scratch = {0};
    return leave(domain, &scratch, integrate(domain, formula, squares, &scratch, err), err);
}

/* A cell's row has the count of its values, and then room for as many as any cell has. */
typedef struct {
    size_t width;
    double *next;
} node_writer;

static fr_status take_nodes(void *context, fr_global first, int count, double *rows, fr_error *err)
{
    (void)first, (void)err;
    node_writer *writer = context;
    for (const double *row = rows; row < rows + (size_t)count * writer->width; row += writer->width) {
        const size_t values = (size_t)row[0];
        memcpy(writer->next, row + 1, values * sizeof *row);
        writer->next += values;
    }
    return FR_OK;
}

static fr_status sample_nodes(fr_domain *domain, const fr_field *field, fr_pool *scratch, fr_error *err)
{
    const fr_mesh *mesh = domain->part.mesh;
    const size_t components = (size_t)field->components;
    size_t most = 0, all = 0;
    count_nodes(&domain->part, &all, &most);
    if (domain->part.ranks->rank == 0 && !domain->at_nodes)
        domain->at_nodes = FR_NEW(&domain->pool, double, 3 * all);

    fr_cell_point *points = FR_NEW(scratch, fr_cell_point, domain->part.count);
    double *offsets = FR_NEW(scratch, double, 3 * (size_t)domain->part.count);
    const size_t width = 1 + most * components;
    double *rows = FR_NEW(scratch, double, width * domain->part.count);
    FR_TRY(fr_pool_check(&domain->pool, err));
    FR_TRY(fr_pool_check(scratch, err));
    FR_TRY(fr_ranks_agree(&domain->backend->ranks, FR_OK, err));

    FR_TRY(fr_galerkin_begin_sampling(&domain->space, domain->stepper.time_level[0], err));
    for (size_t node = 0; node < most; node++) {
        for (int i = 0; i < domain->part.count; i++) {
            const int cell = domain->part.cells[i];
            fr_quadratic_node(mesh, cell, (int)node % fr_quadratic_nodes(mesh->shapes[cell]), points[i].at);
            fr_subtract3(points[i].at, mesh->centres[cell], points[i].at);
        }
        FR_TRY(look(domain, field, points, offsets, err));
        for (size_t i = 0; i < (size_t)domain->part.count; i++)
            memcpy(rows + i * width + 1 + node * components, domain->scratch.on_host + i * components,
                   components * sizeof *rows);
    }

    for (size_t i = 0; i < (size_t)domain->part.count; i++)
        rows[i * width] = fr_quadratic_nodes(mesh->shapes[domain->part.cells[i]]) * field->components;
    node_writer writer = {.width = width, .next = domain->at_nodes};
    return fr_part_gather(&domain->part, rows, (int)width, &(fr_row_visitor){.visit = take_nodes, .context = &writer},
                          err);
}

fr_status fr_dg_sample_nodes(fr_domain *domain, const fr_field *field, fr_error *err)
{
    fr_pool scratch = {0};
    return leave(domain, &scratch, sample_nodes(domain, field, &scratch, err), err);
}
