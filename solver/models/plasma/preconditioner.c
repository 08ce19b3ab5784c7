#include "models/plasma/preconditioner.h"

#include "models/plasma/physics/maxwell.h"
#include "models/plasma/physics/transport.h"

#include <math.h>

enum { MAX_SWEEPS = 8 };

void fr_relax_init(fr_relax *relax, fr_space *space, fr_buffers *buffers)
{
    const size_t cells = (size_t)space->args.grid.cells,
                 beyond = (size_t)space->args.grid.boundary_ghosts + (size_t)space->args.grid.halo;
    *relax =
        (fr_relax){.space = space,
                   .args = {.local = FR_BUFFER(buffers, float, cells *FR_RELAX_LOCAL_ROWS),
                            .swept_in = FR_BUFFER(buffers, unsigned, cells),
                            .b_upwinding = FR_BUFFER(buffers, float, cells),
                            .field = FR_BUFFER(buffers, double, (cells + beyond) * FR_FIELD_VARS),
                            .fluid = FR_BUFFER(buffers, double,
                                               (cells + beyond) * FR_RELAX_FLUID_ROWS * (space->model->groups - 1))}};
}

/* Through Phi, E and the current, the cleaning diffuses the electrons' density over two cells. The sweeps take that
 * explicitly, and diverge unless Phi spreads at this speed. `leak` is the time times half the surface per volume. */
static double charge_upwinding(const fr_plasma *plasma, const fr_reductions *reductions, double t, double leak)
{
    if (plasma->electrons < 0)
        return 0;
    const double speed = plasma->maxwell.c * plasma->maxwell.e_cleaning;
    const double diagonal = 1 + t * reductions->groups[1 + plasma->electrons][FR_FASTEST_RATE] / 2;
    return 2 * speed * speed * leak / diagonal - (1 + t * plasma->maxwell.phi_damping) / leak;
}

/* The cells that the shortest whistlers cross, in the mean plasma and the finest cells. */
static double whistler_crossings(const fr_relax *relax, const fr_reductions *reductions, double t, double leak)
{
    const fr_plasma *plasma = &relax->args.space.model;
    if (plasma->electrons < 0)
        return 0;

    const double volume = relax->space->layout.mesh->volume;
    const double field = sqrt(2 * reductions->groups[0][0] / volume);
    const double rho = reductions->groups[1 + plasma->electrons][0] / volume;
    const double skin_depth = 1 / (fabs(plasma->species[plasma->electrons].charge_per_mass) * sqrt(rho));
    const double whistler = fmin(plasma->maxwell.c, field / sqrt(rho) * fmin(1, skin_depth * leak / t));
    return whistler * leak;
}

void fr_relax_prepare(fr_relax *relax, const fr_space_args *space, double dt, const fr_reductions *reductions,
                      int sweeps, fr_pace *pace)
{
    const fr_maxwell *m = &space->model.maxwell;
    fr_relax_args *args = &relax->args;
    args->space = *space;

    const double one_cell = 2 * space->grid.dim / dt;
    relax->least_swept_rate = 0.7 * one_cell;
    args->swept = 0;
    for (int k = 0; k < space->model.species_count; k++) {
        const bool is_fast = reductions->groups[1 + k][FR_FASTEST_RATE] > one_cell;
        args->swept |= (unsigned)(is_fast || fr_diffuses(&space->model.species[k])) << k;
    }

    const double leak = pace->t * reductions->groups[0][FR_FASTEST_RATE] / (2 * fr_maxwell_speed(m));
    args->stiffening = 1;
    args->upwind_b = m->c * m->b_dissipation * fmax(1, m->b_cleaning);
    args->upwind_e = m->c * fmax(1, m->e_dissipation) * fmax(1, m->e_cleaning);
    if (space->model.carriers) /* the scheme then upwinds only E's tangential part, and the sweeps all of it */
        args->upwind_e *= 0.7;
    args->upwind_psi = m->c * fmax(1, m->p_dissipation) * m->b_cleaning;
    pace->upwind_phi = fmax(m->c * fmax(1, m->p_dissipation) * m->e_cleaning,
                            charge_upwinding(&space->model, reductions, pace->t, leak));

    relax->is_outrun = whistler_crossings(relax, reductions, pace->t, leak) > MAX_SWEEPS;
    const double crossed = m->c * leak;
    relax->sweeps = sweeps == FR_AUTO_INTEGER ? (int)fmin(MAX_SWEEPS, ceil(sqrt(crossed))) : sweeps;
}

void fr_relax_plan(const fr_relax *relax)
{
    fr_relax_args args = relax->args;
    args.least_swept_rate = relax->least_swept_rate;
    fr_launch_relax_plan(relax->space->backend, args.space.grid.cells, &args);
}

/* Halo cells lag by a sweep, as in Jacobi's method. */
static void update_halo(const fr_relax *relax)
{
    const fr_halo *halo = &relax->space->layout.across_faces;
    const int species = relax->args.space.model.species_count;
    unsigned long long momenta = 0;
    for (int k = 0; k < species; k++)
        momenta |= 1ULL << (k * FR_RELAX_FLUID_ROWS + FR_MOMENTUM);
    fr_halo_update(halo, fr_halo_of(halo, relax->args.field, FR_FIELD_VARS, 1U << FR_B | 1U << FR_E));
    if (relax->args.swept)
        fr_halo_update(halo, fr_halo_of(halo, relax->args.fluid, species * FR_RELAX_FLUID_ROWS, momenta));
}

void fr_relax_apply(fr_relax *relax, float *vector)
{
    fr_backend *backend = relax->space->backend;
    const fr_blocks *blocks = &relax->space->layout.blocks;
    fr_relax_args args = relax->args;
    args.vector = vector;
    const bool collides = relax->space->model->collisional;
    (collides     ? fr_launch_collide_begin
     : args.swept ? fr_launch_couple_begin
                  : fr_launch_relax_begin)(backend, args.space.grid.cells, &args);
    for (int sweep = 0; sweep < relax->sweeps; sweep++) {
        update_halo(relax);
        if (!backend->is_gpu)
            fr_launch_relax_ghosts(backend, args.space.grid.boundary_ghosts, &args);
        for (int colour = 0; colour < blocks->colours; colour++) {
            args.first = blocks->colour_start[colour];
            (collides     ? fr_launch_collide_sweep
             : args.swept ? fr_launch_couple_sweep
                          : fr_launch_relax_fields)(
                backend, (blocks->colour_start[colour + 1] - args.first) * blocks->size, &args);
        }
    }
    (collides     ? fr_launch_collide_end
     : args.swept ? fr_launch_couple_end
                  : fr_launch_relax_end)(backend, args.space.grid.cells, &args);
    if (!fr_has_slopes(relax->space))
        return;
    args.upwind_b = FR_SLOPE_STIFFNESS * fmax(args.upwind_b, FR_LEAST_UPWINDING * args.space.model.maxwell.c *
                                                                 fmax(1, args.space.model.maxwell.b_cleaning));
    /* The others are fully upwind, so neighbours' smooth slopes add as much again. */
    args.stiffening = 2 * FR_SLOPE_STIFFNESS;
    fr_launch_dg_relax(backend, args.space.grid.cells, &args);
}
