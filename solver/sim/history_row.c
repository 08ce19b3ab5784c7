#include "sim/history_row.h"

#include "sim/flux_across.h"

#include <math.h>
#include <string.h>

static const char *const budget_columns[FR_BUDGET_COLUMNS] = {"energy_inflow", "energy_work", "energy_dissipated",
                                                              "energy_sponge", "mass_sponge"};

static fr_status prepare_diagnostic(fr_sim *sim, const fr_diagnostic *diagnostic, fr_diagnostic_sampler *sampler,
                                    fr_error *err)
{
    const fr_mesh *mesh = sim->c->mesh;
    if (diagnostic->kind == FR_PROBE)
        return fr_mesh_locate(mesh, diagnostic->ends[0], &sampler->cell, err);
    if (diagnostic->formula)
        return FR_OK;
    FR_TRY(fr_flux_across_init(&sampler->args, &sim->space, diagnostic->ends, &sim->buffers, err));
    sampler->range = fr_space_add_sampler(&sim->space, &sampler->args);
    if (diagnostic->kind == FR_FLUX_ACROSS)
        return FR_OK;
    sampler->samples = FR_NEW(&sim->pool, double, sampler->args.count);
    return fr_mesh_cut_segment(mesh, diagnostic->ends[0], diagnostic->ends[1], &sim->pool, &sampler->pieces,
                               &sampler->args.count, err);
}

static int count_steady_columns(const fr_case *c)
{
    return c->params.numerics.time.steady ? FR_STEADY_COLUMNS - !c->model.turbulent : 0;
}

/* A case's own column of the same name goes first, since cases are older than the budget. */
static bool has_budget_column(const fr_case *c, int index)
{
    bool is_shown = c->model.has_ledger && (c->boundaries.has_sponge || index < FR_BUDGET_COLUMNS - FR_SPONGE_SUMS);
    for (int i = 0; i < c->diagnostic_count; i++)
        is_shown &= strcmp(c->diagnostics[i].node->key, budget_columns[index]) != 0;
    return is_shown;
}

fr_status fr_history_row_prepare(fr_sim *sim, fr_error *err)
{
    static const char *const standard[FR_TOTALS_COLUMN] = {"step", "time", "dt", "iterations"};
    const fr_case *c = sim->c;
    for (int i = 0; i < FR_TOTALS_COLUMN; i++)
        sim->column_names[sim->columns++] = standard[i];
    for (int i = 0; i < c->model.total_count; i++)
        sim->column_names[sim->columns++] = c->model.total_names[i];
    for (int i = 0; i < count_steady_columns(c); i++)
        sim->column_names[sim->columns++] = fr_steady_columns[i];
    for (int i = 0; i < c->diagnostic_count; i++) {
        const fr_diagnostic *diagnostic = &c->diagnostics[i];
        sim->column_names[sim->columns++] = diagnostic->node->key;
        FR_TRY(fr_node_blame(diagnostic->node, prepare_diagnostic(sim, diagnostic, &sim->samplers[i], err), err));
    }
    for (int i = 0; i < FR_BUDGET_COLUMNS; i++)
        if (has_budget_column(c, i))
            sim->column_names[sim->columns++] = budget_columns[i];
    return fr_pool_check(&sim->pool, err);
}

static void copy_budget(const fr_sim *sim, double *row)
{
    const fr_budget *budget = &sim->stepper.clock.budget;
    const double values[FR_BUDGET_COLUMNS] = {budget->inflow, budget->work, budget->dissipated,
                                              budget->sponged[FR_SPONGED_ENERGY], budget->sponged[FR_SPONGED_MASS]};
    for (int i = 0; i < FR_BUDGET_COLUMNS; i++)
        if (has_budget_column(sim->c, i))
            *row++ = values[i];
}

/* 0 on the ranks that do not have the cell. */
static double own_value(const fr_sim *sim, int cell)
{
    const int own = fr_part_find_own(&sim->part, cell);
    return own < 0 ? 0 : sim->scratch.on_host[own];
}

/* By Faraday's law, the flux between two points changes as their Ez differ. These are where the running flux peaks. */
static fr_status find_reconnection_rate(fr_sim *sim, const fr_diagnostic_sampler *sampler, double *rate, fr_error *err)
{
    const int count = sampler->args.count;
    FR_TRY(fr_backend_read(sim->backend, sampler->samples, sampler->args.samples, (size_t)count * sizeof(double), err));
    FR_TRY(fr_sim_derive(sim, fr_model_field(&sim->c->model, "Ez"), &sim->scratch, err));
    double sum = 0, extremes[2] = {0}; /* the least, and the greatest */
    int ends[2] = {0};                 /* of so many pieces */
    for (int i = 0; i < count; i++) {
        sum += sampler->samples[i];
        for (int high = 0; high < 2; high++)
            if (high ? sum > extremes[high] : sum < extremes[high]) {
                extremes[high] = sum;
                ends[high] = i + 1;
            }
    }
    *rate = 0;
    for (int high = 0; high < 2; high++)
        *rate += (high - 0.5) * (own_value(sim, sampler->pieces[ends[high] - (ends[high] > 0)].cell) +
                                 own_value(sim, sampler->pieces[ends[high] - (ends[high] == count)].cell));
    fr_ranks_allreduce(&sim->backend->ranks, rate, 1, 0);
    return FR_OK;
}

static fr_status reduce_formula(fr_sim *sim, const fr_diagnostic *diagnostic, const fr_diagnostic_sampler *sampler,
                                double *result, fr_error *err)
{
    const fr_mesh *mesh = sim->part.mesh;
    const int kind = diagnostic->kind;
    const double *values = sim->scratch.on_host, sign = kind == FR_MINIMUM ? -1 : 1;
    FR_TRY(fr_sim_evaluate(sim, diagnostic->formula, sim->scratch.on_host, err));
    double found[2] = {kind == FR_PROBE ? own_value(sim, sampler->cell) : 0, -INFINITY}; /* a sum, and a maximum */
    for (int i = 0; i < sim->part.count && kind != FR_PROBE; i++) {
        found[0] += mesh->volumes[sim->part.cells[i]] * values[i] * (kind == FR_RMS ? values[i] : 1);
        found[1] = fmax(found[1], sign * values[i]);
    }
    fr_ranks_allreduce(&sim->backend->ranks, found, 1, 1);
    *result = kind >= FR_MAXIMUM ? sign * found[1]
              : kind == FR_RMS   ? sqrt(found[0] / mesh->volume)
              : kind == FR_MEAN  ? found[0] / mesh->volume
                                 : found[0];
    return FR_OK;
}

fr_status fr_history_row_measure(fr_sim *sim, fr_error *err)
{
    const fr_stepper *stepper = &sim->stepper;
    const fr_case *c = sim->c;
    double *own = sim->row + FR_TOTALS_COLUMN + c->model.total_count + count_steady_columns(c);
    copy_budget(sim, own + c->diagnostic_count);
    sim->row[FR_STEP_COLUMN] = (double)stepper->clock.step;
    sim->row[FR_TIME_COLUMN] = stepper->clock.time;
    sim->row[FR_DT_COLUMN] = sim->last_step.dt;
    sim->row[FR_ITERATIONS_COLUMN] = sim->last_step.iterations;
    fr_model_totals(&c->model, &stepper->reductions, sim->row + FR_TOTALS_COLUMN);
    double steady[FR_STEADY_COLUMNS] = {sim->last_step.cfl, stepper->clock.factors.made};
    fr_stepper_residuals(stepper, steady + 2);
    for (int i = 0; i < count_steady_columns(c); i++)
        sim->row[FR_TOTALS_COLUMN + c->model.total_count + i] = steady[i];
    for (int i = 0; i < c->diagnostic_count; i++)
        if (c->diagnostics[i].kind == FR_FLUX_ACROSS)
            own[i] = c->model.units.field * stepper->reductions.ranges[sim->samplers[i].range];
        else if (c->diagnostics[i].kind == FR_RECONNECTION_RATE)
            FR_TRY(find_reconnection_rate(sim, &sim->samplers[i], &own[i], err));
        else
            FR_TRY(reduce_formula(sim, &c->diagnostics[i], &sim->samplers[i], &own[i], err));
    return FR_OK;
}
