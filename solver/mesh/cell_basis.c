#include "mesh/cell_basis.h"

#include <assert.h>
#include <math.h>
#include <string.h>

static const int hessian_axes[FR_MAX_HESSIAN_TERMS][2] = {{0, 0}, {0, 1}, {1, 1}, {0, 2}, {1, 2}, {2, 2}};

/* Finds Cholesky's factor of the second moments, and its inverse. Returns false unless they are positive definite. */
static bool factorise(int dim, fr_cell_basis *basis)
{
    for (int j = 0; j < dim; j++) {
        for (int i = j; i < dim; i++) {
            const double rest = basis->second[i][j] - fr_dot3(basis->factor[i], basis->factor[j]);
            basis->factor[i][j] = i == j ? sqrt(rest) : rest / basis->factor[j][j];
        }
        if (!(basis->factor[j][j] > 0))
            return false;

        for (int column = 0; column <= j; column++) {
            double rest = column == j;
            for (int k = column; k < j; k++)
                rest -= basis->factor[j][k] * basis->inverse[k][column];
            basis->inverse[j][column] = rest / basis->factor[j][j];
        }
    }
    return true;
}

static void add_point(fr_cell_basis *basis, int dim, const double x[3], double share)
{
    for (int a = 0; a < dim; a++)
        for (int b = 0; b < dim; b++) {
            basis->second[a][b] += share * x[a] * x[b];
            for (int c = 0; c < dim; c++)
                basis->third[a][b][c] += share * x[a] * x[b] * x[c];
        }
}

fr_status fr_cell_basis_find(const fr_mesh *mesh, int cell, fr_cell_basis *basis, fr_error *err)
{
    fr_cell_point points[FR_MAX_CONE_POINTS];
    memset(basis, 0, sizeof *basis);
    for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++)
        for (int p = fr_cone_rule(mesh, mesh->sides[s], points) - 1; p >= 0; p--)
            add_point(basis, mesh->dim, points[p].at, points[p].volume / mesh->volumes[cell]);

    if (!factorise(mesh->dim, basis))
        return FR_FAIL(err, FR_ERR_INPUT, FR_FOLDED_CELL, fr_mesh_point_name(mesh, mesh->centres[cell]).text);
    return FR_OK;
}

void fr_basis_at(const fr_cell_basis *basis, const double offset[3], double xi[3])
{
    for (int k = 0; k < 3; k++)
        xi[k] = fr_dot3(basis->inverse[k], offset);
}

void fr_linear_part_of_hessian(const fr_cell_basis *basis, int hessian, double part[4])
{
    assert(hessian >= 0 && hessian < FR_MAX_HESSIAN_TERMS);
    const int a = hessian_axes[hessian][0], b = hessian_axes[hessian][1];
    const double share = a == b ? 0.5 : 1;
    double slopes[3];
    fr_basis_at(basis, basis->third[a][b], slopes);
    part[0] = share * basis->second[a][b];

    for (int d = 0; d < 3; d++)
        part[1 + d] = share * (slopes[0] * basis->inverse[0][d] + slopes[1] * basis->inverse[1][d] +
                               slopes[2] * basis->inverse[2][d]);
}

/* The second derivatives by x of the quadratic whose one second derivative by xi is 1. */
static void hessian_in_space(const fr_cell_basis *own, int hessian, double out[FR_MAX_HESSIAN_TERMS])
{
    const double *first = own->inverse[hessian_axes[hessian][0]];
    const double *second = own->inverse[hessian_axes[hessian][1]];
    for (int h = 0; h < FR_MAX_HESSIAN_TERMS; h++) {
        const int a = hessian_axes[h][0], b = hessian_axes[h][1];
        out[h] = first[a] * second[b] + (first == second ? 0 : first[b] * second[a]);
    }
}

/* What a neighbour sees of a quadratic, beyond the cell's own linear part: its mean, and its gradient by xi. */
static void excess_of(const fr_cell_basis *own, const fr_fitted_neighbour *other,
                      const double hessians[FR_MAX_HESSIAN_TERMS], double excess[4])
{
    const double *x = other->distance;
    double gradient[3] = {0};
    excess[0] = 0;
    for (int h = 0; h < FR_MAX_HESSIAN_TERMS; h++) {
        const int a = hessian_axes[h][0], b = hessian_axes[h][1];
        double here[4], there[4];
        fr_linear_part_of_hessian(own, h, here);
        fr_linear_part_of_hessian(other->basis, h, there);
        excess[0] += hessians[h] * ((a == b ? 0.5 : 1) * x[a] * x[b] + there[0] - here[0] - fr_dot3(here + 1, x));

        double of_quadratic[3] = {0}; /* its gradient at x */
        of_quadratic[b] = x[a];
        of_quadratic[a] = x[b];
        for (int d = 0; d < 3; d++)
            gradient[d] += hessians[h] * (there[1 + d] - here[1 + d] + of_quadratic[d]);
    }

    for (int k = 0; k < 3; k++)
        excess[1 + k] =
            own->factor[0][k] * gradient[0] + own->factor[1][k] * gradient[1] + own->factor[2][k] * gradient[2];
}

/* One step of Gauss-Jordan inversion in place. */
static void eliminate(double m[FR_MAX_HESSIAN_TERMS][FR_MAX_HESSIAN_TERMS], int size, int pivot)
{
    const double inverse = 1 / m[pivot][pivot];
    m[pivot][pivot] = 1;
    for (int j = 0; j < size; j++)
        m[pivot][j] *= inverse;

    for (int i = 0; i < size; i++) {
        const double factor = m[i][pivot];
        if (i == pivot)
            continue;
        m[i][pivot] = 0;
        for (int j = 0; j < size; j++)
            m[i][j] -= factor * m[pivot][j];
    }
}

/* Inverts normal equations in place, largest pivot first. An unknown whose pivot is under `weakest` is hardly
 * determined, and is left at zero; a neighbour in a direction gives a pivot of about 10. */
static void invert_what_is_known(double m[FR_MAX_HESSIAN_TERMS][FR_MAX_HESSIAN_TERMS], int size)
{
    const double weakest = 0.3;
    bool done[FR_MAX_HESSIAN_TERMS] = {false};
    for (int step = 0; step < size; step++) {
        int pivot = -1;
        for (int i = 0; i < size; i++)
            if (!done[i] && m[i][i] > (pivot < 0 ? weakest : m[pivot][pivot]))
                pivot = i;
        if (pivot < 0)
            break;
        eliminate(m, size, pivot);
        done[pivot] = true;
    }

    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++)
            m[i][j] *= done[i] && done[j];
}

/* Least squares in the cell's own coordinates xi, so that stretching does not spoil the conditioning. */
void fr_fit_hessian(int dim, const fr_cell_basis *own, fr_fitted_neighbour *neighbours, int count)
{
    const int size = dim * (dim + 1) / 2;
    assert(size <= FR_MAX_HESSIAN_TERMS && count <= FR_MAX_SIDES);
    double in_space[FR_MAX_HESSIAN_TERMS][FR_MAX_HESSIAN_TERMS];
    double rows[FR_MAX_SIDES][FR_MAX_HESSIAN_TERMS][4];
    double normal[FR_MAX_HESSIAN_TERMS][FR_MAX_HESSIAN_TERMS] = {{0}};

    for (int i = 0; i < size; i++)
        hessian_in_space(own, i, in_space[i]);
    for (int n = 0; n < count; n++) {
        for (int i = 0; i < size; i++)
            excess_of(own, &neighbours[n], in_space[i], rows[n][i]);
        for (int i = 0; i < size; i++)
            for (int j = 0; j < size; j++)
                normal[i][j] += rows[n][i][0] * rows[n][j][0] + fr_dot3(rows[n][i] + 1, rows[n][j] + 1);
    }

    invert_what_is_known(normal, size);
    for (int n = 0; n < count; n++) {
        memset(neighbours[n].weight, 0, sizeof neighbours[n].weight);
        for (int i = 0; i < size; i++) {
            double by_xi[4] = {0};
            for (int j = 0; j < size; j++)
                for (int k = 0; k < 4; k++)
                    by_xi[k] += normal[i][j] * rows[n][j][k];

            double by_x[4] = {by_xi[0]};
            for (int d = 0; d < 3; d++)
                by_x[1 + d] = fr_dot3(own->factor[d], by_xi + 1);
            for (int h = 0; h < size; h++)
                for (int k = 0; k < 4; k++)
                    neighbours[n].weight[h][k] += in_space[i][h] * by_x[k];
        }
    }
}

/* It sums the differences from the values at the centre, so that a constant stays one to the last bit. */
fr_status fr_cell_project(const fr_mesh *mesh, int cell, const fr_integrand *function, double *out, size_t stride,
                          fr_error *err)
{
    const size_t width = (size_t)function->width;
    double *values = function->room;
    double *base = values + width;
    fr_cell_basis basis;
    fr_cell_point points[FR_MAX_CONE_POINTS];
    FR_TRY(fr_cell_basis_find(mesh, cell, &basis, err));
    memset(base, 0, width * sizeof *base);
    FR_TRY(function->values(function->context, mesh->centres[cell], base, err));

    for (int k = 0; k <= mesh->dim; k++)
        for (size_t v = 0; v < width; v++)
            out[k * stride + v] = k == 0 ? base[v] : 0;

    for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++)
        for (int p = fr_cone_rule(mesh, mesh->sides[s], points) - 1; p >= 0; p--) {
            double at[3], terms[4] = {1};
            for (int d = 0; d < 3; d++)
                at[d] = mesh->centres[cell][d] + points[p].at[d];
            fr_basis_at(&basis, points[p].at, terms + 1);
            memset(values, 0, width * sizeof *values);
            FR_TRY(function->values(function->context, at, values, err));
            for (int k = 0; k <= mesh->dim; k++)
                for (size_t v = 0; v < width; v++)
                    out[k * stride + v] += points[p].volume / mesh->volumes[cell] * terms[k] * (values[v] - base[v]);
        }
    return FR_OK;
}
