/* The passes of the residual that only some cases need: diffusive fluxes, and the sources other than Lorentz's. */
#ifndef FR_MODELS_PLASMA_KERNELS_TRANSPORT_H
#define FR_MODELS_PLASMA_KERNELS_TRANSPORT_H

#include "models/plasma/kernels/derive.h"
#include "models/plasma/kernels/residual.h"

/* Diffusion needs them unlimited. */
FR_POINTWISE void fr_kernel_gradients(const fr_space_args *s, int cell)
{
    const int width = fr_plasma_of(s)->species_count * FR_DIFFUSED;
    for (int k = 0; k < fr_plasma_of(s)->species_count; k++) {
        if (!fr_diffuses(&fr_plasma_of(s)->species[k]))
            continue;
        fr_neighbourhood around;
        fr_least_squares(s, cell, fr_species_at(s, k) + FR_U, FR_DIFFUSED, &around);
        FR_EACH(v, FR_DIFFUSED)
            FR_EACH(d, FR_DIM)
                fr_put(s->gradient, cell, width * FR_DIM, d * width + k * FR_DIFFUSED + v, around.gradient[v][d]);
    }
}

/* Adds a side's half to the face's gradients and velocity, and its offset to the span between the centres. */
FR_POINTWISE void fr_add_side(const fr_space_args *s, int face, int k, int side, fr_lane *gradient, fr_lane u[3],
                              fr_lane span[FR_DIM])
{
    const int width = fr_plasma_of(s)->species_count * FR_DIFFUSED;
    FR_EACH(d, FR_DIM) {
        fr_lane own[FR_DIFFUSED];
        fr_gather(s->gradient, (side ? s->grid.face_right : s->grid.face_left) + face, width * FR_DIM,
                  d * width + k * FR_DIFFUSED, FR_DIFFUSED, own);
        const fr_lane offset = fr_get(s->grid.face_shape, face, 3 * FR_DIM, (1 + side) * FR_DIM + d);
        FR_EACH(v, FR_DIFFUSED)
            gradient[v * FR_DIM + d] += 0.5 * own[v];
        FR_EACH(i, 3)
            u[i] += 0.5 * offset * own[i];
        span[d] += side ? -offset : offset;
    }
}

/* Adds a fluid's diffusive flux. With a `move`, the values of the cell on that side are first moved by it. */
FR_POINTWISE void fr_add_diffusion(const fr_space_args *s, int face, int k, int side, const fr_lane *move,
                                   fr_lane flux[FR_FLUID_VARS])
{
    const int ghost = face - s->grid.faces;
    fr_lane n[FR_DIM], left[FR_FLUID_VARS], right[FR_FLUID_VARS], gradient[FR_DIFFUSED * FR_DIM], u[3], span[FR_DIM],
        traction[3];
    fr_face_normal(&s->grid, face, n);
    fr_gather(s->primitive, s->grid.face_left + face, s->vars, fr_species_at(s, k), FR_FLUID_VARS, left);
    fr_gather(s->primitive, s->grid.face_right + face, s->vars, fr_species_at(s, k), FR_FLUID_VARS, right);
    FR_EACH(v, FR_FLUID_VARS) {
        left[v] += move && !side ? move[v] : fr_splat(0);
        if (ghost >= 0)
            right[v] = left[v];
        else if (move && side)
            right[v] += move[v];
    }

    FR_EACH(i, FR_DIFFUSED * FR_DIM)
        gradient[i] = fr_splat(0);
    FR_EACH(i, 3)
        u[i] = fr_splat(0);
    FR_EACH(d, FR_DIM)
        span[d] = fr_splat(0);
    fr_add_side(s, face, k, 0, gradient, u, span);
    if (ghost < 0) {
        fr_add_side(s, face, k, 1, gradient, u, span);
    } else { /* the ghost is the cell's mirror image, and has no gradient of its own */
        const fr_lane depth = 2.0 * fr_along(n, span);
        fr_ghost_values(s, ghost, fr_five_moment_group(s, k), right);
        FR_EACH(i, FR_DIFFUSED * FR_DIM)
            gradient[i] *= 2.0;
        FR_EACH(i, 3)
            u[i] = fr_splat(0);
        FR_EACH(d, FR_DIM)
            span[d] = depth * n[d];
    }

    const fr_lane per_depth = 1.0 / fr_along(n, span);
    FR_EACH(v, FR_DIFFUSED)
        fr_add_along(n, (right[FR_U + v] - left[FR_U + v] - fr_along(span, gradient + v * FR_DIM)) * per_depth,
                     gradient + v * FR_DIM);
    fr_traction(fr_splat(fr_plasma_of(s)->species[k].viscosity), gradient, n, traction);
    if (ghost >= 0 && s->grid.ghost_kind[fr_block_of(ghost)] <= FR_MIRROR) { /* a slippery one feels no shear */
        const fr_lane grip = fr_get(s->given, ghost, 2 * s->vars, fr_species_at(s, k) + FR_GRIP),
                      push = fr_along(n, traction);
        FR_EACH(i, 3)
            traction[i] *= grip;
        fr_add_along(n, (1.0 - grip) * push, traction);
    }
    FR_EACH(i, 3) {
        flux[FR_MOMENTUM + i] -= traction[i];
        flux[FR_ENERGY] -= traction[i] * (u[i] + 0.5 * (left[FR_U + i] + right[FR_U + i]));
    }
    flux[FR_ENERGY] -= fr_plasma_of(s)->species[k].conductivity * fr_along(n, gradient + (FR_T - FR_U) * FR_DIM);
}

FR_POINTWISE void fr_kernel_diffusion(const fr_space_args *s, int face)
{
    for (int k = 0; k < fr_plasma_of(s)->species_count; k++) {
        if (!fr_diffuses(&fr_plasma_of(s)->species[k]))
            continue;
        fr_lane flux[FR_FLUID_VARS];
        fr_load(s->face_flux, face, s->vars, fr_species_at(s, k), FR_FLUID_VARS, flux);
        fr_add_diffusion(s, face, k, 0, NULL, flux);
        fr_store(s->face_flux, face, s->vars, fr_species_at(s, k), FR_FLUID_VARS, flux);
    }
}

/* Of species k, with `moved` in the place of the primitive variables of species `which`, if that is not -1. */
FR_POINTWISE void fr_fluid_source(const fr_space_args *s, int cell, int k, int which, const fr_lane *moved,
                                  fr_lane rows[FR_FLUID_VARS])
{
    fr_lane w[FR_FLUID_VARS], other[FR_FLUID_VARS];
    FR_EACH(v, FR_FLUID_VARS) {
        w[v] = moved && k == which ? moved[v] : fr_get(s->primitive, cell, s->vars, fr_species_at(s, k) + v);
        rows[v] = fr_splat(0);
    }
    fr_add_body_force(fr_plasma_of(s), k, w, rows);
    for (int j = 0; j < fr_plasma_of(s)->species_count; j++) {
        if (fr_plasma_of(s)->collisions[k][j] == 0)
            continue;
        FR_EACH(v, FR_FLUID_VARS)
            other[v] = moved && j == which ? moved[v] : fr_get(s->primitive, cell, s->vars, fr_species_at(s, j) + v);
        fr_add_collision(fr_plasma_of(s), k, j, w, other, rows);
    }
}

FR_POINTWISE void fr_kernel_sources(const fr_space_args *s, int cell)
{
    for (int k = 0; k < fr_plasma_of(s)->species_count; k++) {
        fr_lane rows[FR_FLUID_VARS];
        fr_fluid_source(s, cell, k, -1, NULL, rows);
        fr_store(s->source, cell, s->vars, fr_species_at(s, k), FR_FLUID_VARS, rows);
    }
}

/* Makes the fields whose fluxes were last taken a steady state of the scheme, as outside currents would. Notes
 * their divergence too, which is the mesh's error and not the run's. */
FR_POINTWISE void fr_kernel_balance(const fr_space_args *s, int cell)
{
    fr_lane outflow[FR_FIELD_VARS];
    fr_transport(s, cell, 0, FR_FIELD_VARS, outflow);
    FR_EACH(v, FR_FIELD_VARS)
        fr_put(s->source, cell, s->vars, v, fr_get(s->source, cell, s->vars, v) + outflow[v]);
    if (cell < s->grid.cells)
        fr_put(FR_PLASMA_ARGS(s)->background_divergence, cell, 1, 0, fr_divergence(s, cell, FR_B));
}

#endif
