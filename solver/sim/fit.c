#include "sim/fit.h"

#include <assert.h>
#include <string.h>

static void list_neighbours(const fr_mesh *mesh, fr_fit *fit)
{
    fit->count = 0;
    for (int s = mesh->side_start[fit->cell]; s < mesh->side_start[fit->cell + 1]; s++) {
        const int side = mesh->sides[s], other = fr_mesh_neighbour(mesh, side);
        const fr_face *face = &mesh->faces[side / 2];
        if (other < 0 || face->rotations)
            continue;

        assert(fit->count < FR_MAX_SIDES);
        for (int d = 0; d < 3; d++) {
            const double shift = side % 2 ? -face->shift[d] : face->shift[d];
            fit->offsets[fit->count][d] = mesh->centres[other][d] + shift - mesh->centres[fit->cell][d];
        }
        fit->sides[fit->count] = side;
        fit->neighbours[fit->count++] = other;
    }
}

void fr_fit_find(const fr_mesh *mesh, int cell, fr_fit *fit)
{
    const double damping = 1e-7; /* beside the 1 that each neighbour adds along its own direction */
    fit->cell = cell;
    fit->dim = mesh->dim;
    list_neighbours(mesh, fit);

    double moments[3][3] = {{damping}, {0, damping}, {0, 0, mesh->dim == 2 ? 1 : damping}}, guesses[FR_MAX_SIDES][3];
    for (int n = 0; n < fit->count; n++) {
        const double *offset = fit->offsets[n];
        const double weight = 1 / fr_dot3(offset, offset);
        for (int i = 0; i < 3; i++) {
            guesses[n][i] = weight * offset[i];
            for (int j = 0; j < 3; j++)
                moments[i][j] += guesses[n][i] * offset[j];
        }
    }

    double cofactors[3][3];
    for (int i = 0; i < 3; i++)
        fr_cross3(moments[(i + 1) % 3], moments[(i + 2) % 3], cofactors[i]);
    const double determinant = fr_dot3(moments[0], cofactors[0]);
    const double inverse = determinant > 0 ? 1 / determinant : 0;
    for (int n = 0; n < fit->count; n++)
        for (int i = 0; i < 3; i++)
            fit->weights[n][i] = inverse * fr_dot3(cofactors[i], guesses[n]);
}

void fr_fit_gradient(const fr_fit *fit, const double *rows, size_t stride, int width, double *gradient)
{
    const double *own = rows + (size_t)fit->cell * stride;
    memset(gradient, 0, (size_t)fit->dim * (size_t)width * sizeof *gradient);
    for (int n = 0; n < fit->count; n++) {
        const double *other = rows + (size_t)fit->neighbours[n] * stride;
        for (int d = 0; d < fit->dim; d++)
            for (int v = 0; v < width; v++)
                gradient[d * width + v] += fit->weights[n][d] * (other[v] - own[v]);
    }
}
