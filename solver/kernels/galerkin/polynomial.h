/* From a state's means and slopes to the polynomial in each cell: the hierarchical WENO reconstruction of Xia et al.
 * (2014). It knows nothing of the model, and takes one variable at a time. */
#ifndef FR_KERNELS_GALERKIN_POLYNOMIAL_H
#define FR_KERNELS_GALERKIN_POLYNOMIAL_H

#include "kernels/access.h"
#include "physics/vector.h"

enum { FR_LINEAR = 1 + FR_DIM, FR_HESSIAN_TERMS = FR_HESSIAN_TERMS_IN(FR_DIM), FR_POINTS = FR_POINTS_IN(FR_DIM) };

/* Variations across a cell below this share of a variable's typical size count as smooth. WENO's mean of them is a
 * plain one, which Newton's method can differentiate. */
#define FR_SMOOTH_HESSIAN 1e-2
#define FR_SMOOTH_SLOPE 1e-5

/* The value and the gradient at the centre, and the second derivatives. */
typedef struct {
    fr_lane centre[FR_LINEAR], hessian[FR_HESSIAN_TERMS];
} fr_polynomial;

FR_POINTWISE int fr_hessian_term(int a, int b)
{
    return a < b ? b * (b + 1) / 2 + a : a * (a + 1) / 2 + b;
}

FR_POINTWISE fr_lane fr_basis_row(const fr_space_args *s, int cell, int row)
{
    return fr_get(s->galerkin.cell_table, cell, FR_BASIS_ROWS(FR_DIM), row);
}

FR_POINTWISE fr_lane fr_side_row(const fr_space_args *s, int entry, int row)
{
    return fr_get(s->galerkin.side_table, entry, FR_SIDE_ROWS(FR_DIM), row);
}

/* Applies the square matrix that starts at a row of the cell's table. */
FR_POINTWISE void fr_transform(const fr_space_args *s, int cell, int matrix, const fr_lane *in, fr_lane *out)
{
    FR_EACH(i, FR_DIM) {
        fr_lane row[FR_DIM];
        fr_load(s->galerkin.cell_table, cell, FR_BASIS_ROWS(FR_DIM), matrix + i * FR_DIM, FR_DIM, row);
        out[i] = fr_along(row, in);
    }
}

FR_POINTWISE fr_lane fr_coefficient(const fr_space_args *s, int cell, int k, int v)
{
    return fr_get(s->galerkin.state, cell + k * s->grid.cells, s->vars, v);
}

FR_POINTWISE void fr_load_polynomial(const fr_space_args *s, int cell, int v, fr_polynomial *p)
{
    fr_load(s->galerkin.centre, cell, s->vars * FR_LINEAR, v * FR_LINEAR, FR_LINEAR, p->centre);
    FR_EACH(h, FR_HESSIAN_TERMS)
        p->hessian[h] = s->galerkin.hessian
                            ? fr_get(s->galerkin.hessian, cell, s->vars * FR_HESSIAN_TERMS, v * FR_HESSIAN_TERMS + h)
                            : fr_splat(0);
}

FR_POINTWISE void fr_gather_polynomial(const fr_space_args *s, const int *cells, int v, fr_polynomial *p)
{
    fr_gather(s->galerkin.centre, cells, s->vars * FR_LINEAR, v * FR_LINEAR, FR_LINEAR, p->centre);
    FR_EACH(h, FR_HESSIAN_TERMS)
        p->hessian[h] = fr_splat(0);
    if (s->galerkin.hessian)
        fr_gather(s->galerkin.hessian, cells, s->vars * FR_HESSIAN_TERMS, v * FR_HESSIAN_TERMS, FR_HESSIAN_TERMS,
                  p->hessian);
}

FR_POINTWISE void fr_gradient_at(const fr_polynomial *p, const fr_lane x[FR_DIM], fr_lane gradient[FR_DIM])
{
    FR_EACH(a, FR_DIM) {
        gradient[a] = p->centre[1 + a];
        FR_EACH(b, FR_DIM)
            gradient[a] += p->hessian[fr_hessian_term(a, b)] * x[b];
    }
}

FR_POINTWISE fr_lane fr_value_at(const fr_polynomial *p, const fr_lane x[FR_DIM])
{
    fr_lane value = p->centre[0];
    FR_EACH(a, FR_DIM) {
        fr_lane rise = p->centre[1 + a] + p->hessian[fr_hessian_term(a, a)] * (0.5 * x[a]);
        FR_EACH(b, a)
            rise += p->hessian[fr_hessian_term(a, b)] * x[b];
        value += rise * x[a];
    }
    return value;
}

FR_POINTWISE void fr_kernel_dg_linear(const fr_space_args *s, int cell)
{
    for (int v = 0; v < s->vars; v++) {
        fr_lane slopes[FR_DIM], linear[FR_LINEAR] = {fr_coefficient(s, cell, 0, v)};
        FR_EACH(k, FR_DIM)
            slopes[k] = fr_coefficient(s, cell, 1 + k, v);
        fr_transform(s, cell, FR_TO_GRADIENT, slopes, linear + 1);
        fr_store(s->galerkin.linear, cell, s->vars * FR_LINEAR, v * FR_LINEAR, FR_LINEAR, linear);
    }
}

FR_POINTWISE void fr_kernel_dg_fit(const fr_space_args *s, int cell)
{
    for (int v = 0; v < s->vars; v++) {
        fr_lane own[FR_LINEAR], hessian[FR_HESSIAN_TERMS] = {fr_splat(0)};
        fr_load(s->galerkin.linear, cell, s->vars * FR_LINEAR, v * FR_LINEAR, FR_LINEAR, own);
        FR_ENTRIES(entry, s->grid.side_start, cell) {
            fr_lane excess[FR_LINEAR];
            fr_gather(s->galerkin.linear, s->grid.side_cell + entry, s->vars * FR_LINEAR, v * FR_LINEAR, FR_LINEAR,
                      excess);
            FR_EACH(k, FR_LINEAR)
                excess[k] -= own[k];
            FR_EACH(d, FR_DIM)
                excess[0] -= own[1 + d] * fr_side_row(s, entry, FR_DISTANCE + d);

            FR_EACH(h, FR_HESSIAN_TERMS)
                FR_EACH(k, FR_LINEAR)
                    hessian[h] += fr_side_row(s, entry, FR_FIT(FR_DIM) + h * FR_LINEAR + k) * excess[k];
        }
        fr_store(s->galerkin.fitted, cell, s->vars * FR_HESSIAN_TERMS, v * FR_HESSIAN_TERMS, FR_HESSIAN_TERMS, hessian);
    }
}

FR_POINTWISE void fr_offer_hessians(const fr_lane hessian[FR_HESSIAN_TERMS], fr_lane say, fr_lane smooth2,
                                    fr_lane sum[FR_HESSIAN_TERMS], fr_lane *total)
{
    fr_lane size2 = smooth2;
    FR_EACH(a, FR_DIM)
        FR_EACH(b, a + 1)
            size2 += (a == b ? 1.0 : 2.0) * hessian[fr_hessian_term(a, b)] * hessian[fr_hessian_term(a, b)];
    const fr_lane weight = say * smooth2 / size2;
    *total += weight;
    FR_EACH(h, FR_HESSIAN_TERMS)
        sum[h] += weight * hessian[h];
}

/* WENO on the second derivatives. Their part that the basis can hold is taken out, so the means and slopes stay. */
FR_POINTWISE void fr_kernel_dg_hessian(const fr_space_args *s, int cell)
{
    const fr_galerkin *g = &s->galerkin;
    const fr_lane per_size2 = FR_SMOOTH_HESSIAN * fr_basis_row(s, cell, FR_PER_SIZE2);
    for (int v = 0; v < s->vars; v++) {
        const fr_lane smooth2 = s->threshold2[v] * per_size2 * per_size2;
        fr_lane offered[FR_HESSIAN_TERMS], hessian[FR_HESSIAN_TERMS] = {fr_splat(0)}, total = fr_splat(1e-300);
        fr_load(g->fitted, cell, s->vars * FR_HESSIAN_TERMS, v * FR_HESSIAN_TERMS, FR_HESSIAN_TERMS, offered);
        fr_offer_hessians(offered, fr_basis_row(s, cell, FR_IS_CANDIDATE), smooth2, hessian, &total);
        FR_ENTRIES(entry, s->grid.side_start, cell) {
            fr_gather(g->fitted, s->grid.side_cell + entry, s->vars * FR_HESSIAN_TERMS, v * FR_HESSIAN_TERMS,
                      FR_HESSIAN_TERMS, offered);
            fr_offer_hessians(offered, fr_side_row(s, entry, FR_IS_CANDIDATE), smooth2, hessian, &total);
        }

        const fr_lane per_total = 1.0 / total;
        FR_EACH(h, FR_HESSIAN_TERMS)
            hessian[h] *= per_total;
        fr_store(g->hessian, cell, s->vars * FR_HESSIAN_TERMS, v * FR_HESSIAN_TERMS, FR_HESSIAN_TERMS, hessian);

        FR_EACH(k, FR_LINEAR) {
            fr_lane rest = fr_get(g->linear, cell, s->vars * FR_LINEAR, v * FR_LINEAR + k);
            FR_EACH(h, FR_HESSIAN_TERMS)
                rest -= fr_basis_row(s, cell, FR_LINEAR_PART(FR_DIM) + k * FR_HESSIAN_TERMS + h) * hessian[h];
            fr_put(g->centre, cell, s->vars * FR_LINEAR, v * FR_LINEAR + k, rest);
        }
    }
}

#endif
