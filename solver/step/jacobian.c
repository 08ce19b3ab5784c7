#include "step/jacobian.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int column, side;
    double gain;
} term;

typedef struct {
    int *row_start, *column, *diagonal_entry, *entry_row, *term_start, *term_side;
    double *term_gain;
    int entries, terms;
} tables;

static int by_column(const void *a, const void *b)
{
    const term *p = a, *q = b;
    return p->column != q->column ? p->column - q->column : p->side - q->side;
}

/* Each face of a cell adds its derivative by the cell to the diagonal, and that by the neighbour to the neighbour's
 * block. */
static int list_terms(const fr_layout *layout, const int *row_at, int row, term *terms)
{
    const fr_mesh *mesh = layout->mesh;
    int count = 0;
    terms[count++] = (term){.column = row, .side = -1}; /* the diagonal exists even if no face reaches it */
    if (row >= layout->part->count)
        return count;
    const int cell = layout->part->nearby[row];
    for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++) {
        const int side = mesh->sides[s], place = layout->face_place[side / 2], other = fr_mesh_neighbour(mesh, side);
        if (place < 0)
            continue;
        const int is_right = layout->face_at[place] != side;
        const double gain = (is_right ? -1 : 1) * mesh->faces[side / 2].area / mesh->volumes[cell];
        terms[count++] = (term){row, 2 * place + is_right, gain};
        if (other >= 0 && !mesh->faces[side / 2].turn)
            terms[count++] = (term){row_at[fr_layout_across(layout, side)], 2 * place + !is_right, gain};
    }
    qsort(terms, (size_t)count, sizeof *terms, by_column);
    return count;
}

static void add_row(const fr_layout *layout, const int *row_at, int row, tables *t)
{
    term terms[1 + 2 * FR_MAX_SIDES];
    const int count = list_terms(layout, row_at, row, terms);
    for (int i = 0; i < count; i++) {
        if (i == 0 || terms[i].column != terms[i - 1].column) {
            t->entry_row[t->entries] = row;
            t->column[t->entries++] = terms[i].column;
        }
        if (terms[i].side < 0) {
            t->diagonal_entry[row] = t->entries - 1;
        } else {
            t->term_side[t->terms] = terms[i].side;
            t->term_gain[t->terms++] = terms[i].gain;
        }
        t->term_start[t->entries] = t->terms;
    }
    t->row_start[row + 1] = t->entries;
}

/* Gives the row of each place, and has the reordering and the halo use it. */
static fr_status number_rows(fr_jacobian *jacobian, int **row_at, fr_pool *pool, fr_buffers *buffers, fr_error *err)
{
    const fr_layout *layout = &jacobian->space->layout;
    const fr_halo *halo = &layout->across_faces;
    const int *place_of = layout->blocks.place_of, places = layout->grid.cells, own = layout->part->count;
    int *rows = *row_at = FR_NEW(pool, int, places + layout->grid.ghosts + halo->count);
    int *once = FR_NEW(pool, int, places), *sent_from = FR_NEW(pool, int, halo->sent);
    FR_TRY(fr_pool_check(pool, err));
    for (int row = 0; row < own; row++)
        rows[place_of[layout->part->nearby[row]]] = row;
    for (int place = 0; place < places; place++) {
        const int original = place_of[layout->blocks.cell_at[place]];
        rows[place] = rows[original];
        once[place] = original == place ? rows[place] : -1;
    }
    for (int i = 0; i < halo->count; i++)
        rows[places + layout->grid.ghosts + i] = own + i;
    for (int i = 0; i < halo->sent; i++)
        sent_from[i] = rows[place_of[halo->sources[i]]];
    const int vars = jacobian->space->model->vars;
    jacobian->reorder = (fr_reorder_args){
        .vars = vars, .cell_number = FR_UPLOAD(buffers, once, places), .cell_at = FR_UPLOAD(buffers, rows, places)};
    jacobian->copies = (fr_halo_array){.width = vars,
                                       .block = 1,
                                       .directions = 1,
                                       .first = own,
                                       .sent_from = FR_UPLOAD(buffers, sent_from, halo->sent)};
    return FR_OK;
}

static fr_status fill_identities(fr_jacobian *jacobian, int copies, fr_pool *pool, fr_error *err)
{
    const size_t vars = (size_t)jacobian->pattern.size, block = vars * vars;
    double *blocks = FR_NEW(pool, double, copies *block);
    FR_TRY(fr_pool_check(pool, err));
    for (size_t i = 0; i < copies * vars; i++)
        blocks[i * vars + i % vars] = 1;
    fr_backend_write(jacobian->space->backend, jacobian->args.cell_jacobian + jacobian->pattern.rows * block, blocks,
                     copies * block * sizeof *blocks);
    return FR_OK;
}

fr_status fr_jacobian_init(fr_jacobian *jacobian, fr_space *space, fr_pool *pool, fr_buffers *buffers, fr_error *err)
{
    const fr_layout *layout = &space->layout;
    const int own = layout->part->count, rows = own + layout->across_faces.count, vars = space->model->vars;
    size_t sides = 0;
    for (int i = 0; i < own; i++)
        sides += (size_t)fr_shapes[layout->mesh->shapes[layout->part->cells[i]]].faces;
    const size_t most = sides + (size_t)rows;
    const double bytes = (double)most * vars * vars * sizeof(double);
    if (most * vars > INT_MAX / 2 || (space->backend->shares_host_memory && 2.5 * bytes > fr_memory_installed()))
        return FR_FAIL(err, FR_ERR_MEMORY,
                       "the matrix alone would take %.3g GB; use solver.method=auto, or fewer cells", bytes / 1e9);
    tables t = {FR_NEW(pool, int, rows + 1),    FR_NEW(pool, int, most),     FR_NEW(pool, int, rows),
                FR_NEW(pool, int, most),        FR_NEW(pool, int, most + 1), FR_NEW(pool, int, 2 * sides),
                FR_NEW(pool, double, 2 * sides)};
    FR_TRY(fr_pool_check(pool, err));
    int *row_at = NULL;
    jacobian->space = space;
    FR_TRY(number_rows(jacobian, &row_at, pool, buffers, err));
    for (int row = 0; row < rows; row++)
        add_row(layout, row_at, row, &t);

    const fr_matrix pattern = {own, t.row_start[own], vars, t.row_start, t.column, t.diagonal_entry, NULL};
    const int face_rows = FR_FIELD_VARS * FR_FIELD_VARS + (vars - FR_FIELD_VARS) * FR_FLUID_VARS;
    const size_t faces = (size_t)layout->grid.faces + (size_t)layout->grid.ghosts, unknowns = (size_t)rows * vars;
    *jacobian = (fr_jacobian){
        .space = space,
        .pattern = pattern,
        .vectors = {FR_BUFFER(buffers, double, unknowns), FR_BUFFER(buffers, double, unknowns)},
        .reorder = jacobian->reorder,
        .copies = jacobian->copies,
        .args = {.face_rows = face_rows,
                 .face_jacobian = FR_BUFFER(buffers, double, faces * 2 * face_rows),
                 .cell_jacobian = FR_BUFFER(buffers, double, unknowns *vars),
                 .matrix = {rows, t.entries, vars, FR_UPLOAD(buffers, t.row_start, rows + 1),
                            FR_UPLOAD(buffers, t.column, t.entries), FR_UPLOAD(buffers, t.diagonal_entry, rows),
                            FR_BUFFER(buffers, double, (size_t)t.entries *vars *vars)},
                 .entry_row = FR_UPLOAD(buffers, t.entry_row, t.entries),
                 .term_start = FR_UPLOAD(buffers, t.term_start, t.entries + 1),
                 .term_side = FR_UPLOAD(buffers, t.term_side, t.terms),
                 .term_gain = FR_UPLOAD(buffers, t.term_gain, t.terms)}};
    jacobian->copies.values = jacobian->vectors[0];
    FR_TRY(fr_buffers_check(buffers, err));
    return fill_identities(jacobian, rows - own, pool, err);
}

void fr_jacobian_assemble(fr_jacobian *jacobian, const fr_stage_args *stage)
{
    fr_backend *backend = jacobian->space->backend;
    fr_jacobian_args *args = &jacobian->args;
    args->space = stage->space;
    args->space.grid.cell_number = jacobian->reorder.cell_number;
    args->t = stage->t;
    fr_model_conserved_scale(jacobian->space->model, args->scale);
    memcpy(jacobian->reorder.scale, args->scale, sizeof args->scale);
    fr_launch_jacobian_faces(backend, stage->space.grid.faces + stage->space.grid.ghosts, args);
    fr_launch_jacobian_cells(backend, stage->space.grid.cells, args);
    fr_launch_jacobian_gather(backend, args->matrix.entries * args->matrix.size, args);
}

void fr_jacobian_import(fr_jacobian *jacobian, float *vector, double *by_cell)
{
    jacobian->reorder.vector = vector;
    jacobian->reorder.by_cell = by_cell;
    fr_launch_to_matrix_order(jacobian->space->backend, jacobian->space->args.grid.cells, &jacobian->reorder);
}

void fr_jacobian_export(fr_jacobian *jacobian, double *by_cell, float *vector)
{
    jacobian->reorder.vector = vector;
    jacobian->reorder.by_cell = by_cell;
    fr_launch_from_matrix_order(jacobian->space->backend, jacobian->space->args.grid.cells, &jacobian->reorder);
}
