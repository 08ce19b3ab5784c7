#include "model/edit.h"

#include "physics/fluid.h"

void fr_model_perturb(const fr_model *model, const fr_perturbation *p, double bump, const double slope[3],
                      double *state)
{
    if (p->kind == FR_LOOP) {
        const double potential = p->amplitude * p->radius * sqrt(M_E / 2); /* makes the amplitude the largest |B| */
        state[FR_B] += potential * slope[1];
        state[FR_B + 1] -= potential * slope[0];
        return;
    }
    for (int k = 0; k < model->constants.species_count && bump > 1e-16; k++) {
        double w[FR_FLUID_VARS];
        fr_fluid_primitive(&model->constants.species[k], state + FR_FLUID_AT(k), w);
        if (p->kind == FR_HEAT)
            w[FR_T] *= 1 + p->amplitude * bump;
        for (int d = 0; d < 3 && p->kind == FR_KICK; d++)
            w[FR_U + d] += p->amplitude * bump * p->direction[d] * model->units.speed;
        fr_fluid_conserved(&model->constants.species[k], w, state + FR_FLUID_AT(k));
    }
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
