#include "bench/traffic.h"

#include "models/plasma/kernels/list.h"

enum { REAL = sizeof(double), NARROW = sizeof(float), INDEX = sizeof(int) };

fr_status fr_traffic_of(const fr_sim *sim, fr_traffic *traffic, fr_error *err)
{
    const fr_space *space = &fr_sim_domain(sim)->space;
    const fr_space_args *args = &space->args;
    const fr_grid *grid = &args->grid;
    const int blocks = grid->cells / fr_sim_backend(sim)->block;
    int stencil = 0;
    FR_TRY(fr_backend_read(fr_sim_backend(sim), &stencil, grid->stencil_start + blocks, sizeof stencil, err));

    const int species = grid->model == FR_MODEL_plasma ? FR_PLASMA_ARGS(args)->constants.species_count : 0;
    *traffic = (fr_traffic){.cells = grid->cells,
                            .vars = args->vars,
                            .dim = grid->dim,
                            .species = species,
                            .stencil = (double)stencil / blocks,
                            .sides = (double)space->layout.side_start[blocks] / blocks,
                            .faces = (double)(grid->faces + grid->boundary_ghosts) / grid->cells,
                            .interior_faces = (double)grid->faces / grid->cells,
                            .is_plain = !fr_has_slopes(space) && !args->gradient && !args->source};
    return FR_OK;
}

/* A cell's share of the kernels that any method has. */
static double bytes_of_residual(const fr_traffic *t, fr_kernel kernel)
{
    const double state = REAL * t->vars, slopes = state * t->dim;
    switch (kernel) {
    case FR_KERNEL_slopes:
        return state + slopes + t->stencil * (INDEX + REAL * t->dim) + t->sides * REAL * t->dim + REAL;
    case FR_KERNEL_fluxes:
        return state + slopes + t->faces * (state + 2 * INDEX + 3 * REAL * t->dim);
    case FR_KERNEL_defect:
        return t->faces * state + 3 * state + NARROW * t->vars + t->sides * (INDEX + REAL);
    case FR_KERNEL_predict:
        return 5 * state;
    default:
        return 0;
    }
}

/* Likewise for a plasma's default method. */
static double bytes_of_mixing(const fr_traffic *t, fr_kernel kernel)
{
    const double state = REAL * t->vars, vector = NARROW * t->vars, field = REAL * FR_FIELD_VARS;
    const double local = NARROW * FR_RELAX_LOCAL_ROWS, neighbours = t->sides * (INDEX + NARROW * (t->dim + 1));
    const double fluids = FR_FLUID_VARS * t->species;
    switch (kernel) {
    case FR_KERNEL_relax_plan:
        return REAL * (4 + fluids) + t->sides * NARROW * (t->dim + 1) + NARROW + INDEX;
    case FR_KERNEL_relax_begin:
        return NARROW * (FR_FIELD_VARS + 4 * t->species) + REAL * (4 + t->species) + local + field;
    case FR_KERNEL_relax_fields:
        return local + 2 * field + neighbours;
    case FR_KERNEL_relax_end:
        return field + NARROW * (FR_FIELD_VARS + 2 * fluids) + REAL * (6 + 4 * t->species);
    case FR_KERNEL_mix_dots:
        return (1 + t->history) * vector + REAL;
    case FR_KERNEL_advance:
        return 3 * state + REAL * fluids + (3 + 2 * t->history) * vector;
    case FR_KERNEL_mass_gap:
    case FR_KERNEL_conserve:
        return 3 * REAL;
    case FR_KERNEL_reduce_state:
        return 2 * state / (1 + t->species) + 2 * REAL;
    default:
        return 0;
    }
}

/* Likewise for the matrix. */
static double bytes_of_matrix(const fr_traffic *t, fr_kernel kernel)
{
    const double entry = NARROW * t->vars * t->vars + INDEX, vectors = 2 * REAL * t->vars;
    switch (kernel) {
    case FR_KERNEL_matrix_multiply:
        return (1 + 2 * t->interior_faces) * entry + vectors;
    case FR_KERNEL_matrix_forward:
        return t->interior_faces * entry + vectors;
    case FR_KERNEL_matrix_backward:
        return (1 + t->interior_faces) * entry + vectors;
    default:
        return 0;
    }
}

double fr_traffic_bytes(const fr_traffic *traffic, fr_kernel kernel, const fr_kernel_time *time)
{
    const bool is_by_colour = kernel == FR_KERNEL_relax_fields;
    const double cells = is_by_colour ? time->items : traffic->cells * (double)time->launches;
    double bytes = bytes_of_matrix(traffic, kernel);
    if (traffic->is_plain)
        bytes += bytes_of_residual(traffic, kernel);
    if (traffic->is_plain && traffic->history > 0 && traffic->species > 0)
        bytes += bytes_of_mixing(traffic, kernel);
    return bytes * cells;
}
