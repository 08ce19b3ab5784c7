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
static int list_terms(const fr_layout *layout, int cell, term *terms)
{
    const fr_mesh *mesh = layout->mesh;
    int count = 0;
    terms[count++] = (term){.column = cell, .side = -1}; /* the diagonal exists even if no face reaches it */
    for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++) {
        const int side = mesh->sides[s], place = layout->face_place[side / 2], other = fr_mesh_neighbour(mesh, side);
        if (place < 0)
            continue;
        const int is_right = layout->face_at[place] != side;
        const double gain = (is_right ? -1 : 1) * mesh->faces[side / 2].area / mesh->volumes[cell];
        terms[count++] = (term){cell, 2 * place + is_right, gain};
        if (other >= 0)
            terms[count++] = (term){other, 2 * place + !is_right, gain};
    }
    qsort(terms, (size_t)count, sizeof *terms, by_column);
    return count;
}

static void add_row(const fr_layout *layout, int cell, tables *t)
{
    term terms[1 + 2 * FR_MAX_SIDES];
    const int count = list_terms(layout, cell, terms);
    for (int i = 0; i < count; i++) {
        if (i == 0 || terms[i].column != terms[i - 1].column) {
            t->entry_row[t->entries] = cell;
            t->column[t->entries++] = terms[i].column;
        }
        if (terms[i].side < 0) {
            t->diagonal_entry[cell] = t->entries - 1;
        } else {
            t->term_side[t->terms] = terms[i].side;
            t->term_gain[t->terms++] = terms[i].gain;
        }
        t->term_start[t->entries] = t->terms;
    }
    t->row_start[cell + 1] = t->entries;
}

fr_status fr_jacobian_init(fr_jacobian *jacobian, fr_space *space, fr_pool *pool, fr_buffers *buffers, fr_error *err)
{
    const fr_layout *layout = &space->layout;
    const int cells = layout->mesh->cell_count, vars = space->model->vars;
    const size_t sides = (size_t)layout->mesh->side_start[cells], most = sides + (size_t)cells;
    const double bytes = (double)most * vars * vars * sizeof(double);
    if (most * vars > INT_MAX / 2 || (space->backend->shares_host_memory && 2.5 * bytes > fr_memory_installed()))
        return FR_FAIL(err, FR_ERR_MEMORY,
                       "the matrix alone would take %.3g GB; use solver.method=auto, or fewer cells", bytes / 1e9);
    tables t = {FR_NEW(pool, int, cells + 1),   FR_NEW(pool, int, most),     FR_NEW(pool, int, cells),
                FR_NEW(pool, int, most),        FR_NEW(pool, int, most + 1), FR_NEW(pool, int, 2 * sides),
                FR_NEW(pool, double, 2 * sides)};
    FR_TRY(fr_pool_check(pool, err));
    for (int cell = 0; cell < cells; cell++)
        add_row(layout, cell, &t);

    const fr_matrix pattern = {cells, t.entries, vars, t.row_start, t.column, t.diagonal_entry, NULL};
    const int face_rows = FR_FIELD_VARS * FR_FIELD_VARS + (vars - FR_FIELD_VARS) * FR_FLUID_VARS;
    const size_t faces = (size_t)layout->grid.faces + (size_t)layout->grid.ghosts, unknowns = (size_t)cells * vars;
    *jacobian = (fr_jacobian){
        .space = space,
        .pattern = pattern,
        .vectors = {FR_BUFFER(buffers, double, unknowns), FR_BUFFER(buffers, double, unknowns)},
        .reorder = {.vars = vars,
                    .cell_number = layout->grid.cell_number,
                    .cell_at = FR_UPLOAD(buffers, layout->blocks.cell_at, layout->grid.cells)},
        .args = {.face_rows = face_rows,
                 .face_jacobian = FR_BUFFER(buffers, double, faces * 2 * face_rows),
                 .cell_jacobian = FR_BUFFER(buffers, double, unknowns *vars),
                 .matrix = {cells, t.entries, vars, FR_UPLOAD(buffers, t.row_start, cells + 1),
                            FR_UPLOAD(buffers, t.column, t.entries), FR_UPLOAD(buffers, t.diagonal_entry, cells),
                            FR_BUFFER(buffers, double, fr_matrix_values(&pattern))},
                 .entry_row = FR_UPLOAD(buffers, t.entry_row, t.entries),
                 .term_start = FR_UPLOAD(buffers, t.term_start, t.entries + 1),
                 .term_side = FR_UPLOAD(buffers, t.term_side, t.terms),
                 .term_gain = FR_UPLOAD(buffers, t.term_gain, t.terms)}};
    return fr_buffers_check(buffers, err);
}

void fr_jacobian_assemble(fr_jacobian *jacobian, const fr_stage_args *stage)
{
    fr_backend *backend = jacobian->space->backend;
    fr_jacobian_args *args = &jacobian->args;
    args->space = stage->space;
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
