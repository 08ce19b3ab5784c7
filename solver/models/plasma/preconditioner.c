/* The host's side of the plasma's preconditioner: see kernels/relax.h, couple.h and collide.h. */
#include "algebra/preconditioner.h"

#include "models/plasma/physics/maxwell.h"
#include "models/plasma/physics/transport.h"
#include "models/plasma/space.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_SWEEPS = 8 };
static_assert(FR_MAX_SPECIES * FR_RELAX_FLUID_ROWS <= 64, "a halo marks the rows of vectors in 64 bits");

typedef struct {
    fr_space *space;
    fr_relax_args args;
    bool is_outrun; /* whistlers cross more cells than the sweeps do, so a small correction proves little */
    int sweeps;
    double least_swept_rate; /* apart from the sweeps' arguments, since it changes with each step */
    double *sums;            /* the two of the kernel `faraday` */
    fr_buffers buffers;
} relaxation;

static void destroy(void *self)
{
    relaxation *relax = self;
    fr_buffers_free(&relax->buffers);
    free(relax);
}

static fr_status create(fr_space *space, void **self, fr_error *err)
{
    relaxation *relax = malloc(sizeof *relax);
    if (!relax)
        return FR_NO_MEMORY(err);
    *relax = (relaxation){.space = space, .buffers = {.backend = space->backend}};
    *self = relax;

    const fr_grid *grid = &space->args.grid;
    const size_t cells = (size_t)grid->cells, slots = cells + (size_t)grid->boundary_ghosts + (size_t)grid->halo;
    fr_buffers *buffers = &relax->buffers;
    relax->args.local = FR_BUFFER(buffers, float, FR_RELAX_LOCAL_ROWS *cells);
    relax->args.swept_in = FR_BUFFER(buffers, unsigned, cells);
    relax->args.b_upwinding = FR_BUFFER(buffers, float, cells);
    relax->args.field = FR_BUFFER(buffers, double, FR_FIELD_VARS *slots);
    relax->args.fluid = FR_BUFFER(buffers, double, FR_RELAX_FLUID_ROWS *slots * space->model->fluid_count);
    relax->sums = FR_BUFFER(buffers, double, 2);
    return fr_buffers_check(buffers, err);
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
static double whistler_crossings(const relaxation *relax, const fr_reductions *reductions, double t, double leak)
{
    const fr_plasma *plasma = fr_plasma_constants(relax->space->model);
    if (plasma->electrons < 0)
        return 0;

    const double volume = relax->space->layout.mesh->volume;
    const double field = sqrt(2 * reductions->groups[0][0] / volume);
    const double rho = reductions->groups[1 + plasma->electrons][0] / volume;
    const double skin_depth = 1 / (fabs(plasma->species[plasma->electrons].charge_per_mass) * sqrt(rho));
    const double whistler = fmin(plasma->maxwell.c, field / sqrt(rho) * fmin(1, skin_depth * leak / t));
    return whistler * leak;
}

/* A species is swept if it diffuses, or if its sound crosses more than a cell in the step somewhere. It is then swept
 * in the cells where it comes near that too. */
static void choose_species(relaxation *relax, const fr_pc_stage *stage)
{
    const double near = 0.7; /* of a cell */
    const fr_plasma *plasma = fr_plasma_constants(relax->space->model);
    const double one_cell = 2 * stage->space->grid.dim / stage->dt; /* as a rate: speed times surface over volume */
    relax->least_swept_rate = near * one_cell;

    relax->args.swept = 0;
    for (int k = 0; k < plasma->species_count; k++)
        if (stage->reductions->groups[1 + k][FR_FASTEST_RATE] > one_cell || fr_diffuses(&plasma->species[k]))
            relax->args.swept |= 1U << k;
}

static void prepare(void *self, const fr_pc_stage *stage, fr_pace *pace)
{
    relaxation *relax = self;
    const fr_plasma *plasma = fr_plasma_constants(relax->space->model);
    const fr_maxwell *m = &plasma->maxwell;
    fr_relax_args *args = &relax->args;
    args->space = *stage->space;
    choose_species(relax, stage);

    /* With carriers the scheme upwinds only the part of E along a face, while the sweeps upwind all of it. They make up
     * for that by a lower speed. */
    const double share_with_carriers = 0.7;
    const double leak = pace->t * stage->reductions->groups[0][FR_FASTEST_RATE] / (2 * fr_maxwell_speed(m));
    args->stiffening = 1;
    args->upwind_b = m->c * m->b_dissipation * fmax(1, m->b_cleaning);
    args->upwind_e = m->c * fmax(1, m->e_dissipation) * fmax(1, m->e_cleaning);
    if (plasma->carriers)
        args->upwind_e *= share_with_carriers;
    args->upwind_psi = m->c * fmax(1, m->p_dissipation) * m->b_cleaning;
    pace->own[FR_UPWIND_PHI] = fmax(m->c * fmax(1, m->p_dissipation) * m->e_cleaning,
                                    charge_upwinding(plasma, stage->reductions, pace->t, leak));

    const double light_crossings = m->c * leak;
    relax->is_outrun = whistler_crossings(relax, stage->reductions, pace->t, leak) > MAX_SWEEPS;
    relax->sweeps = stage->sweeps;
    if (relax->sweeps == FR_AUTO_INTEGER)
        relax->sweeps = (int)fmin(MAX_SWEEPS, ceil(sqrt(light_crossings)));
}

static void set_up(void *self)
{
    const relaxation *relax = self;
    fr_relax_args args = relax->args;
    args.least_swept_rate = relax->least_swept_rate;
    fr_launch_relax_plan(relax->space->backend, args.space.grid.cells, &args);
}

/* Halo cells lag by a sweep, as in Jacobi's method. */
static void update_halo(const relaxation *relax)
{
    const fr_halo *halo = &relax->space->layout.across_faces;
    fr_halo_update(halo, fr_halo_of(halo, relax->args.field, FR_FIELD_VARS, 1U << FR_B | 1U << FR_E));
    if (!relax->args.swept)
        return;

    const int species = relax->space->model->fluid_count;
    unsigned long long momenta = 0;
    for (int k = 0; k < species; k++)
        momenta |= 1ULL << (k * FR_RELAX_FLUID_ROWS + FR_MOMENTUM);
    fr_halo_update(halo, fr_halo_of(halo, relax->args.fluid, species * FR_RELAX_FLUID_ROWS, momenta));
}

/* The kernels of one way to solve a cell. */
typedef void relax_launcher(fr_backend *backend, int items, const fr_relax_args *args);
typedef struct {
    relax_launcher *begin, *sweep, *end;
} variant;

/* The cheapest that has all the stiff terms. */
static variant choose_variant(const relaxation *relax)
{
    if (fr_plasma_model_of(relax->space->model)->collisional)
        return (variant){fr_launch_collide_begin, fr_launch_collide_sweep, fr_launch_collide_end};
    if (relax->args.swept)
        return (variant){fr_launch_couple_begin, fr_launch_couple_sweep, fr_launch_couple_end};
    return (variant){fr_launch_relax_begin, fr_launch_relax_fields, fr_launch_relax_end};
}

static void relax_slopes(const relaxation *relax, fr_relax_args *args)
{
    const fr_maxwell *m = &fr_plasma_constants(relax->space->model)->maxwell;
    args->upwind_b = FR_SLOPE_STIFFNESS * fmax(args->upwind_b, FR_LEAST_UPWINDING * m->c * fmax(1, m->b_cleaning));
    /* The others are fully upwind, so neighbours' smooth slopes add as much again. */
    args->stiffening = 2 * FR_SLOPE_STIFFNESS;
    fr_launch_dg_relax(relax->space->backend, args->space.grid.cells, args);
}

static void apply(void *self, float *vector)
{
    const relaxation *relax = self;
    fr_backend *backend = relax->space->backend;
    const fr_blocks *blocks = &relax->space->layout.blocks;
    const variant launch = choose_variant(relax);
    fr_relax_args args = relax->args;
    args.vector = vector;

    launch.begin(backend, args.space.grid.cells, &args);
    for (int sweep = 0; sweep < relax->sweeps; sweep++) {
        update_halo(relax);
        if (!backend->is_gpu)
            fr_launch_relax_ghosts(backend, args.space.grid.boundary_ghosts, &args);
        for (int colour = 0; colour < blocks->colours; colour++) {
            args.first = blocks->colour_start[colour];
            launch.sweep(backend, (blocks->colour_start[colour + 1] - args.first) * blocks->size, &args);
        }
    }
    launch.end(backend, args.space.grid.cells, &args);

    if (fr_has_slopes(relax->space))
        relax_slopes(relax, &args);
}

/* Where the sweeps are outrun, the defect of B must have little part along B's change in the step. No preconditioner
 * stands between that part and the truth: it is the relative error in the rate at which the field moves. */
static fr_status confirm(void *self, const fr_defect_args *defect, bool *holds, fr_error *err)
{
    const double share = 0.003, rounding = 1e-12;
    const relaxation *relax = self;
    fr_space *space = relax->space;
    *holds = true;
    if (!relax->is_outrun)
        return FR_OK;

    double sums[2] = {0};
    fr_space_defect(space, defect);
    fr_launch_faraday(space->backend, space->args.grid.cells, defect, relax->sums);
    FR_TRY(fr_backend_read(space->backend, sums, relax->sums, sizeof sums, err));
    *holds = fabs(sums[0]) <= share * sums[1] || sums[1] < rounding * rounding * space->layout.mesh->volume;
    return FR_OK;
}

const fr_pc_ops fr_plasma_preconditioner = {
    .create = create, .destroy = destroy, .prepare = prepare, .set_up = set_up, .apply = apply, .confirm = confirm};
