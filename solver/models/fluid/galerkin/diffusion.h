/* Viscosity and heat conduction by the second scheme of Bassi and Rebay (BR2), which here lifts the jumps of the
 * velocity and the temperature. Gradients have FR_DIM values for each primitive variable. */
#ifndef FR_MODELS_FLUID_GALERKIN_DIFFUSION_H
#define FR_MODELS_FLUID_GALERKIN_DIFFUSION_H

#include "models/fluid/galerkin/faces.h"

enum { FR_GRADIENTS = FR_FLUID_VARS * FR_DIM };

/* From the gradients of the conserved variables, in place. */
FR_POINTWISE void fr_primitive_gradients(const fr_species *fluid, const fr_lane w[FR_FLUID_VARS], fr_lane *gradient)
{
    const fr_lane per_rho = 1.0 / w[FR_RHO];
    const fr_lane energy = fluid->heat_capacity * fluid->inverse_mass * w[FR_T] + 0.5 * fr_dot(w + FR_U, w + FR_U);
    FR_EACH(d, FR_DIM) {
        const fr_lane of_rho = gradient[FR_RHO * FR_DIM + d];
        fr_lane of_heat = (gradient[FR_ENERGY * FR_DIM + d] - energy * of_rho) * per_rho;
        FR_EACH(i, 3) {
            fr_lane *of_u = &gradient[(FR_U + i) * FR_DIM + d];
            *of_u = (*of_u - w[FR_U + i] * of_rho) * per_rho;
            of_heat -= w[FR_U + i] * *of_u;
        }
        gradient[FR_T * FR_DIM + d] = (fluid->gamma - 1) * fluid->mass * of_heat;
    }
}

/* What one side has at the points of a face. */
typedef struct {
    fr_lane w[FR_POINTS][FR_FLUID_VARS], gradient[FR_POINTS][FR_GRADIENTS];
} fr_sloped_trace;

FR_POINTWISE void fr_find_sloped_trace(const fr_space_args *s, int face, int side, int k, fr_sloped_trace *trace)
{
    fr_lane q[FR_POINTS][FR_FLUID_VARS];
    FR_IN_TURN(v, FR_FLUID_VARS) {
        fr_polynomial p;
        fr_gather_polynomial(s, fr_cells_beside(s, face, side), fr_fluid_start(s, k) + v, &p);
        FR_EACH(point, FR_POINTS) {
            fr_lane x[FR_DIM];
            fr_point_offset(s, face, side, point, x);
            q[point][v] = fr_value_at(&p, x);
            fr_gradient_at(&p, x, trace->gradient[point] + (size_t)v * FR_DIM);
        }
    }

    FR_IN_TURN(point, FR_POINTS) {
        fr_sound_trace(s, face, side, k, q[point], trace->w[point]);
        fr_primitive_gradients(fr_fluid_of(s, k), trace->w[point], trace->gradient[point]);
    }
}

/* Adds half the jumps along the normals, each point's with its weight. */
FR_POINTWISE void fr_add_jumps(const fr_space_args *s, int face, const fr_sloped_trace traces[2],
                               const fr_lane weight[FR_POINTS], fr_lane *gradient)
{
    FR_EACH(point, FR_POINTS) {
        fr_lane normal[FR_DIM];
        fr_point_rows(s, face, point, FR_POINT_NORMAL, FR_DIM, normal);
        FR_EACH(v, FR_DIFFUSED)
            fr_add_along(normal, 0.5 * weight[point] * (traces[1].w[point][FR_U + v] - traces[0].w[point][FR_U + v]),
                         gradient + (FR_U + v) * FR_DIM);
    }
}

/* Along the normal. A closed boundary passes heat only if it has a temperature, and shear only if it grips. */
FR_POINTWISE void fr_diffused_at(const fr_space_args *s, int face, int k, int point, const fr_sloped_trace traces[2],
                                 fr_lane flux[FR_FLUID_VARS])
{
    const bool inside = face < s->grid.faces;
    fr_lane normal[FR_DIM], lifting[FR_POINTS], at[FR_FLUID_VARS], gradient[FR_GRADIENTS], given[FR_FLUID_VARS];
    fr_lane grip = fr_splat(1), passes_heat = fr_splat(1);
    fr_point_rows(s, face, point, FR_POINT_NORMAL, FR_DIM, normal);
    fr_point_rows(s, face, point, FR_LIFTING(FR_DIM), FR_POINTS, lifting);

    FR_EACH(v, FR_FLUID_VARS) {
        at[v] = 0.5 * (traces[0].w[point][v] + traces[1].w[point][v]);
        FR_EACH(d, FR_DIM)
            gradient[v * FR_DIM + d] =
                0.5 * (traces[0].gradient[point][v * FR_DIM + d] + traces[inside].gradient[point][v * FR_DIM + d]);
    }
    fr_add_jumps(s, face, traces, lifting, gradient);

    if (!inside) {
        fr_given_at(s, face, point, fr_fluid_start(s, k), FR_FLUID_VARS, given);
        fr_wall_contact(s->grid.ghost_kind[fr_block_of(face - s->grid.faces)], given, &grip, &passes_heat);
    }
    FR_EACH(d, FR_DIM)
        gradient[FR_T * FR_DIM + d] *= passes_heat;

    fr_fluid_diffusion(s, k, at, gradient, normal, flux);
    const fr_lane push = fr_along(normal, flux + FR_MOMENTUM);
    flux[FR_ENERGY] -= (1.0 - grip) * fr_dot(flux + FR_MOMENTUM, at + FR_U);
    FR_EACH(i, 3)
        flux[FR_MOMENTUM + i] *= grip;
    fr_add_along(normal, (1.0 - grip) * push, flux + FR_MOMENTUM);

    FR_EACH(v, FR_FLUID_VARS)
        flux[v] = -flux[v];
}

FR_POINTWISE void fr_diffuse_fluid(const fr_space_args *s, int face, int k)
{
    const int ghost = face - s->grid.faces;
    fr_sloped_trace traces[2];
    fr_lane flux[FR_POINTS][FR_MAX_GROUP_VARS], share[FR_POINTS], jumps[FR_GRADIENTS] = {fr_splat(0)};
    for (int side = 0; side < 1 + (ghost < 0); side++)
        fr_find_sloped_trace(s, face, side, k, &traces[side]);
    for (int point = 0; ghost >= 0 && point < FR_POINTS; point++) {
        fr_lane normal[FR_DIM], given[FR_FLUID_VARS];
        fr_point_rows(s, face, point, FR_POINT_NORMAL, FR_DIM, normal);
        fr_given_at(s, face, point, fr_fluid_start(s, k), FR_FLUID_VARS, given);
        fr_fluid_beyond(s, ghost, k, true, normal, given, traces[0].w[point], traces[1].w[point]);
    }

    FR_IN_TURN(point, FR_POINTS)
        fr_diffused_at(s, face, k, point, traces, flux[point]);
    fr_integrate(s, face, fr_fluid_start(s, k), FR_FLUID_VARS, true, flux);

    FR_EACH(point, FR_POINTS)
        fr_point_rows(s, face, point, FR_POINT_SHARE, 1, share + point);
    fr_add_jumps(s, face, traces, share, jumps);
    FR_EACH(v, FR_FLUID_VARS) {
        fr_store(s->galerkin.jumps, face, s->vars * FR_DIM, (fr_fluid_start(s, k) + v) * FR_DIM, FR_DIM,
                 jumps + v * FR_DIM);
        fr_lane sum = fr_splat(0);
        FR_EACH(point, FR_POINTS)
            sum += share[point] * flux[point][v];
        if (ghost >= 0 && s->wall_flux)
            fr_put(s->wall_flux, ghost, s->vars, v, sum);
    }
}

FR_POINTWISE void fr_kernel_dg_diffusion(const fr_space_args *s, int face)
{
    for (int k = 0; k < fr_fluid_count(s); k++)
        if (fr_fluid_diffuses(s, k))
            fr_diffuse_fluid(s, face, k);
}

/* The mean of the gradients over a cell, with its faces' liftings. */
FR_POINTWISE void fr_lifted_gradients(const fr_space_args *s, int cell, int k, const fr_lane w[FR_FLUID_VARS],
                                      fr_lane gradient[FR_GRADIENTS])
{
    const int first = fr_fluid_start(s, k);
    FR_EACH(v, FR_FLUID_VARS)
        fr_load(s->galerkin.centre, cell, s->vars * FR_LINEAR, (first + v) * FR_LINEAR + 1, FR_DIM,
                gradient + v * FR_DIM);
    fr_primitive_gradients(fr_fluid_of(s, k), w, gradient);
    FR_ENTRIES(entry, s->grid.side_start, cell) {
        const fr_lane gain = fr_abs(fr_get(s->grid.side_gain, entry, 1, 0));
        FR_EACH(v, FR_DIFFUSED) {
            fr_lane jump[FR_DIM];
            fr_gather(s->galerkin.jumps, s->grid.side_face + entry, s->vars * FR_DIM, (first + FR_U + v) * FR_DIM,
                      FR_DIM, jump);
            fr_add_along(jump, gain, gradient + (FR_U + v) * FR_DIM);
        }
    }
}

#endif
