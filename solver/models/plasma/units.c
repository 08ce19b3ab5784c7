/* Between a case's units and the solver's, in which mu0 and Boltzmann's constant are 1. Lengths and times are the same
 * in both, so only fields are converted: B by a reference field, and masses and pressures by that field's pressure. */
#include "models/model.h"

#include <math.h>

static int heaviest_species(const fr_model_settings *settings)
{
    int best = -1;
    for (int k = 0; k < settings->species_count; k++) {
        const fr_species_settings *s = &settings->species[k], *other = &settings->species[best < 0 ? k : best];
        if (best < 0 || ((s->charge != 0) == (other->charge != 0) ? s->mass > other->mass : s->charge != 0))
            best = k;
    }
    return best;
}

void fr_model_find_units(fr_model *model, const double *primitive, int cells, double extent, fr_ranks *ranks)
{
    const fr_model_settings *settings = &model->settings;
    const int ion = heaviest_species(settings);
    double largest[2] = {0}; /* the square of a field that is as strong as anything there, and the ions' mass density */
    for (const double *w = primitive; w < primitive + (size_t)cells * model->vars; w += model->vars) {
        double pressure = 0;
        for (int k = 0; k < settings->species_count; k++) {
            const double *fluid = w + FR_FLUID_AT(k), *u = fluid + FR_U;
            pressure += fluid[FR_RHO] * fmax(FR_BOLTZMANN * fluid[FR_T] / settings->species[k].mass,
                                             u[0] * u[0] + u[1] * u[1] + u[2] * u[2]);
        }
        largest[0] = fmax(largest[0], FR_MU0 * pressure);
        for (int first = FR_B; first <= FR_E; first += FR_E)
            largest[0] =
                fmax(largest[0],
                     pow(hypot(w[first], hypot(w[first + 1], w[first + 2])) / (first ? settings->maxwell.c : 1), 2));
        largest[1] = ion < 0 ? 0 : fmax(largest[1], w[FR_FLUID_AT(ion) + FR_RHO]);
    }
    fr_ranks_allreduce(ranks, largest, 0, 2);
    fr_units *units = &model->units;
    units->field = !isnan(settings->reference_field) ? settings->reference_field
                   : largest[0] > 0                  ? sqrt(largest[0])
                                                     : 1;
    units->pressure = units->field * units->field / FR_MU0;
    units->mass = ion < 0 ? 1 : settings->species[ion].mass;
    units->temperature = units->mass / FR_BOLTZMANN;
    const double density = isnan(settings->reference_density) ? largest[1] : settings->reference_density * units->mass;
    units->speed = ion < 0 ? settings->maxwell.c : sqrt(units->pressure / density);
    const double gyration = ion < 0 ? 0 : fabs(settings->species[ion].charge) * units->field / units->mass;
    units->length = gyration > 0 ? units->speed / gyration : extent;
}

double fr_model_variable_unit(const fr_model *model, int variable)
{
    const int row = (variable - FR_FIELD_VARS) % FR_FLUID_VARS;
    return variable < FR_FIELD_VARS ? model->units.field
           : row == FR_RHO          ? model->units.pressure
           : row == FR_T            ? model->units.temperature
                                    : 1;
}

double fr_model_field_unit(const fr_model *model, const fr_field *field)
{
    const fr_units *units = &model->units;
    switch (field->quantity) {
    case FR_SHOW_VARIABLE:
        return fr_model_variable_unit(model, field->which);
    case FR_SHOW_NUMBER_DENSITY:
        return units->pressure / units->mass;
    case FR_SHOW_PRESSURE:
        return units->pressure;
    case FR_SHOW_CURRENT:
    case FR_SHOW_GAUSS_ERROR:
        return units->pressure / units->field;
    case FR_SHOW_LIMITER:
    case FR_SHOW_FORMULA:
        return 1;
    default:
        return units->field;
    }
}

void fr_model_normalise(const fr_model *model, double *primitive)
{
    for (int v = 0; v < model->vars && model->settings.units == FR_SI; v++)
        primitive[v] /= fr_model_variable_unit(model, v);
}
