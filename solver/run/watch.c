/* A run watches its own answer, and warns once of each way in which that may be wrong. */
#include "run/run_private.h"

#include "base/text.h"
#include "models/plasma/inspection.h"

#include <math.h>

static const double max_gained = 0.01, max_lost = 0.05; /* of the energy */
static const double max_gauss_error = 0.01, max_div_b = 0.02;

static void warn_once(fr_run *run, fr_warning_kind kind, const fr_error *text)
{
    if (!fr_warnings_have(&run->session->warnings, kind))
        fr_run_warn(run, kind, text->message);
}

static void watch_energy(fr_run *run)
{
    const fr_clock *clock = fr_sim_clock(run->sim);
    const double drift = fr_budget_drift(&clock->budget);
    const bool by_potential = fr_sim_params(run->sim)->model.gauss == FR_GAUSS_BY_POTENTIAL;
    fr_error text;
    if (drift > max_gained)
        fr_error_set(
            &text,
            "by t = %.6g the scheme has made %.1f %% of the energy, so the answer may be wrong. Try %s, a lower "
            "time.cfl, or the default dissipations and cleanings",
            clock->time, 100 * drift, by_potential ? "model.gauss=density, a finer mesh" : "a finer mesh");
    else if (drift < -max_lost)
        fr_error_set(&text,
                     "by t = %.6g the scheme has dissipated %.1f %% of the energy. If the fields that it has damped "
                     "matter, try a finer mesh, a lower time.cfl or a lower space.b_dissipation",
                     clock->time, -100 * drift);
    else
        return;
    warn_once(run, FR_WARN_ENERGY, &text);
}

static void watch_constraints(fr_run *run)
{
    const fr_sim *sim = run->sim;
    const double *sums = fr_sim_stepper(sim)->reductions.ledger.audit, time = fr_sim_clock(sim)->time;
    const double gauss_error = sqrt(sums[FR_GAUSS_ERROR] / sums[FR_GAUSS_SCALE]);
    const double div_b = sqrt(sums[FR_DIV_B_ERROR] / sums[FR_DIV_B_SCALE]);
    fr_error text;
    if (gauss_error > max_gauss_error) {
        const bool by_potential = fr_sim_params(sim)->model.gauss == FR_GAUSS_BY_POTENTIAL;
        fr_error_set(&text,
                     "at t = %.6g Gauss's law is off by %.1f %% of the charges, so the answer may be wrong. See where "
                     "in the field gauss_error, and try %s",
                     time, 100 * gauss_error,
                     by_potential ? "model.gauss=density or a finer mesh" : "a finer mesh, and 'fluxrope check'");
        warn_once(run, FR_WARN_GAUSS, &text);
    }
    if (div_b > max_div_b) {
        fr_error_set(&text,
                     "at t = %.6g div B is %.1f %% of the field over a cell's width, so the answer may be wrong. See "
                     "where in the field divB, and try 'fluxrope check', a finer mesh or a higher model.b_cleaning",
                     time, 100 * div_b);
        warn_once(run, FR_WARN_DIV_B, &text);
    }
}

void fr_run_watch_step(fr_run *run)
{
    if (fr_sim_case(run->sim)->model.has_ledger)
        watch_energy(run);
    if (fr_sim_last_step(run->sim)->audited)
        watch_constraints(run);
}

static void watch_outflows(fr_run *run)
{
    const fr_case *c = fr_sim_case(run->sim);
    const fr_mesh *mesh = fr_sim_whole_mesh(run->sim);
    const int method = c->params.numerics.space.method;
    if (method == FR_FINITE_VOLUMES)
        return;

    for (const fr_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++) {
        if (face->patch < 0 || c->boundaries.kinds[face->patch] != FR_OUTFLOW)
            continue;
        const bool is_box = mesh->shapes[face->left] == FR_QUAD || mesh->shapes[face->left] == FR_HEXAHEDRON;
        if (method == FR_DG && is_box)
            continue;
        fr_error text;
        fr_error_set(&text,
                     "with this space.method and these cells, disturbances can grow at the outflow '%s'. Make it open, "
                     "which is stable",
                     mesh->patches[face->patch].name);
        warn_once(run, FR_WARN_BOUNDARY, &text);
        return;
    }
}

/* Phi would give such a charge its field. The carriers remove it instead, which a user must hear of. */
static fr_status watch_initial_charge(fr_run *run, fr_error *err)
{
    fr_case *c = fr_sim_case(run->sim);
    const fr_mesh *mesh = fr_sim_whole_mesh(run->sim);
    int cell = -1;
    FR_TRY(fr_case_find_bare_charge(c, mesh, &cell, err));
    if (cell < 0)
        return FR_OK;

    fr_error text;
    fr_error_set(&text,
                 "the initial state has a charge at %s that its E does not account for, and the density of species "
                 "'%s' will change to remove it. To keep it, give the E of Gauss's law, or set model.gauss=potential",
                 fr_mesh_point_name(mesh, mesh->centres[cell]).text,
                 c->model.settings.species[c->model.constants.electrons].name);
    warn_once(run, FR_WARN_INITIAL, &text);
    return FR_OK;
}

fr_status fr_run_watch_start(fr_run *run, fr_error *err)
{
    const fr_model *model = &fr_sim_case(run->sim)->model;
    if (model->has_ledger)
        watch_outflows(run);
    return model->constants.carriers && fr_sim_clock(run->sim)->step == 0 ? watch_initial_charge(run, err) : FR_OK;
}
