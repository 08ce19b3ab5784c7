#include "models/ops.h"

#include <math.h>

void fr_plasma_perturb(const fr_model *model, const fr_perturbation *p, double bump, const double slope[3],
                       double *state)
{
    if (p->kind == FR_LOOP)
        fr_perturb_vector(p, slope, 1, state + FR_B);
    for (int k = 0; k < model->constants.species_count && p->kind != FR_LOOP; k++)
        fr_perturb_fluid(&model->constants.species[k], p, bump, model->units.speed, state + FR_FLUID_AT(k));
}

bool fr_model_restore_gauss(const fr_model *model, double new_c, double gauss_error, double *state)
{
    const fr_plasma *plasma = &model->constants;
    double charge = 0;
    const int lightest = plasma->electrons;
    for (int k = 0; k < plasma->species_count; k++)
        charge += plasma->species[k].charge_per_mass * state[FR_FLUID_AT(k) + FR_RHO];
    if (lightest < 0)
        return true;
    const double wanted =
        (gauss_error * model->units.field / model->units.pressure + charge) * pow(plasma->maxwell.c / new_c, 2);
    double *q = state + FR_FLUID_AT(lightest);
    const double factor = 1 + (wanted - charge) / (plasma->species[lightest].charge_per_mass * q[FR_RHO]);
    for (int v = 0; v < FR_FLUID_VARS; v++)
        q[v] *= factor;
    state[FR_PHI] = 0;
    return factor > 0.1;
}
