#include "sim/history_row.h"

#include "sim/fields.h"
#include "models/plasma/flux_across.h"

#include <assert.h>
#include <math.h>
#include <string.h>

static const char *const budget_columns[FR_BUDGET_COLUMNS] = {"energy_inflow", "energy_work", "energy_dissipated",
                                                              "energy_sponge", "mass_sponge"};

static fr_status prepare_diagnostic(fr_domain *domain, const fr_diagnostic *diagnostic, fr_diagnostic_sampler *sampler,
                                    fr_error *err)
{
    const fr_mesh *mesh = domain->part.whole;
    if (diagnostic->kind == FR_PROBE)
        return fr_mesh_locate(mesh, diagnostic->ends[0], &sampler->cell, err);
    if (diagnostic->formula)
        return FR_OK;
    FR_TRY(fr_flux_across_init(&sampler->args, &domain->space, diagnostic->ends, &domain->buffers, err));
    sampler->range = fr_space_add_sampler(&domain->space, &sampler->args);
    if (diagnostic->kind == FR_FLUX_ACROSS)
        return FR_OK;
    sampler->samples = FR_NEW(&domain->pool, double, sampler->args.count);
    return fr_mesh_cut_segment(mesh, diagnostic->ends[0], diagnostic->ends[1], &domain->pool, &sampler->pieces,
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

static void add_column(fr_history_row *row, const char *name)
{
    assert(row->columns < FR_MAX_COLUMNS);
    row->names[row->columns++] = name;
}

void fr_history_row_name(const fr_case *c, fr_history_row *row)
{
    static const char *const standard[FR_TOTALS_COLUMN] = {"step", "time", "dt", "iterations"};
    for (int i = 0; i < FR_TOTALS_COLUMN; i++)
        add_column(row, standard[i]);
    for (int i = 0; i < c->model.total_count; i++)
        add_column(row, c->model.total_names[i]);
    for (int i = 0; i < count_steady_columns(c); i++)
        add_column(row, fr_steady_columns[i]);
    for (int i = 0; i < c->diagnostic_count; i++)
        add_column(row, c->diagnostics[i].node->key);
    for (int i = 0; i < FR_BUDGET_COLUMNS; i++)
        if (has_budget_column(c, i))
            add_column(row, budget_columns[i]);
}

fr_status fr_history_row_prepare(fr_domain *domain, fr_error *err)
{
    for (int i = 0; i < domain->c->diagnostic_count; i++) {
        const fr_diagnostic *diagnostic = &domain->c->diagnostics[i];
        FR_TRY(fr_node_blame(diagnostic->node, prepare_diagnostic(domain, diagnostic, &domain->samplers[i], err), err));
    }
    return fr_pool_check(&domain->pool, err);
}

static void copy_budget(const fr_domain *domain, double *row)
{
    const fr_budget *budget = &domain->stepper.clock.budget;
    const double values[FR_BUDGET_COLUMNS] = {budget->inflow, budget->work, budget->dissipated,
                                              budget->sponged[FR_SPONGED_ENERGY], budget->sponged[FR_SPONGED_MASS]};
    for (int i = 0; i < FR_BUDGET_COLUMNS; i++)
        if (has_budget_column(domain->c, i))
            *row++ = values[i];
}

/* 0 on the ranks that do not have the cell. */
static double own_value(const fr_domain *domain, int cell)
{
    const int own = fr_part_find_own(&domain->part, cell);
    return own < 0 ? 0 : domain->scratch.on_host[own];
}

/* By Faraday's law, the flux between two points changes as their Ez differ. These are where the running flux peaks. */
static fr_status find_reconnection_rate(fr_domain *domain, const fr_diagnostic_sampler *sampler, double *rate,
                                        fr_error *err)
{
    const int count = sampler->args.count;
    FR_TRY(
        fr_backend_read(domain->backend, sampler->samples, sampler->args.samples, (size_t)count * sizeof(double), err));
    FR_TRY(fr_domain_derive(domain, fr_model_field(&domain->c->model, "Ez"), &domain->scratch, err));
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
        *rate += (high - 0.5) * (own_value(domain, sampler->pieces[ends[high] - (ends[high] > 0)].cell) +
                                 own_value(domain, sampler->pieces[ends[high] - (ends[high] == count)].cell));
    fr_ranks_allreduce(&domain->backend->ranks, rate, 1, 0);
    return FR_OK;
}

static fr_status reduce_formula(fr_domain *domain, const fr_diagnostic *diagnostic,
                                const fr_diagnostic_sampler *sampler, double *result, fr_error *err)
{
    const fr_mesh *mesh = domain->part.mesh;
    const int kind = diagnostic->kind;
    const double *values = domain->scratch.on_host, sign = kind == FR_MINIMUM ? -1 : 1;
    FR_TRY(fr_domain_evaluate(domain, diagnostic->formula, domain->scratch.on_host, err));
    double found[2] = {kind == FR_PROBE ? own_value(domain, sampler->cell) : 0, -INFINITY}; /* a sum, and a maximum */
    for (int i = 0; i < domain->part.count && kind != FR_PROBE; i++) {
        found[0] += mesh->volumes[domain->part.cells[i]] * values[i] * (kind == FR_RMS ? values[i] : 1);
        found[1] = fmax(found[1], sign * values[i]);
    }
    fr_ranks_allreduce(&domain->backend->ranks, found, 1, 1);
    *result = kind >= FR_MAXIMUM ? sign * found[1]
              : kind == FR_RMS   ? sqrt(found[0] / mesh->volume)
              : kind == FR_MEAN  ? found[0] / mesh->volume
                                 : found[0];
    return FR_OK;
}

fr_status fr_history_row_measure(fr_domain *domain, const fr_step_report *last_step, fr_history_row *row, fr_error *err)
{
    const fr_stepper *stepper = &domain->stepper;
    const fr_case *c = domain->c;
    double *own = row->values + FR_TOTALS_COLUMN + c->model.total_count + count_steady_columns(c);
    copy_budget(domain, own + c->diagnostic_count);
    row->values[FR_STEP_COLUMN] = (double)stepper->clock.step;
    row->values[FR_TIME_COLUMN] = stepper->clock.time;
    row->values[FR_DT_COLUMN] = last_step->dt;
    row->values[FR_ITERATIONS_COLUMN] = last_step->iterations;
    fr_model_totals(&c->model, &stepper->reductions, row->values + FR_TOTALS_COLUMN);
    double steady[FR_STEADY_COLUMNS] = {last_step->cfl, stepper->clock.factors.made};
    fr_stepper_residuals(stepper, steady + 2);
    for (int i = 0; i < count_steady_columns(c); i++)
        row->values[FR_TOTALS_COLUMN + c->model.total_count + i] = steady[i];
    for (int i = 0; i < c->diagnostic_count; i++)
        if (c->diagnostics[i].kind == FR_FLUX_ACROSS)
            own[i] = c->model.units.field * stepper->reductions.ranges[domain->samplers[i].range];
        else if (c->diagnostics[i].kind == FR_RECONNECTION_RATE)
            FR_TRY(find_reconnection_rate(domain, &domain->samplers[i], &own[i], err));
        else
            FR_TRY(reduce_formula(domain, &c->diagnostics[i], &domain->samplers[i], &own[i], err));
    return FR_OK;
}
