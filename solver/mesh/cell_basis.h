/* Polynomials on cells. The linear Taylor basis is made orthonormal: xi = inverse (x - centre), where factor factor^T
 * is the covariance of x over the cell. Its mass matrix is then the volume, and its coefficients have the variable's
 * size. */
#ifndef FR_MESH_CELL_BASIS_H
#define FR_MESH_CELL_BASIS_H

#include "mesh/quadrature.h"

enum { FR_MAX_HESSIAN_TERMS = 6 }; /* second derivatives: xx, xy, yy, xz, yz, zz */

typedef struct {
    double second[3][3], third[3][3][3]; /* means of products of x - centre */
    double factor[3][3], inverse[3][3];
} fr_cell_basis;

/* Fails if curved edges have folded the cell. */
FR_MUST_CHECK fr_status fr_cell_basis_find(const fr_mesh *mesh, int cell, fr_cell_basis *basis, fr_error *err);
void fr_basis_at(const fr_cell_basis *basis, const double offset[3], double xi[3]);
/* The mean and the gradient of the linear part, in a cell, of the quadratic whose one second derivative is 1. */
void fr_linear_part_of_hessian(const fr_cell_basis *basis, int hessian, double part[4]);

/* A cell's second derivatives are the sum over its neighbours of `weight` times what a neighbour's mean and gradient
 * exceed the cell's own linear polynomial by. They are exact for a quadratic, as far as the neighbours can tell. */
typedef struct {
    const fr_cell_basis *basis;
    double distance[3];
    double weight[FR_MAX_HESSIAN_TERMS][4];
} fr_fitted_neighbour;
void fr_fit_hessian(int dim, const fr_cell_basis *own, fr_fitted_neighbour *neighbours, int count);

/* Projects a function, which comes zeroed, on the basis. Coefficient k of value v goes to out[k stride + v]. */
typedef struct {
    fr_status (*values)(void *context, const double at[3], double *values, fr_error *err);
    void *context;
    int width;
    double *room; /* for twice so many values */
} fr_integrand;
FR_MUST_CHECK fr_status fr_cell_project(const fr_mesh *mesh, int cell, const fr_integrand *function, double *out,
                                        size_t stride, fr_error *err);

#endif
