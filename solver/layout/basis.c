#include "layout/basis.h"

#include "mesh/cell_basis.h"

#include <assert.h>
#include <math.h>

typedef struct {
    fr_layout *layout;
    const fr_mesh *mesh;
    fr_cell_basis *bases; /* per cell of the mesh; known for the rank's own and their neighbours */
    fr_pool scratch;
} builder;

static fr_status find_bases(builder *b, fr_error *err)
{
    const fr_mesh *mesh = b->mesh;
    b->bases = FR_NEW(&b->scratch, fr_cell_basis, mesh->cell_count);
    FR_TRY(fr_pool_check(&b->scratch, err));

    for (int cell = 0; cell < mesh->cell_count; cell++) {
        bool wanted = b->layout->part->local[cell] >= 0;
        for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++) {
            const int other = fr_mesh_neighbour(mesh, mesh->sides[s]);
            wanted |= other >= 0 && b->layout->part->local[other] >= 0;
        }
        if (wanted)
            FR_TRY(fr_cell_basis_find(mesh, cell, &b->bases[cell], err));
    }
    return FR_OK;
}

/* A cell with fewer neighbours than dimensions cannot fit all its second derivatives, so WENO gives it no weight. */
static bool is_candidate(const fr_mesh *mesh, int cell)
{
    int neighbours = 0;
    for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++)
        neighbours += fr_mesh_neighbour(mesh, mesh->sides[s]) >= 0;
    return neighbours >= mesh->dim;
}

static void put_rows(const builder *b, double *table, int slot, int width, const double *rows)
{
    for (int row = 0; row < width; row++)
        table[fr_layout_at(b->layout, slot, width, row)] = rows[row];
}

/* The basis at the points of a side. */
static int trace_basis(const builder *b, int side, fr_face_point *points, double xi[FR_MAX_FACE_POINTS][3])
{
    const int count = fr_face_rule(b->mesh, &b->mesh->faces[side / 2], points);
    for (int p = 0; p < count; p++) {
        double offset[3];
        fr_mesh_side_offset(b->mesh, side, offset);
        for (int d = 0; d < 3; d++)
            offset[d] += points[p].at[d];
        fr_basis_at(&b->bases[fr_mesh_neighbour(b->mesh, side ^ 1)], offset, xi[p]);
    }
    return count;
}

/* The gradients of the basis are summed over the faces' own points, so that a uniform flow stays one on any mesh. */
static void describe_cell(const builder *b, int cell, const fr_cell_sides *own, double *rows)
{
    const int dim = b->mesh->dim;
    const int hessians = FR_HESSIAN_TERMS_IN(dim);
    const fr_cell_basis *basis = &b->bases[cell];
    for (int i = 0; i < dim * dim; i++) {
        rows[FR_TO_GRADIENT + i] = basis->inverse[i % dim][i / dim];
        rows[FR_TO_SLOPES(dim) + i] = basis->factor[i % dim][i / dim];
    }

    for (int s = 0; s < own->count; s++) {
        fr_face_point points[FR_MAX_FACE_POINTS];
        double xi[FR_MAX_FACE_POINTS][3];
        const double gain = (own->sides[s] % 2 ? -1 : 1) / b->mesh->volumes[cell];
        for (int p = trace_basis(b, own->sides[s], points, xi) - 1; p >= 0; p--)
            for (int i = 0; i < dim * dim; i++)
                rows[FR_BASIS_GRADIENT(dim) + i] += gain * xi[p][i / dim] * points[p].area[i % dim];
    }

    for (int h = 0; h < hessians; h++) {
        double part[4];
        fr_linear_part_of_hessian(basis, h, part);
        for (int k = 0; k <= dim; k++)
            rows[FR_LINEAR_PART(dim) + k * hessians + h] = part[k];
    }

    rows[FR_PER_SIZE2] = dim / (12 * (basis->second[0][0] + basis->second[1][1] + basis->second[2][2]));
    rows[FR_IS_CANDIDATE] = is_candidate(b->mesh, cell);
}

/* Fills in the rows of each side that carries a flux. A cell that is its own periodic neighbour counts in the fit. */
static void describe_sides(const builder *b, int cell, const fr_cell_sides *own, double rows[][FR_SIDE_ROWS(3)])
{
    const fr_mesh *mesh = b->mesh;
    const int dim = mesh->dim;
    fr_fitted_neighbour neighbours[FR_MAX_SIDES];
    int sides[FR_MAX_SIDES];
    int count = 0;
    assert(mesh->side_start[cell + 1] - mesh->side_start[cell] <= FR_MAX_SIDES);
    for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++) {
        const int side = mesh->sides[s];
        const int other = fr_mesh_neighbour(mesh, side);
        if (other < 0)
            continue;

        double near[3], far[3];
        fr_mesh_side_offset(mesh, side, near);
        fr_mesh_side_offset(mesh, side ^ 1, far);
        fr_subtract3(near, far, neighbours[count].distance);
        neighbours[count].basis = &b->bases[other];
        sides[count++] = side;
    }

    fr_fit_hessian(dim, &b->bases[cell], neighbours, count);

    for (int s = 0; s < own->count; s++)
        for (int n = 0; n < count; n++) {
            if (sides[n] != own->sides[s])
                continue;
            rows[s][FR_IS_INSIDE] = 1;
            rows[s][FR_IS_CANDIDATE] = is_candidate(mesh, fr_mesh_neighbour(mesh, sides[n]));
            for (int d = 0; d < dim; d++)
                rows[s][FR_DISTANCE + d] = neighbours[n].distance[d];
            for (int j = 0; j < FR_HESSIAN_TERMS_IN(dim) * (1 + dim); j++)
                rows[s][FR_FIT(dim) + j] = neighbours[n].weight[j / (1 + dim)][j % (1 + dim)];
        }
}

static fr_status upload_cells(builder *b, fr_galerkin *galerkin, fr_error *err)
{
    fr_layout *layout = b->layout;
    const int dim = b->mesh->dim;
    const int size = layout->blocks.size;
    const size_t of_cells = (size_t)layout->grid.cells * FR_BASIS_ROWS(dim);
    const size_t of_sides = (size_t)layout->side_start[layout->blocks.count] * size * FR_SIDE_ROWS(dim);
    double *cells = FR_NEW(&b->scratch, double, of_cells);
    double *sides = FR_NEW(&b->scratch, double, of_sides);
    FR_TRY(fr_pool_check(&b->scratch, err));

    for (int slot = 0; slot < layout->grid.cells; slot++) {
        const int cell = layout->blocks.cell_at[slot];
        const fr_cell_sides own = fr_sides_of(b->mesh, cell);
        double rows[FR_BASIS_ROWS(3)] = {0};
        double side_rows[FR_MAX_SIDES][FR_SIDE_ROWS(3)] = {{0}};
        describe_cell(b, cell, &own, rows);
        describe_sides(b, cell, &own, side_rows);
        put_rows(b, cells, slot, FR_BASIS_ROWS(dim), rows);
        for (int s = 0; s < own.count; s++) {
            const int entry = (layout->side_start[slot / size] + s) * size + slot % size;
            put_rows(b, sides, entry, FR_SIDE_ROWS(dim), side_rows[s]);
        }
    }

    galerkin->cell_table = FR_UPLOAD(&layout->buffers, cells, of_cells);
    galerkin->side_table = FR_UPLOAD(&layout->buffers, sides, of_sides);
    return FR_OK;
}

/* Adds a side's share of the lifting: the projection on the cell's basis of a jump at one point, seen at another, times
 * the count of the cell's faces. */
static void add_lifting(const builder *b, int side, double share, double *rows)
{
    const fr_mesh *mesh = b->mesh;
    const int cell = fr_mesh_neighbour(mesh, side ^ 1);
    const int width = FR_POINT_ROWS(mesh->dim);
    const double gain = share * (mesh->side_start[cell + 1] - mesh->side_start[cell]) / mesh->volumes[cell];
    fr_face_point points[FR_MAX_FACE_POINTS];
    double xi[FR_MAX_FACE_POINTS][3];
    const int count = trace_basis(b, side, points, xi);

    for (int p = 0; p < count; p++)
        for (int q = 0; q < count; q++)
            rows[p * width + FR_LIFTING(mesh->dim) + q] +=
                gain * sqrt(fr_dot3(points[q].area, points[q].area)) * (1 + fr_dot3(xi[p], xi[q]));
}

static void describe_face(const builder *b, int side, double *rows)
{
    const fr_face *face = &b->mesh->faces[side / 2];
    const int dim = b->mesh->dim;
    fr_face_point points[FR_MAX_FACE_POINTS];
    for (int p = fr_face_rule(b->mesh, face, points) - 1; p >= 0; p--) {
        const double area = sqrt(fr_dot3(points[p].area, points[p].area));
        double *own = rows + (size_t)p * FR_POINT_ROWS(dim);
        own[FR_POINT_SHARE] = area / face->area;
        for (int d = 0; d < dim; d++) {
            own[FR_POINT_NORMAL + d] = (side % 2 ? -1 : 1) * points[p].area[d] / area;
            own[FR_POINT_OFFSET(dim) + d] = points[p].at[d];
        }
    }

    add_lifting(b, side & ~1, face->patch < 0 ? 0.5 : 1, rows);
    if (face->patch < 0)
        add_lifting(b, side | 1, 0.5, rows);
}

static fr_status upload(builder *b, fr_galerkin *galerkin, fr_error *err)
{
    fr_layout *layout = b->layout;
    const int faces = layout->grid.faces + layout->grid.boundary_ghosts;
    const int width = FR_POINTS_IN(b->mesh->dim) * FR_POINT_ROWS(b->mesh->dim);
    double *table = FR_NEW(&b->scratch, double, (size_t)faces *width);
    FR_TRY(find_bases(b, err));

    for (int slot = 0; slot < faces; slot++) {
        double rows[FR_POINTS_IN(3) * FR_POINT_ROWS(3)] = {0};
        describe_face(b, layout->face_at[slot], rows);
        put_rows(b, table, slot, width, rows);
    }
    galerkin->face_table = FR_UPLOAD(&layout->buffers, table, (size_t)faces * width);
    FR_TRY(upload_cells(b, galerkin, err));
    return fr_buffers_check(&layout->buffers, err);
}

fr_status fr_basis_upload(fr_layout *layout, fr_galerkin *galerkin, fr_error *err)
{
    builder b = {.layout = layout, .mesh = layout->mesh};
    const fr_status status = upload(&b, galerkin, err);
    fr_pool_free(&b.scratch);
    return status;
}
