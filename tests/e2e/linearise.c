/* linearise CASE [KEY=VALUE...] writes the derivatives of a case's rates of change by its initial state, as a square
 * matrix of doubles, a column at a time. Variables are divided by their typical sizes. */
#include "backend/cpu.h"
#include "sim/domain.h"
#include "time/explicit.h"

#include <stdio.h>
#include <stdlib.h>

/* Each is by coefficient, then by cell, then by variable. */
typedef struct {
    fr_sim *sim;
    size_t size;
    double *state, *above, *below;
    double *change; /* in the back end */
} problem;

static fr_status find_rates(const problem *p, double *rates, fr_error *err)
{
    fr_space *space = &fr_sim_domain(p->sim)->space;
    double *state = fr_sim_domain(p->sim)->stepper.iterate;
    fr_reductions reductions;
    FR_TRY(fr_space_write(space, state, p->state, err));
    FR_TRY(fr_space_reduce(space, state, &reductions, err));
    fr_space_set_pace(space, (fr_pace){.t = 1});
    const fr_defect_args defect = fr_explicit_change(&(fr_stage_args){.space = space->args}, state, p->change);
    fr_space_defect(space, &defect);

    const int coefficients = space->args.grid.coefficients;
    for (int k = 0; k < coefficients; k++)
        FR_TRY(fr_layout_read(&space->layout, rates + k * p->size / coefficients, fr_space_slice(space, p->change, k),
                              space->args.vars, err));
    return FR_OK;
}

static fr_status write_column(const problem *p, size_t column, fr_error *err)
{
    const size_t vars = (size_t)fr_sim_case(p->sim)->model.vars;
    const double step = 1e-7, value = p->state[column];
    double scale[FR_MAX_VARS];
    fr_model_conserved_scale(&fr_sim_case(p->sim)->model, scale);

    p->state[column] = value + step * scale[column % vars];
    FR_TRY(find_rates(p, p->above, err));
    p->state[column] = value - step * scale[column % vars];
    FR_TRY(find_rates(p, p->below, err));
    p->state[column] = value;

    for (size_t row = 0; row < p->size; row++)
        p->above[row] = (p->above[row] - p->below[row]) / (2 * step * scale[row % vars]);
    const bool written = fwrite(p->above, sizeof(double), p->size, stdout) == p->size;
    return written ? FR_OK : fr_write_failed("the matrix", err);
}

static fr_status write_matrix(fr_sim *sim, problem *p, fr_error *err)
{
    p->sim = sim;
    p->size = (size_t)fr_sim_domain(sim)->space.args.grid.coefficients * fr_sim_domain(sim)->part.count *
              fr_sim_case(sim)->model.vars;
    p->above = FR_NEW(&fr_sim_domain(sim)->pool, double, p->size);
    p->below = FR_NEW(&fr_sim_domain(sim)->pool, double, p->size);
    p->change = FR_BUFFER(&fr_sim_domain(sim)->buffers, double, fr_sim_domain(sim)->space.size);
    FR_TRY(fr_pool_check(&fr_sim_domain(sim)->pool, err));
    FR_TRY(fr_buffers_check(&fr_sim_domain(sim)->buffers, err));
    FR_TRY(fr_case_initial_state(fr_sim_domain(sim)->c, &fr_sim_domain(sim)->part, &p->state, err));
    for (size_t column = 0; column < p->size; column++)
        FR_TRY(write_column(p, column, err));
    return FR_OK;
}

int main(int count, const char *const *words)
{
    if (count < 2)
        return 2;
    const fr_case_desc desc = {.source = words[1], .assignments = words + 2, .assignment_count = count - 2};
    fr_backend *backend = NULL;
    fr_sim *sim = NULL;
    problem p = {0};
    fr_error err;
    const bool failed = fr_cpu_backend(NULL, 1, &backend, &err) || fr_sim_create(&desc, backend, &sim, &err) ||
                        write_matrix(sim, &p, &err);
    if (failed)
        fprintf(stderr, "%s\n", err.message);
    free(p.state);
    fr_sim_destroy(&sim);
    fr_backend_destroy(&backend);
    return failed;
}
