#include "case/inspection.h"

#include "base/text.h"
#include "physics/transport.h"

#include <math.h>

static fr_status state_at(fr_case *c, const double at[3], double *w, fr_error *err)
{
    FR_TRY(fr_case_initial_values(c, at, w, err));
    fr_model_normalise(&c->model, w);
    return FR_OK;
}

static void take_scales(const fr_model *model, const double *w, double size, fr_plasma_scale *scales)
{
    static const char *const names[FR_SCALES_OF_A_SPECIES] = {
        "plasma frequency", "gyrofrequency", "collision frequency", "skin depth", "Debye length", "gyroradius"};
    const fr_plasma *plasma = &model->constants;
    for (int k = 0; k < plasma->species_count; k++) {
        const double rho = w[FR_FLUID_AT(k) + FR_RHO], z = fabs(plasma->species[k].charge_per_mass);
        const double thermal = sqrt(w[FR_FLUID_AT(k) + FR_T] / plasma->species[k].mass);
        const double ringing = plasma->maxwell.c * z * sqrt(rho), gyration = z * sqrt(fr_dot(w + FR_B, w + FR_B));
        double collisions = 0;
        for (int j = 0; j < plasma->species_count; j++)
            collisions += fr_drag(plasma, k, j, rho, w[FR_FLUID_AT(j) + FR_RHO]) / rho;
        const double rates[] = {ringing,           gyration,          collisions, ringing / plasma->maxwell.c,
                                ringing / thermal, gyration / thermal};
        for (int i = 0; i < FR_SCALES_OF_A_SPECIES; i++) { /* lengths are kept as their inverses for now */
            fr_plasma_scale *scale = &scales[k * FR_SCALES_OF_A_SPECIES + i];
            if (!scale->name[0])
                fr_format(scale->name, sizeof scale->name, "%s of %s", names[i], model->settings.species[k].name);
            scale->is_length = i >= 3;
            scale->value = fmax(scale->value, rates[i]);
            scale->demand = fmax(scale->demand, rates[i] * (scale->is_length ? size : 1));
        }
    }
}

/* Each constraint's error, and the summed sizes of its terms, with a floor for the differences' own rounding. */
static fr_status take_constraints(fr_case *c, const double centre[3], const double *w, double size, double errors[2],
                                  double terms[2], fr_error *err)
{
    const fr_plasma *plasma = &c->model.constants;
    const double step = 1e-4 * size, c2 = pow(plasma->maxwell.c, 2);
    double charges = 0;
    errors[0] = errors[1] = 0;
    for (int k = 0; k < plasma->species_count; k++) {
        errors[1] -= c2 * plasma->species[k].charge_per_mass * w[FR_FLUID_AT(k) + FR_RHO];
        charges += c2 * fabs(plasma->species[k].charge_per_mass) * w[FR_FLUID_AT(k) + FR_RHO];
    }
    terms[0] = 1e-6 * sqrt(fr_dot(w + FR_B, w + FR_B)) / size;
    terms[1] = 1e-6 * sqrt(fr_dot(w + FR_E, w + FR_E)) / size + fabs(errors[1]) + 1e-10 * charges;
    for (int d = 0; d < c->mesh->dim; d++) {
        double beside[2][FR_MAX_VARS];
        for (int side = 0; side < 2; side++) {
            double at[3] = {centre[0], centre[1], centre[2]};
            at[d] += side ? step : -step;
            FR_TRY(state_at(c, at, beside[side], err));
        }
        for (int law = 0; law < 2; law++) {
            const double slope = (beside[1][3 * law + d] - beside[0][3 * law + d]) / (2 * step);
            errors[law] += slope;
            terms[law] += fabs(slope);
        }
    }
    return FR_OK;
}

fr_status fr_case_inspect(fr_case *c, fr_inspection *found, fr_error *err)
{
    enum { MOST_SAMPLES = 50000 };
    const fr_mesh *mesh = c->mesh;
    double largest_terms[2] = {0};
    *found = (fr_inspection){0};
    const int stride = mesh->cell_count > MOST_SAMPLES ? mesh->cell_count / MOST_SAMPLES | 1 : 1;
    for (int cell = 0; cell < mesh->cell_count; cell += stride) {
        const double size = pow(mesh->volumes[cell], 1.0 / mesh->dim);
        double w[FR_MAX_VARS], errors[2], terms[2];
        FR_TRY(state_at(c, mesh->centres[cell], w, err));
        take_scales(&c->model, w, size, found->scales);
        FR_TRY(take_constraints(c, mesh->centres[cell], w, size, errors, terms, err));
        for (int law = 0; law < 2; law++) {
            found->violated_at[law] = fabs(errors[law]) > found->violation[law] ? cell : found->violated_at[law];
            found->violation[law] = fmax(found->violation[law], fabs(errors[law]));
            largest_terms[law] = fmax(largest_terms[law], terms[law]);
        }
    }
    for (int law = 0; law < 2; law++)
        found->violation[law] /= largest_terms[law] > 0 ? largest_terms[law] : 1;
    for (int i = 0; i < FR_COUNT(found->scales); i++) {
        fr_plasma_scale scale = found->scales[i];
        scale.value = scale.is_length ? 1 / scale.value : scale.value;
        if (scale.demand > 0)
            found->scales[found->scale_count++] = scale;
    }
    return FR_OK;
}
