#include "models/ops.h"

#include "models/fluid/euler.h"

void fr_model_perturb(const fr_model *model, const fr_perturbation *p, double bump, const double slope[3],
                      double *state)
{
    model->ops->perturb(model, p, bump, slope, state);
}

void fr_perturb_fluid(const fr_species *species, const fr_perturbation *p, double bump, double speed, double *state)
{
    if (bump <= 1e-16)
        return;
    double w[FR_FLUID_VARS];
    fr_fluid_primitive(species, state, w);
    if (p->kind == FR_HEAT)
        w[FR_T] *= 1 + p->amplitude * bump;
    for (int d = 0; d < 3 && p->kind == FR_KICK; d++)
        w[FR_U + d] += p->amplitude * bump * p->direction[d] * speed;
    fr_fluid_conserved(species, w, state);
}

void fr_perturb_vector(const fr_perturbation *p, const double slope[3], double unit, double *vector)
{
    const double potential = unit * p->amplitude * p->radius * sqrt(M_E / 2);
    vector[0] += potential * slope[1];
    vector[1] -= potential * slope[0];
}
